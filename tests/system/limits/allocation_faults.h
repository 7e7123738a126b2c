#pragma once

#include <cstdint>

namespace vse::test {

// Makes one `new` fail as it does when the host has no memory, on any thread. The allocations from
// now on count from 1, and zero makes none fail. The test program's `new` is replaced for this.
void fail_allocation(std::uint64_t number);
// Since the last call of fail_allocation().
std::uint64_t allocations_made();

// While it exists, this thread's allocations are not counted and do not fail.
class UncountedAllocations {
 public:
  UncountedAllocations();
  UncountedAllocations(const UncountedAllocations&) = delete;
  UncountedAllocations& operator=(const UncountedAllocations&) = delete;
  ~UncountedAllocations();
};

}  // namespace vse::test
