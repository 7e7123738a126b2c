#pragma once

#include "jcl/step/step.h"

namespace vse::sort {

// Sorts, merges or copies, as docs/sort.md describes. Any failure is return code 16.
Result<jcl::StepOutcome> run_sort(jcl::Step& step);

}  // namespace vse::sort
