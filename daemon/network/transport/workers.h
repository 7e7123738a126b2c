#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "base/result.h"

namespace vse::daemon {

// Threads for tasks that may block. A few start as soon as there are tasks. More start only while
// all are blocked, so a burst of short tasks makes no more. An idle thread ends, except the last:
// that one keeps the service going when the host has no more threads to give.
class Workers {
 public:
  explicit Workers(boost::asio::io_context& io) : stall_timer_(io) {}
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  // Waits for the tasks. The I/O thread has ended by then.
  ~Workers();

  // Starts the first thread.
  Result<> start();
  // Any thread may call. The task must let no exception out.
  void submit(std::function<void()> task);

 private:
  using Threads = std::list<std::thread>;

  Result<> add_thread();
  void try_to_add_thread();
  void work(Threads::iterator self);
  void watch_for_stall(std::uint64_t started_before);

  boost::asio::steady_timer stall_timer_;  // only the I/O thread uses it

  std::mutex mutex_;
  std::condition_variable task_added_;
  std::condition_variable thread_ended_;
  std::deque<std::function<void()>> tasks_;
  Threads threads_;
  std::thread last_ended_;  // joined by the next thread that ends
  std::size_t idle_count_ = 0;
  std::uint64_t started_count_ = 0;
  bool lacks_threads_ = false;
  bool is_watching_ = false;
  bool is_stopping_ = false;
};

}  // namespace vse::daemon
