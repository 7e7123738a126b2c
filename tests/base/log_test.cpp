#include "base/log.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace vse::test {
namespace {

TEST(Log, LinesAreFilteredCleanedAndCut) {
  std::vector<std::string> lines;
  set_log_sink(LogLevel::info, [&](LogLevel, std::string_view line) { lines.emplace_back(line); });
  log_line(LogLevel::debug, "too low");
  log_line(LogLevel::info, "from {}", "a\nb\x1B[2J\xC2\x9B");
  log_line(LogLevel::error, "{}", std::string(5000, 'x'));
  set_log_sink(LogLevel::off, nullptr);
  log_line(LogLevel::error, "too late");
  EXPECT_EQ(lines, (std::vector<std::string>{"from a.b.[2J.", std::string(1000, 'x') + "..."}));
}

}  // namespace
}  // namespace vse::test
