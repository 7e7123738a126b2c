#include "base/host_limits.h"

#include <malloc.h>
#include <sys/resource.h>

#include <csignal>

#include "base/memory_reserve.h"

namespace vse {
namespace {

std::optional<std::uint64_t> soft_limit_of(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  return limit.rlim_cur;
}

}  // namespace

std::optional<std::uint64_t> file_bytes_limit() { return soft_limit_of(RLIMIT_FSIZE); }

std::optional<std::uint64_t> address_space_limit() { return soft_limit_of(RLIMIT_AS); }

void prepare_for_host_limits() {
  // A write past ulimit -f then fails with EFBIG.
  std::signal(SIGXFSZ, SIG_IGN);
  // Each further heap takes 64 MB of address space, and what is freed there serves no other heap.
  if (address_space_limit()) ::mallopt(M_ARENA_MAX, 1);
  fill_memory_reserve();
}

}  // namespace vse
