#pragma once

#include "conf/site.h"
#include "jcl/step/step.h"

namespace vse::daemon {

// Writes what the site says that the program would have written, and says so in the listing.
Result<jcl::StepOutcome> run_stand_in(jcl::Step& step, const std::string& name,
                                      const conf::StandIn& stand_in);

}  // namespace vse::daemon
