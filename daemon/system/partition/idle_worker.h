#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <thread>

#include "base/result.h"

namespace vse::daemon {

// A thread for deferred work, such as bringing a redirected table up to date. It runs only while
// the system is otherwise idle, so that no job finds a file in use by it. Any thread may call.
class IdleWorker {
 public:
  // `round` does the work, and returns false to be retried later. It must return soon after
  // `cancelled` is set.
  IdleWorker(std::atomic<bool>& cancelled, std::function<bool()> round);
  IdleWorker(const IdleWorker&) = delete;
  IdleWorker& operator=(const IdleWorker&) = delete;
  ~IdleWorker() { stop(); }

  Result<> start();
  // Requests a round. Calls from within a round are ignored.
  void call();
  void stop();

  // Cancels the current round, waits for it to end, and blocks new rounds until destroyed.
  // `idle_worker` may be null.
  class Pause {
   public:
    explicit Pause(IdleWorker* idle_worker);
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;
    ~Pause();

   private:
    IdleWorker* idle_worker_;
  };

 private:
  void serve();

  std::atomic<bool>& cancelled_;
  std::function<bool()> round_;
  std::mutex mutex_;
  std::condition_variable changed_;
  unsigned pauses_ = 0;
  bool is_due_ = false;
  bool is_working_ = false;
  bool is_stopping_ = false;
  std::thread thread_;
};

}  // namespace vse::daemon
