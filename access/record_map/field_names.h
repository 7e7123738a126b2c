#pragma once

#include <span>

#include "base/result.h"

namespace vse::maps {

// Ignores case.
bool same_name(std::string_view left, std::string_view right);
// Whether NAME or GROUP.NAME means the last of `path`, which lists its groups first.
bool names_path(std::string_view name, std::span<const std::string_view> path);
// The Error for a name that matches `count` fields instead of exactly one.
Error no_single_field(std::string_view name, std::size_t count);

}  // namespace vse::maps
