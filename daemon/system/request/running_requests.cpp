#include "daemon/system/request/running_requests.h"

namespace vse::daemon {

RunningRequests::Entry::Entry(RunningRequests* requests, std::atomic<bool>& cancelled)
    : requests_(requests), cancelled_(cancelled) {
  if (requests == nullptr) return;
  const std::lock_guard lock(requests->mutex_);
  requests->running_.insert(&cancelled);
  if (requests->is_stopped_) cancelled = true;
}

RunningRequests::Entry::~Entry() {
  if (requests_ == nullptr) return;
  const std::lock_guard lock(requests_->mutex_);
  requests_->running_.erase(&cancelled_);
  requests_->ended_.notify_all();
}

void RunningRequests::stop(std::chrono::steady_clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  ended_.wait_until(lock, deadline, [&] { return running_.empty(); });
  is_stopped_ = true;
  for (std::atomic<bool>* cancelled : running_) *cancelled = true;
}

}  // namespace vse::daemon
