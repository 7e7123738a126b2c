#pragma once

#include <string>
#include <vector>

#include "base/byte_flow.h"

// Several host files in one request's body. Each is a line "LENGTH NAME", and then that many bytes.
namespace vse::daemon {

constexpr std::size_t bundle_bytes_max = 512 << 20;

struct BundledFile {
  std::string name;
  std::string content;
};

std::string bundle_entry(const BundledFile& file);
// Calls `take` for each file in turn.
Result<> read_bundle(const ByteSource& source, const std::function<Result<>(BundledFile)>& take);

}  // namespace vse::daemon
