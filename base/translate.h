#pragma once

#include <array>

#include "base/bytes.h"

namespace vse {

// Translates like the S/390 instruction TR, but into `to`, which is at least as long as `from`.
void translate(const std::array<std::uint8_t, 256>& table, Bytes from, Buffer to);

}  // namespace vse
