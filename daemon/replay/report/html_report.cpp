// The report is one self-contained page without scripts.
#include "base/text.h"
#include "daemon/replay/report/html_style.h"
#include "daemon/replay/report/markup.h"
#include "daemon/replay/report/reports.h"

namespace vse::daemon {
namespace {

constexpr std::size_t shown_listing_bytes = 200'000;

std::string duration_text(double seconds) {
  return seconds < 1 ? fmt::format("{:.1f} ms", seconds * 1000) : fmt::format("{:.2f} s", seconds);
}

// Highlights the part of `text` between the prefix and the suffix that it shares with `other`.
std::string marked(std::string_view text, const std::optional<std::string>& other) {
  if (!other) return as_markup(text);
  const auto continues = [&](std::size_t at) {
    return at < text.size() && (text[at] & 0xC0) == 0x80;
  };
  const std::size_t shorter = std::min(text.size(), other->size());
  std::size_t head = 0;
  while (head < shorter && text[head] == (*other)[head]) ++head;
  std::size_t tail = 0;
  while (head + tail < shorter &&
         text[text.size() - tail - 1] == (*other)[other->size() - tail - 1])
    ++tail;
  while (head > 0 && continues(head)) --head;
  while (continues(text.size() - tail)) --tail;
  return fmt::format("{}<mark>{}</mark>{}", as_markup(text.substr(0, head)),
                     as_markup(text.substr(head, text.size() - tail - head)),
                     as_markup(text.substr(text.size() - tail)));
}

std::string side_cell(std::string_view side, const std::optional<std::string>& text,
                      const std::optional<std::string>& other) {
  if (!text) return R"(<td class="soft">none</td>)";
  return fmt::format(R"(<td class="{}">{}</td>)", side, marked(*text, other));
}

std::string differences_table(const Differences& differences) {
  if (differences.count() == 0) return "";
  std::string rows;
  std::string heading;
  for (const Difference& difference : differences.kept()) {
    const std::string about =
        difference.place + (difference.place.empty() ? "" : ": ") + difference.subject;
    if (std::exchange(heading, about) != about)
      rows += fmt::format(R"(<tr class="about"><th colspan="3">{}</th></tr>)", as_markup(about));
    const bool is_line = difference.subject == "listing" && !difference.values.empty();
    if (!is_line)
      rows += fmt::format(R"(<tr><th colspan="3" class="soft">{}</th></tr>)",
                          as_markup(difference.what));
    for (const auto& [label, expected, actual] : difference.values) {
      rows += fmt::format(
          "<tr><td>{}</td>{}{}</tr>\n", as_markup(is_line ? difference.what : label),
          side_cell("expected", expected, actual), side_cell("actual", actual, expected));
    }
  }
  const std::size_t more = differences.count() - differences.kept().size();
  return fmt::format(
      R"(<h3>Differences</h3><div class="wide"><table class="differences"><colgroup><col><col><col></colgroup>)"
      "<thead><tr><th></th><th>Expected</th><th>This run</th></tr></thead>"
      "<tbody>{}</tbody></table></div>{}",
      rows, more == 0 ? "" : fmt::format("<p>And {} more.</p>", more));
}

std::string steps_table(const std::vector<JobRun>& jobs) {
  if (jobs.empty()) return "";
  std::int64_t longest = 1;
  for (const JobRun& job : jobs) {
    for (const StepRun& step : job.steps) longest = std::max(longest, step.record.microseconds);
  }
  std::string rows;
  for (const JobRun& job : jobs) {
    rows += fmt::format(
        R"(<tr class="job"><th colspan="2">{} <span class="soft">{}</span></th><td colspan="4" class="{}">{}</td></tr>)",
        as_markup(job.name), as_markup(job.deck), job.cancelled ? "bad" : "", result_of(job));
    for (std::size_t index = 0; index < job.steps.size(); ++index) {
      const jcl::StepRecord& step = job.steps[index].record;
      rows += fmt::format(
          R"(<tr><td class="number">{}</td><td>{}</td><td class="{}">{}</td><td class="number">{}</td>)"
          R"(<td class="number">{}</td><td class="bar"><div style="width:{}%"></div></td></tr>)"
          "\n",
          index + 1, as_markup(step.program),
          !step.return_code ? "bad"
          : step.stood_in   ? "stood"
                            : "",
          result_of(job.steps[index]), step.excp_count,
          duration_text(static_cast<double>(step.microseconds) / 1e6),
          step.microseconds * 100 / longest);
    }
  }
  return fmt::format(
      R"(<h3>Jobs and steps</h3><div class="wide"><table class="steps"><thead><tr><th>Step</th><th>Program</th><th>Result</th>)"
      R"(<th class="number">I/Os (EXCP)</th><th class="number">Time</th><th></th></tr></thead><tbody>{}</tbody></table></div>)",
      rows);
}

std::string folded_text(const std::string& title, std::string text) {
  if (text.empty()) return "";
  if (text.size() > shown_listing_bytes) {
    text.resize(shown_listing_bytes);
    text += "\n[The rest is left out; --keep and vse output give all of it.]";
  }
  std::ranges::replace(text, '\f', ' ');
  return fmt::format("<details><summary>{}</summary><pre>{}</pre></details>", as_markup(title),
                     as_markup(text));
}

std::string case_section(const CaseOutcome& outcome, std::size_t number, bool is_open) {
  std::string body;
  if (!outcome.reason.empty())
    body += fmt::format(R"(<pre class="bad">{}</pre>)", as_markup(outcome.reason));
  const std::vector<std::string> remarks = remarks_on(outcome);
  for (const std::string& remark : remarks)
    body += fmt::format(R"(<p class="remark">{}</p>)", as_markup(remark));
  body += differences_table(outcome.differences) + steps_table(outcome.jobs);
  if (const std::string picture = flow_picture(outcome); !picture.empty()) {
    body += fmt::format(
        R"(<h3>Files <span class="soft">R: read. W: written or updated. Red: differs.</span></h3><div class="wide">{}</div>)",
        picture);
  }
  if (!outcome.is_good() && !outcome.jobs.empty()) {
    body += "<h3>Output</h3>";
    for (const JobRun& job : outcome.jobs) {
      body += folded_text("Listing of " + job.name, job.listing) +
              folded_text("Console log of " + job.name, job.log);
    }
  }
  const std::size_t count = outcome.differences.count();
  return fmt::format(
      R"(<details class="case {0}" id="case-{1}"{2}><summary><span class="verdict">{0}</span> <b>{3}</b> )"
      R"(<span class="soft">{4}{5}</span> <span class="remark">{6}</span></summary>{7}</details>)"
      "\n",
      word_for(outcome.verdict), number, is_open ? " open" : "", as_markup(outcome.name),
      count == 0 ? "" : fmt::format("{} difference{}, ", count, count == 1 ? "" : "s"),
      duration_text(outcome.seconds), remarks.empty() ? "" : "with notes", body);
}

}  // namespace

std::string html_report(const CaseOutcomes& outcomes, std::string_view title) {
  std::string tiles;
  std::array<std::string, 2> bad_then_good;
  std::size_t jobs = 0;
  std::size_t steps = 0;
  std::size_t stood_in = 0;
  for (std::size_t index = 0; index < outcomes.size(); ++index) {
    const CaseOutcome& outcome = outcomes[index];
    tiles += fmt::format(R"(<a class="{0}" href="#case-{1}" title="{2}: {0}">{3}</a>)",
                         word_for(outcome.verdict), index + 1, as_markup(outcome.name),
                         outcome.is_good() ? "✓" : "✕");
    bad_then_good.at(outcome.is_good() ? 1 : 0) +=
        case_section(outcome, index + 1, !outcome.is_good() || outcomes.size() == 1);
    jobs += outcome.jobs.size();
    for (const JobRun& job : outcome.jobs) {
      steps += job.steps.size();
      for (const StepRun& step : job.steps) stood_in += step.record.stood_in ? 1 : 0;
    }
  }
  return fmt::format(
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Replay of {0}: {1}</title><style>{2}</style></head>
<body><h1>Replay of {0}</h1>
<p class="glance verdict {3}">{1}</p>
<div class="soft">Jobs: {4}. Steps: {5}, of which stood in: {6}.</div>
<nav aria-label="Cases">{7}</nav>
{8}{9}</body></html>
)",
      as_markup(title), summary_text(outcomes), report_style,
      bad_then_good[0].empty() ? "passed" : "failed", jobs, steps, stood_in, tiles,
      bad_then_good[0], bad_then_good[1]);
}

}  // namespace vse::daemon
