#pragma once

#include <string>
#include <vector>

#include "access/vsam/open/acb.h"

namespace vse::vsam {

struct ExamineOptions {
  // The index is always checked. This reads every data CI too, and checks alternate indexes against
  // their base.
  bool data = true;
  std::size_t faults_max = 100;
  std::string password;
  bool password_checked = false;
};

// How much of a data CA is in use.
struct CaUse {
  CaNumber ca = 0;
  std::uint32_t cis_with_records = 0;
  std::uint64_t record_bytes = 0;
};

struct Findings {
  // Each is one sentence. There are no more than `faults_max`, though `fault_count` goes on.
  std::vector<std::string> faults;
  std::size_t fault_count = 0;
  std::uint64_t records = 0;
  // The number of index records at each level, from the sequence set up.
  std::vector<std::uint32_t> index_records;
  // In RBA order.
  std::vector<CaUse> cas;
  std::vector<std::string> alternate_indexes_checked;
};

// Checks a cluster's index, data and alternate indexes against each other and against its catalog
// entry. An alternate index is checked against its base. Nobody may have it open for output.
Result<Findings> examine(Vsam& vsam, access::Task& task, const FileName& file,
                         const ExamineOptions& options = {});

}  // namespace vse::vsam
