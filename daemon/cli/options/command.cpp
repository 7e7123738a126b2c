#include "daemon/cli/options/command.h"

#include <cstdlib>
#include <utility>

#include "base/text.h"

namespace vse::daemon {

std::optional<std::string> Invocation::value(std::string_view option) const {
  const std::vector<std::string> all = values(option);
  if (all.empty()) return std::nullopt;
  return all.back();
}

std::vector<std::string> Invocation::values(std::string_view option) const {
  const auto found = options.find(option);
  return found == options.end() ? std::vector<std::string>{} : found->second;
}

std::optional<std::string> Invocation::system_folder() const {
  const char* from_environment = std::getenv("VSE_SYSTEM");
  std::string folder =
      value("system").value_or(from_environment != nullptr ? from_environment : "");
  if (folder.empty()) return std::nullopt;
  return folder;
}

Result<std::uint64_t> Invocation::number(std::string_view option, std::uint64_t otherwise,
                                         std::uint64_t highest) const {
  const auto text = value(option);
  if (!text) return otherwise;
  const auto parsed = parse_number(*text);
  if (!parsed || *parsed > highest) {
    return fail(Fault::bad_request, "--{} takes a number from 0 to {}, not '{}'", option, highest,
                *text);
  }
  return *parsed;
}

Progress::~Progress() {
  if (line_open_) terminal_.note("\n");
}

void Progress::clear() {
  if (!std::exchange(line_open_, false)) return;
  terminal_.note("\r\x1B[K");
  due_ = {};
}

void Progress::report(std::uint64_t done, std::uint64_t total) {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (now < due_) return;
  line_open_ = terminal_.notes_reach_a_screen();
  due_ = now + (line_open_ ? 200ms : 5000ms);
  const std::string text =
      total == 0 ? fmt::format("{} {}", done, unit_)
                 : fmt::format("{} of {} {} ({}%)", done, total, unit_, done * 100 / total);
  terminal_.note(line_open_ ? "\r" + text : text + "\n");
}

}  // namespace vse::daemon
