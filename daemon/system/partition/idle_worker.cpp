#include "daemon/system/partition/idle_worker.h"

#include "base/exceptions.h"
#include "base/memory_reserve.h"

namespace vse::daemon {

IdleWorker::IdleWorker(std::atomic<bool>& cancelled, std::function<bool()> round)
    : cancelled_(cancelled), round_(std::move(round)) {}

Result<> IdleWorker::start() {
  thread_ = TRY(start_thread("deferred work", [this] { serve(); }));
  return {};
}

void IdleWorker::call() {
  const std::lock_guard lock(mutex_);
  is_due_ = true;
  changed_.notify_all();
}

void IdleWorker::stop() {
  std::unique_lock lock(mutex_);
  is_stopping_ = cancelled_ = true;
  changed_.notify_all();
  lock.unlock();
  if (thread_.joinable()) thread_.join();
}

void IdleWorker::serve() {
  constexpr std::chrono::milliseconds first_delay(250);
  constexpr std::chrono::milliseconds longest_delay(10'000);
  std::unique_lock lock(mutex_);
  for (auto delay = first_delay;;) {
    changed_.wait(lock, [&] { return is_stopping_ || (is_due_ && pauses_ == 0); });
    if (is_stopping_) return;
    is_working_ = true;
    cancelled_ = false;
    lock.unlock();
    bool is_done = false;
    (void)guarded([&] { is_done = round_(); });
    fill_memory_reserve();
    lock.lock();
    is_working_ = false;
    is_due_ = !is_done || cancelled_;
    changed_.notify_all();
    if (!is_due_) delay = first_delay;
    if (!is_due_ || cancelled_) continue;
    changed_.wait_until(lock, std::chrono::system_clock::now() + delay,
                        [&] { return is_stopping_; });
    delay = std::min(2 * delay, longest_delay);
  }
}

IdleWorker::Pause::Pause(IdleWorker* idle_worker) : idle_worker_(idle_worker) {
  if (idle_worker == nullptr) return;
  std::unique_lock lock(idle_worker->mutex_);
  ++idle_worker->pauses_;
  if (idle_worker->is_working_) idle_worker->cancelled_ = true;
  idle_worker->changed_.wait(lock, [&] { return !idle_worker->is_working_; });
}

IdleWorker::Pause::~Pause() {
  if (idle_worker_ == nullptr) return;
  const std::lock_guard lock(idle_worker_->mutex_);
  if (--idle_worker_->pauses_ == 0) idle_worker_->changed_.notify_all();
}

}  // namespace vse::daemon
