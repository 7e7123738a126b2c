#pragma once

#include "access/redirect/exits/redirector.h"
#include "access/vsam/open/acb.h"

namespace vse::redirect {

struct VerifyOptions {
  // Another cluster to compare the table with, such as the one that it was migrated from.
  std::optional<vsam::FileName> other;
  // Only for owner VSAM: makes the table agree.
  bool repair = false;
  std::string password;
  std::size_t differences_max = 100;
};

struct Verdict {
  std::uint64_t records = 0;
  std::uint64_t difference_count = 0;
  std::vector<std::string> differences;  // the first ones
};

// Opens and closes the cluster, which delivers whatever its table lacks.
Result<> deliver(Redirector& redirector, access::Task& task, const Redirected& redirected);

// Delivers, and then compares. If the table owns the records and there is no other cluster to
// compare with, it is searched for rows that do not convert to a record.
Result<Verdict> verify(Redirector& redirector, access::Task& task, const Redirected& redirected,
                       const VerifyOptions& options);

}  // namespace vse::redirect
