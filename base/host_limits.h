#pragma once

#include <cstdint>
#include <optional>

// What ulimit allows this process.
namespace vse {

// Makes a limit that is reached an Error of the work that reached it. Call it before any thread
// is started.
void prepare_for_host_limits();

// Nothing if there is no limit.
std::optional<std::uint64_t> file_bytes_limit();
std::optional<std::uint64_t> address_space_limit();

}  // namespace vse
