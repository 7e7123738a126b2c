#pragma once

#include "jcl/step/dry_step.h"

namespace vse::ditto {

// Carries out the $$DITTO cards of SYSIPT, as docs/ditto.md describes. The first function that
// fails ends the step with return code 16.
Result<jcl::StepOutcome> run_ditto(jcl::Step& step);
void check_ditto(jcl::DryStep& step);

}  // namespace vse::ditto
