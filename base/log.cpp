#include "base/log.h"

#include <atomic>
#include <mutex>
#include <string>
#include <utility>

#include "base/memory_reserve.h"
#include "base/text.h"

namespace vse {
namespace {

constexpr std::size_t log_line_bytes_max = 1000;

struct LogState {
  std::atomic<LogLevel> lowest = LogLevel::off;
  std::mutex mutex;
  LogSink sink;
};

LogState& log_state() {
  static LogState state;
  return state;
}

}  // namespace

void set_log_sink(LogLevel lowest, LogSink sink) {
  LogState& state = log_state();
  const std::lock_guard lock(state.mutex);
  state.lowest = lowest;
  state.sink = std::move(sink);
}

void write_log_line(LogLevel level, fmt::string_view format, fmt::format_args args) {
  LogState& state = log_state();
  if (level < state.lowest) return;
  // Destructors log too.
  const MemoryShield shield;
  std::string text = fmt::vformat(format, args);
  if (text.size() > log_line_bytes_max) text.replace(log_line_bytes_max, std::string::npos, "...");
  text = printable(text);
  const std::lock_guard lock(state.mutex);
  if (state.sink) state.sink(level, text);
}

}  // namespace vse
