#include "channel/halt.h"

#include <utility>

namespace vse::channel {
namespace {

thread_local const std::atomic<bool>* current_halt = nullptr;

}  // namespace

Result<> check_not_halted() {
  if (current_halt == nullptr || !current_halt->load(std::memory_order_relaxed)) return {};
  return Error{Fault::cancelled, "the channel program was halted"};
}

HaltScope::HaltScope(const std::atomic<bool>* halt) : outer_(std::exchange(current_halt, halt)) {}

HaltScope::~HaltScope() { current_halt = outer_; }

}  // namespace vse::channel
