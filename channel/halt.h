#pragma once

#include <atomic>

#include "base/result.h"

// The channel looks at an Operation's `halt` between commands. A device whose one command may take
// long, as spacing over a tape does, looks at it meanwhile through these.
namespace vse::channel {

// An Error, of Fault::cancelled, once the channel program that this thread runs is to be halted.
Result<> check_not_halted();

// The channel has one while it runs a program. `halt` may be null.
class HaltScope {
 public:
  explicit HaltScope(const std::atomic<bool>* halt);
  HaltScope(const HaltScope&) = delete;
  HaltScope& operator=(const HaltScope&) = delete;
  ~HaltScope();

 private:
  // A tape in VSAM space runs channel programs within a channel program.
  const std::atomic<bool>* outer_;
};

}  // namespace vse::channel
