#pragma once

#include "access/vsam/catalog/manage/work_entries.h"
#include "access/vsam/requests/rpl.h"

namespace vse::vsam {

// Sorts items of one length by their bytes. What does not fit in memory waits, in sorted runs, in
// a work entry.
class PointerSort {
 public:
  struct Place {
    std::string catalog;
    std::vector<std::string> volumes;
  };

  PointerSort(Vsam& vsam, access::Task& task, Place place, std::size_t item_bytes,
              std::uint64_t expected_items, std::size_t memory_bytes);

  Result<> add(Bytes item);
  // After the last add(): gives the items in order.
  Result<> drain(const std::function<Result<>(Bytes)>& take);

 private:
  struct Run {
    Rba first;
    std::uint64_t items;
  };

  std::vector<const std::uint8_t*> sorted_items() const;
  Result<> open_work_file();
  Result<> spill();
  Result<> merge(const std::function<Result<>(Bytes)>& take);

  Vsam& vsam_;
  access::Task& task_;
  Place place_;
  std::size_t item_bytes_;
  std::uint64_t expected_items_;
  std::size_t items_max_;
  ByteVector items_;
  std::vector<Run> runs_;
  std::unique_ptr<WorkEntry> work_entry_;
  std::unique_ptr<Acb> work_file_;
};

}  // namespace vse::vsam
