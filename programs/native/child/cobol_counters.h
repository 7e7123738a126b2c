#pragma once

#include "programs/native/child/cobol.h"

// Fast paths for halfword and fullword integers, which programs use constantly as counters and
// which GnuCOBOL would handle in decimal. For other fields each returns false and does nothing.
namespace vse::host {

bool add_to_counter(cob_field* counter, const cob_field* amount, int sign);
// To an unsigned zoned integer.
bool move_counter(const cob_field* counter, cob_field* to);

}  // namespace vse::host
