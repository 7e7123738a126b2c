#include "tests/system/limits/allocation_faults.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace vse::test {
namespace {

std::atomic<std::uint64_t> allocation_count = 0;
std::atomic<std::uint64_t> failing_allocation = 0;
thread_local bool counts_allocations = true;

void* allocate_or_fail(std::size_t bytes) {
  if (counts_allocations && ++allocation_count == failing_allocation) {
    // The handler's first answer is a slice of the reserve, and its second an exception, unless
    // the thread is shielded.
    for (int attempt = 0; attempt < 2; ++attempt) std::get_new_handler()();
  }
  void* memory = std::malloc(std::max<std::size_t>(bytes, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

void fail_allocation(std::uint64_t number) {
  failing_allocation = 0;
  allocation_count = 0;
  failing_allocation = number;
}

std::uint64_t allocations_made() { return allocation_count; }

UncountedAllocations::UncountedAllocations() { counts_allocations = false; }

UncountedAllocations::~UncountedAllocations() { counts_allocations = true; }

}  // namespace vse::test

// All forms are replaced, so that a sanitizer finds malloc and free in pairs.
void* operator new(std::size_t bytes) { return vse::test::allocate_or_fail(bytes); }
void* operator new[](std::size_t bytes) { return vse::test::allocate_or_fail(bytes); }
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<std::size_t>(bytes, 1));
}
void* operator new[](std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<std::size_t>(bytes, 1));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete[](void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
void operator delete[](void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
