#pragma once

#include "base/file.h"

namespace vse::devices {

// The paths of the Hercules shadow files of the image `base`, oldest first. Those of NAME.EXT are
// NAME_1 or NAME1, up to 8, with any extension. They lie beside it, or in a folder `shadow` or
// `shadows` that lies beside it or beside its folder.
Result<std::vector<std::string>> find_shadow_files(FileSystem& files, const std::string& base);

}  // namespace vse::devices
