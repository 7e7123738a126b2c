#pragma once

#include "jcl/step/step.h"

namespace vse::test {

constexpr std::string_view probe_mark = "=> ";

// PROBE, which system_rig.h describes.
Result<jcl::StepOutcome> run_probe(jcl::Step& step);

}  // namespace vse::test
