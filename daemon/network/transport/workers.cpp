#include "daemon/network/transport/workers.h"

#include <boost/asio/post.hpp>
#include <chrono>
#include <utility>

#include "base/exceptions.h"
#include "base/log.h"
#include "base/memory_reserve.h"

namespace vse::daemon {
namespace {

constexpr std::size_t prompt_threads = 4;
// If no waiting task has started for so long, all threads count as blocked.
constexpr std::chrono::milliseconds stall_time{10};
constexpr std::chrono::milliseconds idle_thread_time{500};

}  // namespace

Workers::~Workers() {
  std::unique_lock lock(mutex_);
  is_stopping_ = true;
  task_added_.notify_all();
  thread_ended_.wait(lock, [&] { return threads_.empty(); });
  lock.unlock();
  if (last_ended_.joinable()) last_ended_.join();
}

Result<> Workers::start() {
  const std::lock_guard lock(mutex_);
  return add_thread();
}

void Workers::submit(std::function<void()> task) {
  const MemoryShield shield;
  const std::lock_guard lock(mutex_);
  tasks_.push_back(std::move(task));
  if (tasks_.size() <= idle_count_) return task_added_.notify_one();
  if (threads_.size() < prompt_threads) try_to_add_thread();
  if (std::exchange(is_watching_, true)) return;
  boost::asio::post(stall_timer_.get_executor(),
                    [this, started = started_count_] { watch_for_stall(started); });
}

Result<> Workers::add_thread() {
  const auto place = threads_.emplace(threads_.end());
  auto thread =
      guarded([&] { return start_thread("connections", [this, place] { work(place); }); });
  if (thread) {
    *place = std::move(*thread);
    return {};
  }
  threads_.erase(place);
  return thread.error();
}

// If that fails, the tasks wait for a thread that is there, and watch_for_stall() tries again.
void Workers::try_to_add_thread() {
  const Result<> added = add_thread();
  if (!added && !lacks_threads_) log_line(LogLevel::error, "{}", added.error().detail);
  lacks_threads_ = !added;
}

void Workers::work(Threads::iterator self) {
  const auto is_wanted = [&] { return !tasks_.empty() || is_stopping_; };
  std::unique_lock lock(mutex_);
  while (true) {
    ++idle_count_;
    if (threads_.size() > 1) task_added_.wait_for(lock, idle_thread_time, is_wanted);
    if (threads_.size() == 1) task_added_.wait(lock, is_wanted);
    --idle_count_;
    if (tasks_.empty()) break;
    std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    ++started_count_;
    lock.unlock();
    std::exchange(task, nullptr)();
    fill_memory_reserve();
    lock.lock();
  }
  std::thread earlier = std::exchange(last_ended_, std::move(*self));
  threads_.erase(self);
  thread_ended_.notify_all();
  lock.unlock();
  if (earlier.joinable()) earlier.join();
}

void Workers::watch_for_stall(std::uint64_t started_before) {
  stall_timer_.expires_after(stall_time);
  stall_timer_.async_wait([this, started_before](const boost::system::error_code& error) {
    if (error) return;
    const std::lock_guard lock(mutex_);
    is_watching_ = tasks_.size() > idle_count_;
    if (!is_watching_) return;
    if (started_count_ == started_before) try_to_add_thread();
    watch_for_stall(started_count_);
  });
}

}  // namespace vse::daemon
