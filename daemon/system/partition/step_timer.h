#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <thread>

#include "base/result.h"

namespace vse::daemon {

// Calls back when a step has run too long. It sleeps while no step runs.
class StepTimer {
 public:
  static Result<std::unique_ptr<StepTimer>> make(std::chrono::seconds limit);
  ~StepTimer();

  std::chrono::seconds limit() const { return limit_; }
  // It replaces the owner's earlier deadline.
  void start(const void* owner, std::function<void()> on_expiry);
  // Once this has returned, the owner's callback is not running and will not run.
  void stop(const void* owner);

 private:
  using Time = std::chrono::steady_clock::time_point;
  explicit StepTimer(std::chrono::seconds limit) : limit_(limit) {}
  void watch();

  std::chrono::seconds limit_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<const void*, std::pair<Time, std::function<void()>>> steps_;
  bool waits_without_deadline_ = true;
  bool ending_ = false;
  std::thread thread_;
};

}  // namespace vse::daemon
