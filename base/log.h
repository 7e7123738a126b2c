#pragma once

#include <fmt/core.h>

#include <functional>
#include <string_view>

// The diagnostic log. The process has one, and it is off until a sink is set. Any thread may call.
// Include this header only in the .cpp files that log. Never log a password or a token.
namespace vse {

enum class LogLevel { debug, info, warning, error, off };

// Gets one line at a time, without control characters. It must not block.
using LogSink = std::function<void(LogLevel, std::string_view)>;

// Lines below `lowest` are dropped. Once this returns, the earlier sink is no longer called.
void set_log_sink(LogLevel lowest, LogSink sink);

void write_log_line(LogLevel level, fmt::string_view format, fmt::format_args args);

// The arguments may come from a client: the line is cut short and its control characters replaced.
template <class... Args>
void log_line(LogLevel level, fmt::format_string<Args...> format, Args&&... args) {
  write_log_line(level, format, fmt::make_format_args(args...));
}

}  // namespace vse
