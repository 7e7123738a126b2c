#include "base/mapping.h"

#include <sys/mman.h>

#include <cerrno>
#include <csignal>
#include <mutex>

#include "base/host_limits.h"

namespace vse {

// The signal handler walks these without a lock, so they are reused and never freed.
struct MappedRange {
  static MappedRange& take();
  static void on_bus_error(int signal, siginfo_t* fault, void* context);

  std::atomic<bool> is_taken = true;
  std::atomic<std::uint8_t*> start = nullptr;
  std::atomic<std::size_t> length = 0;
  std::atomic<bool> is_lost = false;
  MappedRange* next = nullptr;
};

namespace {

std::atomic<MappedRange*> first_range = nullptr;
struct sigaction earlier_bus_action {};

}  // namespace

void MappedRange::on_bus_error(int signal, siginfo_t* fault, void* /*context*/) {
  const int saved_errno = errno;
  const auto address = reinterpret_cast<std::uintptr_t>(fault->si_addr);
  const bool is_fault = fault->si_code > 0;  // and not sent by kill()
  for (MappedRange* range = first_range; is_fault && range != nullptr; range = range->next) {
    std::uint8_t* start = range->start;
    const std::size_t length = range->length;
    if (start == nullptr || start != range->start ||
        address - reinterpret_cast<std::uintptr_t>(start) >= length) {
      continue;
    }
    // Whoever sees the zeros must find these two set.
    range->is_lost = true;
    ++Mapping::loss_count;
    if (::mmap(start, length, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != start)
      break;
    errno = saved_errno;
    return;
  }
  ::sigaction(signal, &earlier_bus_action, nullptr);
  if (!is_fault) ::raise(signal);
  errno = saved_errno;
}

MappedRange& MappedRange::take() {
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action {};
    action.sa_sigaction = on_bus_error;
    action.sa_flags = SA_SIGINFO;
    ::sigaction(SIGBUS, &action, &earlier_bus_action);
  });
  for (MappedRange* range = first_range; range != nullptr; range = range->next) {
    if (!range->is_taken && !range->is_taken.exchange(true)) return *range;
  }
  auto* added = new MappedRange;
  added->next = first_range;
  while (!first_range.compare_exchange_weak(added->next, added)) {
  }
  return *added;
}

void Mapping::map(int descriptor, std::uint64_t length) {
  unmap();
  // Under `ulimit -v`, one volume could take the address space that the jobs need.
  if (const auto limit = address_space_limit(); limit && length > *limit / 16) return;
  range_ = &MappedRange::take();
  void* start = ::mmap(nullptr, length, PROT_READ, MAP_SHARED, descriptor, 0);
  if (start == MAP_FAILED) return;
  bytes_ = {static_cast<std::uint8_t*>(start), length};
  range_->length = length;
  range_->start = static_cast<std::uint8_t*>(start);
}

void Mapping::unmap() {
  if (range_ == nullptr) return;
  if (std::uint8_t* start = range_->start.exchange(nullptr)) ::munmap(start, bytes_.size());
  was_lost_ |= range_->is_lost.exchange(false);
  range_->is_taken = false;
  range_ = nullptr;
  bytes_ = {};
}

bool Mapping::is_lost() const { return was_lost_ || (range_ != nullptr && range_->is_lost); }

}  // namespace vse
