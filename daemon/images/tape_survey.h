#pragma once

#include "access/labels/tape_surveyor.h"
#include "daemon/cli/command.h"
#include "devices/tape/reel.h"

namespace vse::daemon {

using access::TapeFileSurvey;
using access::TapeSurvey;

// Reads from the load point to the last block, whatever tape marks stand between. A `terminal`
// is shown the progress.
Result<TapeSurvey> survey_tape(devices::Reel& reel, const CodePage& code_page,
                               Terminal* terminal = nullptr);

}  // namespace vse::daemon
