#pragma once

namespace vse::daemon {

// Salvage adds this key to the queue file. The next start removes it, and holds all waiting jobs in
// the same write.
constexpr const char* salvaged_key = "salvaged";

}  // namespace vse::daemon
