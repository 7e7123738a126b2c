#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>

#include "daemon/cli/options/command_line.h"

namespace vse::daemon {
namespace {

Result<> write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    if (written < 0 && errno == EPIPE) return Error{Fault::cancelled, ""};
    if (written < 0) return system_failure("cannot write to standard output");
    bytes.remove_prefix(written);
  }
  return {};
}

class HostTerminal final : public Terminal {
 public:
  // A closed pipe, as after `| head`, must not end the process before its volumes are closed.
  HostTerminal() { std::signal(SIGPIPE, SIG_IGN); }

  Result<std::string> read() override {
    std::string bytes(1 << 16, '\0');
    ssize_t got = 0;
    do {
      got = ::read(STDIN_FILENO, bytes.data(), bytes.size());
    } while (got < 0 && errno == EINTR);
    if (got < 0) return system_failure("cannot read standard input");
    bytes.resize(got);
    return bytes;
  }
  Result<> print(std::string_view bytes) override { return write_all(STDOUT_FILENO, bytes); }
  void note(std::string_view text) override { (void)write_all(STDERR_FILENO, text); }
  bool notes_reach_a_screen() const override { return ::isatty(STDERR_FILENO) != 0; }
};

}  // namespace

Terminal& host_terminal() {
  static HostTerminal terminal;
  return terminal;
}

}  // namespace vse::daemon
