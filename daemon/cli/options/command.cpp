#include "daemon/cli/options/command.h"

#include <cstdlib>
#include <utility>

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

std::uint64_t Invocation::number(std::string_view option) const {
  assert(numbers.contains(option));
  return number_or(option, 0);
}

std::uint64_t Invocation::number_or(std::string_view option, std::uint64_t otherwise) const {
  const auto found = numbers.find(option);
  return found == numbers.end() ? otherwise : found->second;
}

std::string Option::choices_text() const {
  std::string text;
  for (std::size_t index = 0; index < choices.size(); ++index) {
    text += index == 0 ? "" : index + 1 == choices.size() ? " or " : ", ";
    text += choices[index];
  }
  return text;
}

std::string Option::description() const {
  std::string notes = choices_text();
  const auto note = [&](const std::string& text) { notes += (notes.empty() ? "" : "; ") + text; };
  if (range && range->highest != UINT64_MAX)
    note(fmt::format("{} to {}", range->lowest, range->highest));
  if (range && range->otherwise) note(fmt::format("default: {}", *range->otherwise));
  if (is_required) note("required");
  if (repeats) note("may repeat");
  return notes.empty() ? std::string(help) : fmt::format("{} ({})", help, notes);
}

Option number_option(std::string_view name, std::string_view value, std::string_view help,
                     NumberRange range) {
  return {.name = name, .value = value, .help = help, .range = range};
}

Option choice_option(std::string_view name, std::string_view value, std::string_view help,
                     std::vector<std::string_view> choices) {
  return {.name = name, .value = value, .help = help, .choices = std::move(choices)};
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
