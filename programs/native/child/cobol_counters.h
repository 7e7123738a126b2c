#pragma once

#include "programs/native/child/cobol.h"

// Short cuts for halfword and fullword integers, which programs count with all the time, and which
// GnuCOBOL would work on in decimal. Each gives false, having done nothing, in any other case.
namespace vse::host {

bool add_to_counter(cob_field* counter, const cob_field* amount, int sign);
// To an unsigned zoned integer.
bool move_counter(const cob_field* counter, cob_field* to);

}  // namespace vse::host
