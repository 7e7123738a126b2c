#pragma once

#include <string>

#include "tests/support/scratch_folder.h"

namespace vse::test {

struct ShellOutcome {
  int status = 0;
  std::string output;  // standard output and standard error
};

// Runs `command` in `folder`, with nothing to read and with vse and vsed on the path.
ShellOutcome run_shell(const ScratchFolder& folder, const std::string& command);
// The output; any status but zero fails the test.
std::string output_of(const ScratchFolder& folder, const std::string& command);
// The same, for Hercules' tools at work on a compressed image. About one such run in a thousand
// crashes as it closes the image, so one that a signal ends is repeated.
std::string output_of_cckd_tool(const ScratchFolder& folder, const std::string& command);

}  // namespace vse::test
