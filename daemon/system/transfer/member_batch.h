#pragma once

#include <set>

#include "access/library/library.h"
#include "daemon/system/transfer/transfer.h"

namespace vse::daemon {

// Members of one sublibrary that are stored in one transaction: all of them, or none.
class MemberBatch {
 public:
  explicit MemberBatch(access::SublibraryName sublibrary) : sublibrary_(std::move(sublibrary)) {}

  Result<> start_member(const access::MemberChoice& member);
  // Adds to the member that was started last.
  Result<> add_card(Bytes card);
  Result<> store(const Transfer& transfer) const;

 private:
  access::SublibraryName sublibrary_;
  std::vector<access::Member> members_;
  std::set<std::string> names_;
  std::size_t bytes_ = 0;
};

}  // namespace vse::daemon
