#include "base/text.h"
#include "daemon/replay/report/markup.h"
#include "daemon/replay/report/reports.h"

namespace vse::daemon {

std::string junit_report(const CaseOutcomes& outcomes) {
  std::string cases;
  double seconds = 0;
  for (const CaseOutcome& outcome : outcomes) {
    seconds += outcome.seconds;
    cases += fmt::format("    <testcase classname=\"vse.replay\" name=\"{}\" time=\"{:.3f}\">\n",
                         as_markup(outcome.name), outcome.seconds);
    if (!outcome.is_good()) {
      const std::string first = outcome.reason.empty()
                                    ? headline_of(outcome.differences.kept().front())
                                    : std::string(split(outcome.reason, '\n')[0]);
      cases += fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n",
                           outcome.verdict == Verdict::broken ? "error" : "failure",
                           as_markup(first), as_markup(details_text(outcome)));
    }

    cases += fmt::format("      <system-out>{}</system-out>\n    </testcase>\n",
                         as_markup(result_lines(outcome.jobs)));
  }
  const std::string counts =
      fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", outcomes.size(),
                  std::ranges::count(outcomes, Verdict::failed, &CaseOutcome::verdict),
                  std::ranges::count(outcomes, Verdict::broken, &CaseOutcome::verdict), seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n"
      "  <testsuite name=\"vse replay\" {0}>\n{1}  </testsuite>\n</testsuites>\n",
      counts, cases);
}

}  // namespace vse::daemon
