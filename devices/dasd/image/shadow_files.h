#pragma once

#include "base/file.h"

namespace vse::devices {

// The paths of the Hercules shadow files of the image `base`, oldest first. Those of
// FOLDER/NAME.EXT are NAME_1 to NAME_8, with any extension, in FOLDER or in FOLDER/shadow.
Result<std::vector<std::string>> find_shadow_files(FileSystem& files, const std::string& base);

}  // namespace vse::devices
