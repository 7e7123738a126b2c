#include "daemon/system/partition/step_timer.h"

#include <algorithm>

#include "base/exceptions.h"
#include "base/memory_reserve.h"

namespace vse::daemon {

Result<std::unique_ptr<StepTimer>> StepTimer::make(std::chrono::seconds limit) {
  std::unique_ptr<StepTimer> timer(new StepTimer(limit));
  timer->thread_ = TRY(start_thread("the step timer", [self = timer.get()] { self->watch(); }));
  return timer;
}

StepTimer::~StepTimer() {
  std::unique_lock lock(mutex_);
  ending_ = true;
  changed_.notify_one();
  lock.unlock();
  if (thread_.joinable()) thread_.join();
}

void StepTimer::start(const void* owner, std::function<void()> on_expiry) {
  const std::lock_guard lock(mutex_);
  steps_[owner] = {std::chrono::steady_clock::now() + limit_, std::move(on_expiry)};
  // All steps have the same limit, so a new deadline is never earlier than the one being waited
  // for.
  if (waits_without_deadline_) changed_.notify_one();
}

void StepTimer::stop(const void* owner) {
  const std::lock_guard lock(mutex_);
  steps_.erase(owner);
}

void StepTimer::watch() {
  const MemoryShield shield;
  std::unique_lock lock(mutex_);
  while (!ending_) {
    const auto first =
        std::ranges::min_element(steps_, {}, [](const auto& step) { return step.second.first; });
    waits_without_deadline_ = first == steps_.end();
    if (waits_without_deadline_) {
      changed_.wait(lock);
    } else if (const Time due = first->second.first; due > std::chrono::steady_clock::now()) {
      changed_.wait_until(lock, due);
    } else {
      (void)guarded(first->second.second);
      steps_.erase(first);
    }
  }
}

}  // namespace vse::daemon
