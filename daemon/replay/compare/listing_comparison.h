#pragma once

#include "daemon/replay/compare/outcome.h"

namespace vse::daemon {

// Ignores lines that match one of `masks`, which are POSIX extended regular expressions. An invalid
// mask is an Error.
Result<> compare_listing(std::string_view expected, const JobRun& job,
                         const std::vector<std::string>& masks, Differences& differences);

}  // namespace vse::daemon
