#pragma once

#include "jcl/step/dry_step.h"

namespace vse::sort {

// Sorts, merges or copies, as docs/sort.md describes. Any failure is return code 16.
Result<jcl::StepOutcome> run_sort(jcl::Step& step);
void check_sort(jcl::DryStep& step);

}  // namespace vse::sort
