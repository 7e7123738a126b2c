#pragma once

#include "jcl/step/step.h"

namespace vse::utilities {

// LISTLOG prints what the job has put on the console so far, with the replies.
Result<jcl::StepOutcome> run_listlog(jcl::Step& step);

}  // namespace vse::utilities
