#pragma once

#include "jcl/step/step.h"

namespace vse::libr {

// The librarian. It obeys the commands in PARM, and then those on SYSIPT.
Result<StepOutcome> run_libr(Step& step);

}  // namespace vse::libr
