#include "base/text.h"
#include "daemon/replay/report/reports.h"

namespace vse::daemon {
namespace {

void add_indented(std::string& text, std::size_t indent, std::string_view lines) {
  for (const std::string_view line : split(lines, '\n'))
    text.append(indent, ' ').append(printable(line)) += '\n';
}

std::string values_text(const Difference::Values& values) {
  if (values.expected && values.actual && values.label != "line")
    return fmt::format("{}: expected {}, got {}", values.label, *values.expected, *values.actual);
  return (values.expected ? "expected " + *values.expected : "") +
         (values.expected && values.actual ? "\n" : "") +
         (values.actual ? "got      " + *values.actual : "");
}

std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace

std::string_view word_for(Verdict verdict) {
  constexpr std::array<std::string_view, 4> words{"passed", "recorded", "failed", "broken"};
  return words.at(static_cast<std::size_t>(verdict));
}

std::string headline_of(const Difference& difference) {
  const bool has_own_subject =
      difference.what.starts_with("record") || difference.what.starts_with("line");
  return fmt::format("{}{}{}{} {}", difference.place, difference.place.empty() ? "" : ": ",
                     difference.subject, has_own_subject ? ":" : "", difference.what);
}

std::string details_text(const CaseOutcome& outcome) {
  std::string text;
  if (!outcome.reason.empty()) add_indented(text, 2, outcome.reason);
  for (const Difference& difference : outcome.differences.kept()) {
    add_indented(text, 2, headline_of(difference));
    for (const Difference::Values& values : difference.values)
      add_indented(text, 4, values_text(values));
  }
  if (const std::size_t more = outcome.differences.count() - outcome.differences.kept().size())
    add_indented(text, 2, fmt::format("and {} more", more));
  for (const std::string& remark : remarks_on(outcome)) add_indented(text, 2, "note: " + remark);
  if (!outcome.kept_system.empty())
    add_indented(text, 2, "its system is kept: --system " + outcome.kept_system);
  return text;
}

std::string case_text(const CaseOutcome& outcome) {
  const std::string_view word = word_for(outcome.verdict);
  const std::size_t count = outcome.differences.count();
  const std::string counts =
      count != 0 ? counted(count, "difference")
                 : counted(outcome.jobs.size(), "job") + ", " + counted(outcome.file_count, "file");
  return fmt::format("{:8} {}{}\n{}", outcome.is_good() ? std::string(word) : upper(word),
                     printable(outcome.name), outcome.reason.empty() ? " (" + counts + ')' : "",
                     details_text(outcome));
}

std::string summary_text(const CaseOutcomes& outcomes) {
  std::string text = counted(outcomes.size(), "case");
  std::string_view separator = ": ";
  for (const Verdict verdict :
       {Verdict::passed, Verdict::recorded, Verdict::failed, Verdict::broken}) {
    if (const auto count = std::ranges::count(outcomes, verdict, &CaseOutcome::verdict))
      text += fmt::format("{}{} {}", std::exchange(separator, ", "), count, word_for(verdict));
  }
  return text;
}

}  // namespace vse::daemon
