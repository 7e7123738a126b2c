#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <set>

namespace vse::daemon {

// The work under way that is no job, such as `vse put`, so that a stop can cancel it. Any thread
// may call.
class RunningRequests {
 public:
  // `cancelled` is set if the request is cancelled while this object exists.
  class Entry {
   public:
    // `requests` may be null.
    Entry(RunningRequests* requests, std::atomic<bool>& cancelled);
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;
    ~Entry();

   private:
    RunningRequests* requests_;
    std::atomic<bool>& cancelled_;
  };

  // Waits for the requests until `deadline`. Then it cancels those that are left, and all that
  // come later.
  void stop(std::chrono::steady_clock::time_point deadline);

 private:
  std::mutex mutex_;
  std::condition_variable ended_;
  std::set<std::atomic<bool>*> running_;
  bool is_stopped_ = false;
};

}  // namespace vse::daemon
