#pragma once

#include "jcl/step/step.h"

namespace vse::cobol {

// IGYCRCTL
Result<jcl::StepOutcome> run_cobol_compiler(jcl::Step& step);
// FCOBOL
Result<jcl::StepOutcome> run_dos_cobol_compiler(jcl::Step& step);

}  // namespace vse::cobol
