#include "base/memory_reserve.h"

#include <sys/mman.h>

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <mutex>
#include <new>
#include <thread>
#include <utility>

namespace vse {
namespace {

constexpr std::size_t reserve_slices = 16;
constexpr std::size_t slice_bytes = 2 << 20;
constexpr std::size_t slices_for_shields = 12;
constexpr unsigned memory_waits_max = 100;
constexpr std::chrono::milliseconds memory_wait{10};

struct MemoryReserve {
  std::mutex mutex;
  std::array<void*, reserve_slices> slices{};
  std::atomic<std::size_t> count = 0;
  // How often the reserve has been filled. A thread gets one slice unshielded in each round.
  std::atomic<std::uint64_t> round = 1;
};

MemoryReserve memory_reserve;
thread_local unsigned memory_shields = 0;
thread_local unsigned memory_waits = 0;
thread_local std::uint64_t round_of_last_slice = 0;

bool release_slice(std::size_t slices_to_keep) {
  const std::lock_guard lock(memory_reserve.mutex);
  if (memory_reserve.count <= slices_to_keep) return false;
  ::munmap(memory_reserve.slices.at(--memory_reserve.count), slice_bytes);
  return true;
}

// `new` tries again if this returns.
void on_failed_allocation() {
  if (memory_shields == 0 && std::uncaught_exceptions() == 0) {
    const std::uint64_t round = memory_reserve.round;
    if (std::exchange(round_of_last_slice, round) != round && release_slice(slices_for_shields))
      return;
    throw std::bad_alloc();
  }
  if (release_slice(0)) return;
  if (++memory_waits > memory_waits_max) {
    memory_waits = 0;
    throw std::bad_alloc();
  }
  std::this_thread::sleep_for(memory_wait);
}

}  // namespace

// The slices are never touched, so they take no real memory.
void fill_memory_reserve() {
  if (memory_reserve.count == reserve_slices) return;
  const std::lock_guard lock(memory_reserve.mutex);
  std::set_new_handler(on_failed_allocation);
  while (memory_reserve.count < reserve_slices) {
    void* slice =
        ::mmap(nullptr, slice_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (slice == MAP_FAILED) return;  // NOLINT(performance-no-int-to-ptr)
    memory_reserve.slices.at(memory_reserve.count++) = slice;
  }
  ++memory_reserve.round;
}

MemoryShield::MemoryShield() { ++memory_shields; }

MemoryShield::~MemoryShield() { --memory_shields; }

}  // namespace vse
