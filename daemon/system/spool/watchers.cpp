#include "daemon/system/spool/watchers.h"

namespace vse::daemon {

Watch Watchers::add(std::uint32_t key, std::function<void()> on_change) {
  std::unique_lock lock(mutex_);
  const auto entry = callbacks_.emplace(key, std::move(on_change));
  lock.unlock();
  return {this, [entry](Watchers* watchers) {
            const std::lock_guard erasing(watchers->mutex_);
            watchers->callbacks_.erase(entry);
          }};
}

void Watchers::notify(std::uint32_t key) {
  const std::lock_guard lock(mutex_);
  const auto [first, last] = callbacks_.equal_range(key);
  for (auto entry = first; entry != last; ++entry) entry->second();
}

void Watchers::notify_all() {
  const std::lock_guard lock(mutex_);
  for (const auto& [key, on_change] : callbacks_) on_change();
}

}  // namespace vse::daemon
