#pragma once

#include "daemon/replay/compare/outcome.h"

// The results of a replay, for people and for CI servers.
namespace vse::daemon {

using CaseOutcomes = std::vector<CaseOutcome>;

std::string_view word_for(Verdict verdict);
// "job NIGHTLY, step 2 POST: file BANK.ACCOUNTS: record 7 differs"
std::string headline_of(const Difference& difference);
// The lines under a case's name. They hold no times, so that two runs give the same text.
std::string details_text(const CaseOutcome& outcome);
std::string case_text(const CaseOutcome& outcome);
// "3 cases: 2 passed, 1 failed"
std::string summary_text(const CaseOutcomes& outcomes);

std::string junit_report(const CaseOutcomes& outcomes);
std::string html_report(const CaseOutcomes& outcomes, std::string_view title);
// An SVG of the case's steps and files; empty if no step opened any.
std::string flow_picture(const CaseOutcome& outcome);

}  // namespace vse::daemon
