#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <thread>

namespace vse::daemon {

// A thread for work that is owed, such as bringing a table up to date. It works only while nothing
// else does, so that no job finds a file in use by it. Any thread may call.
class IdleWorker {
 public:
  // A round gives false if it should be tried again later. It must end soon after `cancelled` is
  // set.
  IdleWorker(std::atomic<bool>& cancelled, std::function<bool()> round);
  IdleWorker(const IdleWorker&) = delete;
  IdleWorker& operator=(const IdleWorker&) = delete;
  ~IdleWorker() { stop(); }

  // Asks for a round. A round's own calls count for nothing.
  void call();
  void stop();

  // Cancels a round, waits for its end, and keeps others from starting. The courier may be null.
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
