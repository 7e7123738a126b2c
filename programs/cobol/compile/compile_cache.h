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

// Looks up GnuCOBOL's earlier output in the user's cache, which all systems share. `input` is
// everything that the output depends on. Any thread or process may call. An unusable cache counts
// as empty.
std::optional<CompilerOutput> find_compiled(const std::string& input);
void keep_compiled(const std::string& input, const CompilerOutput& output);

}  // namespace vse::cobol
