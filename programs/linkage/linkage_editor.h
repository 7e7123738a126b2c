#pragma once

#include "jcl/step/step.h"

namespace vse::linkage {

// LNKEDT. A phase is its modules side by side; their calls are bound when it runs.
Result<jcl::StepOutcome> run_linkage_editor(jcl::Step& step);

}  // namespace vse::linkage
