#pragma once

#include "jcl/step/dry_step.h"

namespace vse::idcams {

// Access Method Services: runs the commands on SYSIPT.
Result<jcl::StepOutcome> run_idcams(jcl::Step& step);
void check_idcams(jcl::DryStep& step);

}  // namespace vse::idcams
