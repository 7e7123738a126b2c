#pragma once

#include "jcl/step/program_table.h"

namespace vse::programs {

// The built-in programs, and the phases in libraries.
const jcl::ProgramTable& program_table();

}  // namespace vse::programs
