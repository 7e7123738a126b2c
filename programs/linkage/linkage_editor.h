#pragma once

#include "jcl/step/step.h"

namespace vse::linkage {

// LNKEDT. A phase is a list of modules, whose calls are resolved at run time.
Result<jcl::StepOutcome> run_linkage_editor(jcl::Step& step);

}  // namespace vse::linkage
