#include "daemon/cli/daemon_log.h"

#include <spdlog/async.h>
#include <spdlog/async_logger.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/rotating_file_sink.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <mutex>

#include "base/log.h"

namespace vse::daemon {
namespace {

constexpr std::size_t queued_log_lines_max = 4096;

struct LevelRow {
  std::string_view name;
  LogLevel ours;
  spdlog::level::level_enum spdlogs;
};

constexpr std::array log_levels{LevelRow{"debug", LogLevel::debug, spdlog::level::debug},
                                LevelRow{"info", LogLevel::info, spdlog::level::info},
                                LevelRow{"warn", LogLevel::warning, spdlog::level::warn},
                                LevelRow{"warning", LogLevel::warning, spdlog::level::warn},
                                LevelRow{"error", LogLevel::error, spdlog::level::err},
                                LevelRow{"off", LogLevel::off, spdlog::level::off}};

class TerminalSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit TerminalSink(Terminal& terminal) : terminal_(terminal) {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t text;
    formatter_->format(message, text);
    terminal_.note({text.data(), text.size()});
  }
  void flush_() override {}

  Terminal& terminal_;
};

class AsyncLog final : public DiagnosticLog {
 public:
  AsyncLog(LogLevel lowest, const spdlog::sink_ptr& sink)
      : writer_(std::make_shared<spdlog::details::thread_pool>(queued_log_lines_max, 1)),
        logger_(std::make_shared<spdlog::async_logger>(
            "vsed", sink, writer_, spdlog::async_overflow_policy::overrun_oldest)) {
    logger_->set_pattern("%Y-%m-%dT%H:%M:%S.%e%z [%l] %v");
    logger_->set_level(spdlog::level::debug);
    logger_->flush_on(spdlog::level::debug);
    set_log_sink(lowest, [this](LogLevel level, std::string_view text) { write(level, text); });
  }
  AsyncLog(const AsyncLog&) = delete;
  AsyncLog& operator=(const AsyncLog&) = delete;
  ~AsyncLog() override {
    set_log_sink(LogLevel::off, nullptr);
    report_dropped_lines();
  }

 private:
  void write(LogLevel level, std::string_view text) {
    if (writer_->queue_size() < queued_log_lines_max / 2) report_dropped_lines();
    logger_->log(std::ranges::find(log_levels, level, &LevelRow::ours)->spdlogs,
                 spdlog::string_view_t(text.data(), text.size()));
  }

  void report_dropped_lines() {
    const std::size_t dropped = writer_->overrun_counter();
    if (dropped == reported_) return;
    logger_->warn("{} lines were dropped from this log", dropped - reported_);
    reported_ = dropped;
  }

  std::shared_ptr<spdlog::details::thread_pool> writer_;
  std::shared_ptr<spdlog::async_logger> logger_;
  std::size_t reported_ = 0;
};

Result<spdlog::sink_ptr> open_log_file(const std::string& path, const Invocation& invocation) {
  // Rotation renames the file, which must not happen to a device or a link such as /dev/stderr.
  std::error_code ignored;
  const auto status = std::filesystem::symlink_status(path, ignored);
  if (exists(status) && !is_regular_file(status))
    return fail(Fault::bad_request, "the log file {} is not a regular file", path);
  try {
    return std::make_shared<spdlog::sinks::rotating_file_sink_mt>(
        path, invocation.number("log-megabytes") << 20, invocation.number("log-files"));
  } catch (const spdlog::spdlog_ex& error) {
    return fail(Fault::host_io, "cannot open the log file: {}", error.what());
  }
}

}  // namespace

std::vector<Option> DiagnosticLog::options() {
  std::vector<std::string_view> names;
  names.reserve(log_levels.size());
  for (const LevelRow& level : log_levels) names.push_back(level.name);
  return {
      choice_option("log-level", "LEVEL",
                    "the lowest level logged, by default warning, or info with --log-file", names),
      {"log-file", "FILE", "write the diagnostic log there instead of to standard error"},
      number_option("log-megabytes", "N", "start a new log file at this size", {1, 10'000, 10}),
      number_option("log-files", "N", "keep so many earlier log files", {0, 1000, 5})};
}

Result<std::unique_ptr<DiagnosticLog>> DiagnosticLog::open(const Invocation& invocation) {
  const auto path = invocation.value("log-file");
  const std::string level = invocation.value("log-level").value_or(path ? "info" : "warning");
  spdlog::sink_ptr sink = std::make_shared<TerminalSink>(invocation.terminal);
  if (path) sink = TRY(open_log_file(*path, invocation));
  return std::make_unique<AsyncLog>(std::ranges::find(log_levels, level, &LevelRow::name)->ours,
                                    sink);
}

void copy_console(Console& console, Terminal& terminal) {
  spdlog::logger copy("console", std::make_shared<TerminalSink>(terminal));
  copy.set_pattern("%Y-%m-%d %H:%M:%S %v");
  std::uint64_t last = 0;
  for (bool more = true; more;) {
    more = !console.is_closed();
    for (const ConsoleLine& line : console.lines_after(last, std::chrono::hours(24))) {
      if (line.id > last + 1) copy.warn("{} console lines were not logged", line.id - last - 1);
      copy.info(line.text);
      last = line.id;
    }
  }
}

}  // namespace vse::daemon
