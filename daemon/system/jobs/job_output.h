#pragma once

#include "daemon/system/system.h"

namespace vse::daemon {

// What the job's newest run has printed, as text.
Result<> write_listing(System& system, const Job& job, const ByteSink& sink);
// The job's punch output: as text, or with `raw` as 80-byte EBCDIC cards.
Result<> write_punch(System& system, const Job& job, bool raw, const ByteSink& sink);

}  // namespace vse::daemon
