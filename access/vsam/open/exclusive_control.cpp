#include "access/vsam/open/exclusive_control.h"

#include "access/piocs/excp.h"

namespace vse::vsam {

bool WaitGraph::begin_wait(const access::Task& waiter, const access::Task& holder) {
  const std::lock_guard lock(mutex_);
  for (auto next = waits_.find(&holder); next != waits_.end(); next = waits_.find(next->second)) {
    if (next->second == &waiter) return false;
  }
  waits_[&waiter] = &holder;
  return true;
}

void WaitGraph::end_wait(const access::Task& waiter) {
  const std::lock_guard lock(mutex_);
  waits_.erase(&waiter);
}

void WaitGraph::end_waits_for(const access::Task& holder) {
  const std::lock_guard lock(mutex_);
  std::erase_if(waits_, [&](const auto& wait) { return wait.second == &holder; });
}

// Prefers the asker's own task if it is among the holders, since waiting would then be useless.
Result<const access::Task*> ExclusiveControl::conflicting_task(const Holder& asker,
                                                               RecordStore& store, Bytes key,
                                                               bool across_partitions) {
  const access::Task* found = nullptr;
  for (const Hold& hold : holds_) {
    if (hold.holder.string == asker.string || hold.holder.cluster != asker.cluster ||
        (hold.holder.task != asker.task && !across_partitions)) {
      continue;
    }
    const CiNumber held = TRY(hold.store->ci_for(hold.key));
    if (held == TRY(store.ci_for(key)) && found != asker.task) found = hold.holder.task;
  }
  return found;
}

Result<bool> ExclusiveControl::await(const Holder& asker, RecordStore& store, Bytes key,
                                     bool across_partitions) {
  constexpr std::chrono::milliseconds cancel_check(20);
  for (bool waited = false;; waited = true) {
    const access::Task* holder =
        holds_.empty() ? nullptr : TRY(conflicting_task(asker, store, key, across_partitions));
    if (holder == nullptr) return waited;
    if (holder == asker.task) return refuse(Feedback::held_exclusively, {});
    if (asker.task->cancelled) return access::task_cancelled();
    if (!waits_.begin_wait(*asker.task, *holder)) {
      return refuse(Feedback::held_exclusively,
                    fmt::format("waiting for partition {} would be a deadlock", holder->partition));
    }
    std::unique_lock latch(context_.latch, std::adopt_lock);
    ++waiting_;
    released_.wait_until(latch, std::chrono::system_clock::now() + cancel_check);
    --waiting_;
    latch.release();
    waits_.end_wait(*asker.task);
    context_.begin(*asker.task);
  }
}

void ExclusiveControl::release(const void* string_or_acb) {
  const access::Task* task = nullptr;
  std::erase_if(holds_, [&](const Hold& hold) {
    const bool ends = hold.holder.string == string_or_acb || hold.holder.acb == string_or_acb;
    if (ends) task = hold.holder.task;
    return ends;
  });
  if (task == nullptr || waiting_ == 0) return;
  waits_.end_waits_for(*task);
  released_.notify_all();
}

}  // namespace vse::vsam
