#pragma once

#include "jcl/step/step.h"

namespace vse::utilities {

// IDCAMS at the console: commands are replies, and the listing is shown as well as printed.
Result<jcl::StepOutcome> run_idcons(jcl::Step& step);

}  // namespace vse::utilities
