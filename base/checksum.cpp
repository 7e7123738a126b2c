#include "base/checksum.h"

#include <xxhash.h>
// Where the library has it, this header makes its functions use the processor's widest vectors.
#if defined(VSED_XXHASH_DISPATCH)
#include <xxh_x86dispatch.h>
#endif

#include <new>

namespace vse {

std::uint64_t checksum(Bytes bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

RunningChecksum::RunningChecksum() : state_(XXH3_createState()) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset(state_.get());
}

void RunningChecksum::FreeState::operator()(XXH3_state_s* state) const { XXH3_freeState(state); }

void RunningChecksum::add(Bytes bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
}

std::uint64_t RunningChecksum::value() const { return XXH3_64bits_digest(state_.get()); }

}  // namespace vse
