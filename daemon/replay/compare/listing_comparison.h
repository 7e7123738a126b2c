#pragma once

#include "daemon/replay/compare/outcome.h"

namespace vse::daemon {

// Lines that match one of `masks`, which are POSIX extended regular expressions, do not count.
// An Error if a mask is none.
Result<> compare_listing(std::string_view expected, const JobRun& job,
                         const std::vector<std::string>& masks, Differences& differences);

}  // namespace vse::daemon
