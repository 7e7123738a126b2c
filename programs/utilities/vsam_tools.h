#pragma once

#include "jcl/step/step.h"

// The companions of IDCAMS.
namespace vse::utilities {

// IKQVCHK checks the catalog that PARM names against the VTOCs, and examines its clusters.
Result<StepOutcome> run_catalog_check(Step& step);
// IKQPRED estimates what COMPRESSED would save, for PARM='catalog/cluster'.
Result<StepOutcome> run_compression_prediction(Step& step);
// IKQVDU lists and scratches files in the VTOC of the disk on SYS000.
Result<StepOutcome> run_vtoc_maintenance(Step& step);
// LVTOC lists the VTOC of the disk on SYS004.
Result<StepOutcome> run_vtoc_listing(Step& step);
// IKQVEDA switches the trace of channel programs on and off.
Result<StepOutcome> run_trace_control(Step& step);

}  // namespace vse::utilities
