#pragma once

#include "access/vtoc/vtoc.h"

namespace vse::utilities {

// The files by name, each with its extents, and then the free space.
std::vector<std::string> vtoc_listing(const access::Vtoc& vtoc);

}  // namespace vse::utilities
