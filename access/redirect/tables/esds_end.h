#pragma once

#include "access/redirect/tables/record_table.h"

namespace vse::redirect {

// Gives the records of an ESDS that is a table the RBAs that they would have on the volumes.
class EsdsEnd {
 public:
  explicit EsdsEnd(const vsam::CiGeometry& geometry)
      : ci_bytes_(geometry.ci_bytes), cis_per_ca_(geometry.cis_per_ca()) {}

  // Reads the table's end again, unless it is unchanged since the last use.
  Result<> follow(RecordTable& table);
  vsam::Rba append(std::size_t record_bytes);

 private:
  std::size_t control_bytes_with(std::size_t record_bytes) const;
  void note(vsam::Rba rba, std::size_t record_bytes);

  std::size_t ci_bytes_;
  std::size_t cis_per_ca_;
  std::optional<vsam::Rba> last_rba_;
  std::size_t last_bytes_ = 0;
  // Of the last CI: its RDFs and CIDF, and whether its last two records are equally long.
  std::size_t control_bytes_ = 0;
  bool ends_in_run_ = false;
};

}  // namespace vse::redirect
