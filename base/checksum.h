#pragma once

#include <memory>

#include "base/bytes.h"

struct XXH3_state_s;

namespace vse {

// XXH3, 64 bits. It finds damage, not tampering.
std::uint64_t checksum(Bytes bytes, std::uint64_t seed = 0);

// The checksum of bytes that come in pieces.
class RunningChecksum {
 public:
  RunningChecksum();
  void add(Bytes bytes);
  std::uint64_t value() const;

 private:
  struct FreeState {
    void operator()(XXH3_state_s* state) const;
  };
  std::unique_ptr<XXH3_state_s, FreeState> state_;
};

}  // namespace vse
