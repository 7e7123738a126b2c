#include "tests/support/shell.h"

#include <fmt/core.h>
#include <sys/wait.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "base/file.h"

namespace vse::test {

ShellOutcome run_shell(const ScratchFolder& folder, const std::string& command) {
  const std::string script = fmt::format("cd '{}' && PATH='{}':$PATH && {{ {}\n}} 2>&1 </dev/null",
                                         folder.path(), VSED_BIN_DIR, command);
  std::FILE* pipe = ::popen(script.c_str(), "re");
  if (pipe == nullptr) throw std::runtime_error("cannot run " + command);
  ShellOutcome outcome;
  std::array<char, 4096> piece{};
  while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), pipe)) {
    outcome.output.append(piece.data(), count);
  }
  const int status = ::pclose(pipe);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return outcome;
}

std::string output_of(const ScratchFolder& folder, const std::string& command) {
  ShellOutcome outcome = run_shell(folder, command);
  if (outcome.status == 0) return std::move(outcome.output);
  throw std::runtime_error(
      fmt::format("`{}` ended with status {}:\n{}", command, outcome.status, outcome.output));
}

std::string output_of_cckd_tool(const ScratchFolder& folder, const std::string& command) {
  constexpr int signalled_status = 128;
  for (int repeats = 0; repeats < 3; ++repeats) {
    ShellOutcome outcome = run_shell(folder, command);
    if (outcome.status == 0) return std::move(outcome.output);
    if (outcome.status > 0 && outcome.status < signalled_status) break;
  }
  return output_of(folder, command);
}

}  // namespace vse::test
