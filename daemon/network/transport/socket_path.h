#pragma once

#include <string>

#include "base/descriptor.h"
#include "base/result.h"

namespace vse::daemon {

// A path that reaches the Unix socket `name` in `folder`, however long the folder's own path is.
// It is valid for as long as `keep_open` is.
Result<std::string> socket_path(const std::string& folder, const std::string& name,
                                Descriptor& keep_open);

}  // namespace vse::daemon
