#pragma once

#include "jcl/step/step.h"

namespace vse::ditto {

// Carries out the $$DITTO cards of SYSIPT, as docs/ditto.md describes. The first function that
// fails ends the step with return code 16.
Result<jcl::StepOutcome> run_ditto(jcl::Step& step);

}  // namespace vse::ditto
