#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "base/clock.h"
#include "daemon/system/spool/watchers.h"

namespace vse::daemon {

struct ConsoleLine {
  std::uint64_t id = 0;
  Moment time;
  std::string text;  // with partition and reply id, and free of control characters
  bool awaits_reply = false;
};

// The system's log, and its open replies. Any thread may call, and a slow reader blocks nobody.
class Console {
 public:
  static constexpr std::size_t lines_kept = 20'000;

  Console(const Clock& clock, const std::vector<std::string>& partitions);

  // "BG 0000 text". `origin` is a partition, AR, or F1 for the spool.
  std::string format(const std::string& origin, std::string_view text, bool asks = false) const;
  void say(const std::string& origin, std::string_view text);
  // Waits for the reply. There is none if `give_up` is set and interrupt() called.
  std::optional<std::string> ask(const std::string& origin, std::string_view text,
                                 const std::atomic<bool>& give_up);
  void interrupt();
  Result<> reply(unsigned reply_id, std::string text);

  std::vector<ConsoleLine> open_replies() const;
  bool awaits_reply(const std::string& origin) const;
  std::vector<ConsoleLine> last_lines(std::size_t count) const;
  // Waits up to `timeout` if there are none yet.
  std::vector<ConsoleLine> lines_after(std::uint64_t id, std::chrono::milliseconds timeout = {});
  // Ends those waits, now and from now on.
  void close();
  bool is_closed() const;

  // Calls `on_change`, which must not block, after each change and after close().
  Watch watch(std::function<void()> on_change) { return watchers_.add(0, std::move(on_change)); }

 private:
  struct Question {
    ConsoleLine line;
    std::optional<std::string> reply;
  };
  const ConsoleLine& add(std::string text, bool awaits_reply);
  void notify();

  const Clock& clock_;
  std::map<std::string, unsigned> reply_ids_;

  mutable std::mutex mutex_;
  std::condition_variable lines_changed_;
  std::condition_variable replies_changed_;
  std::deque<ConsoleLine> lines_;
  std::map<unsigned, Question> questions_;
  Watchers watchers_;
  bool closed_ = false;
};

}  // namespace vse::daemon
