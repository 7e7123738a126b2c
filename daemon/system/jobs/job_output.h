#pragma once

#include "daemon/system/system.h"

namespace vse::daemon {

// What the job's newest run has printed, as text.
Result<> write_listing(System& system, const Job& job, const ByteSink& sink);
// What it has punched: as text, or as 80-byte EBCDIC cards.
Result<> write_punch(System& system, const Job& job, bool raw, const ByteSink& sink);

}  // namespace vse::daemon
