#pragma once

#include "daemon/replay/compare/outcome.h"
#include "daemon/replay/site/folders.h"

namespace vse::daemon {

struct CaseOptions {
  bool records = false;
  bool keeps_system = false;
};

// Runs the case on a new system at `scratch`. Any thread may call.
CaseOutcome replay_case(const CaseFolder& folder, OriginalSystems& originals,
                        const std::string& scratch, const CaseOptions& options);

}  // namespace vse::daemon
