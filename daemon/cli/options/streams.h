#pragma once

#include "base/byte_flow.h"
#include "daemon/cli/options/command.h"

namespace vse::daemon {

struct Input {
  ByteSource source;
  std::uint64_t bytes = 0;  // zero if it is not known
};

// A file or a pipe, or with - standard input.
Result<Input> open_input(Terminal& terminal, const std::string& name);

ByteSink standard_output(Terminal& terminal);

}  // namespace vse::daemon
