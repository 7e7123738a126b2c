#pragma once

#include <functional>

#include "access/labels/tape_surveyor.h"
#include "devices/tape/reel.h"

namespace vse::daemon {

using access::TapeFileSurvey;
using access::TapeSurvey;

// Reads from the load point to the last block, whatever tape marks stand between. `progress` is
// told how many bytes have been read.
Result<TapeSurvey> survey_tape(devices::Reel& reel, const CodePage& code_page,
                               const std::function<void(std::uint64_t)>& progress = {});

}  // namespace vse::daemon
