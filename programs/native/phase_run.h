#pragma once

#include "jcl/step/program_table.h"
#include "programs/native/phase/phase.h"

namespace vse::native {

// Runs the phase in a child process, serves its requests, and closes the files that it leaves open.
Result<jcl::StepOutcome> run_phase(jcl::Step& step, const Phase& phase);

jcl::Runnable runnable(Phase phase);

}  // namespace vse::native
