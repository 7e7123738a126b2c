#pragma once

#include "jcl/step/step.h"

namespace vse::idcams {

// Access Method Services: runs the commands on SYSIPT.
Result<jcl::StepOutcome> run_idcams(jcl::Step& step);

}  // namespace vse::idcams
