#pragma once

#include "base/file.h"

namespace vse::daemon {

// Looks for damage in the journal and the spool's queue file of a stopped system, and says what it
// finds, in lines for the user. With `repairs`, it also drops the damaged parts, after it has
// copied each such file, and then lets the system recover.
Result<std::vector<std::string>> salvage_system(FileSystem& files, const std::string& folder,
                                                bool repairs);

}  // namespace vse::daemon
