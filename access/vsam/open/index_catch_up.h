#pragma once

#include <functional>

#include "access/vsam/views/alternate_index.h"

namespace vse::vsam {

// Makes an alternate index agree with a base whose records others may have changed. It reads both
// whole, and needs eight bytes of memory a record. See ExitSite for `release_buffers`.
Result<> catch_up(OpenCluster& index, OpenCluster& base,
                  const std::function<Result<>()>& release_buffers);

}  // namespace vse::vsam
