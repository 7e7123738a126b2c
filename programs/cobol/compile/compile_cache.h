#pragma once

#include <optional>

#include "base/bytes.h"
#include "base/result.h"

namespace vse::cobol {

struct CompilerOutput {
  std::string messages;
  ByteVector image;  // empty if it failed

  auto fields() { return std::tie(messages, image); }
};

// What GnuCOBOL has made for this user before, on any system. `input` is all that its output
// depends on. Any thread or process may call; a cache that cannot be used is just empty.
std::optional<CompilerOutput> find_compiled(const std::string& input);
void keep_compiled(const std::string& input, const CompilerOutput& output);

}  // namespace vse::cobol
