#pragma once

#include "jcl/step/step.h"

// The utility programs that accompany IDCAMS.
namespace vse::utilities {

// IKQVCHK checks the catalog that PARM names against the VTOCs, and examines its clusters.
Result<jcl::StepOutcome> run_catalog_check(jcl::Step& step);
// IKQPRED estimates what COMPRESSED would save, for PARM='catalog/cluster'.
Result<jcl::StepOutcome> run_compression_prediction(jcl::Step& step);
// IKQVDU lists and scratches files in the VTOC of the disk on SYS000.
Result<jcl::StepOutcome> run_vtoc_maintenance(jcl::Step& step);
// LVTOC lists the VTOC of the disk on SYS004.
Result<jcl::StepOutcome> run_vtoc_listing(jcl::Step& step);
// IKQVEDA switches the trace of channel programs on and off.
Result<jcl::StepOutcome> run_trace_control(jcl::Step& step);

}  // namespace vse::utilities
