#pragma once

#include "daemon/replay/compare/outcome.h"

namespace vse::daemon {

// Matches records by the key in `settings`, else by the file's own key, else by position. Fails if
// the settings name a field that the file does not have.
Result<> compare_records(const Records& expected, const WrittenFile& actual,
                         const conf::SiteFile& settings, const CodePage& code_page,
                         Differences& differences);

}  // namespace vse::daemon
