#pragma once

#include "access/vsam/open/acb.h"

namespace vse::cobol {

// How many more records, in rising key order, surely fit in the space that the KSDS has now. The
// caller has it to itself, and it has no alternate index.
std::uint32_t load_credit(const vsam::Acb& acb);

}  // namespace vse::cobol
