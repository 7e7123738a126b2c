#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

namespace vse::daemon {

// A callback's registration. Once the last copy is destroyed, the callback is no longer called.
using Watch = std::shared_ptr<void>;

// Callbacks by key, for clients that wait for a change without a thread. Any thread may call.
class Watchers {
 public:
  // `on_change` must not block, or call what it watches. The Watch must not outlive this object.
  Watch add(std::uint32_t key, std::function<void()> on_change);
  void notify(std::uint32_t key);
  void notify_all();

 private:
  std::mutex mutex_;
  std::multimap<std::uint32_t, std::function<void()>> callbacks_;
};

}  // namespace vse::daemon
