#pragma once

#include "jcl/step/dry_step.h"

namespace vse::libr {

// The librarian. It obeys the commands in PARM, and then those on SYSIPT.
Result<jcl::StepOutcome> run_libr(jcl::Step& step);
void check_libr(jcl::DryStep& step);

}  // namespace vse::libr
