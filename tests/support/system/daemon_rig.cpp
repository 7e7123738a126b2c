#include "tests/support/system/daemon_rig.h"

#include <csignal>

#include "base/file.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "tests/support/results.h"

namespace vse::test {

// A sanitizer's finding in the daemon shows in its exit status.
void DaemonRig::TearDown() {
  if (daemon_) {
    EXPECT_EQ(stop(SIGTERM), 0) << sh("tail -n 60 vsed.log");
  }
}

void DaemonRig::start(const std::string& options, const std::string& before) {
  daemon_.emplace(
      folder_,
      fmt::format(
          "sh -c '{}; exec vsed --system sys --reader-port 0 --console-port 0 {}' 2>>vsed.log",
          before, options));
  const std::string line = daemon_->io().read_line();
  if (!line.starts_with("vsed ready")) throw std::runtime_error(sh("cat vsed.log"));
  const auto port_in = [](std::string_view word) {
    return narrow<unsigned>(parse_number(word.substr(word.rfind(':') + 1)).value());
  };
  reader_port_ = port_in(split(line, ' ').at(3));
  console_port_ = port_in(split(line, ' ').at(5));
}

int DaemonRig::stop(int signal) {
  const int status = daemon_->stop(signal);
  daemon_.reset();
  return status;
}

void DaemonRig::configure(const std::string& script) {
  sh("vse init && sed -i '" + script + "' sys/vse.yaml");
}

void DaemonRig::write(const std::string& name, const std::string& content) {
  must(write_bytes(folder_ / name, content));
}

std::string DaemonRig::sh(const std::string& command) {
  return output_of(folder_, "export VSE_SYSTEM=sys; " + command);
}

ShellOutcome DaemonRig::try_sh(const std::string& command) {
  return run_shell(folder_, "export VSE_SYSTEM=sys; " + command);
}

std::string DaemonRig::send_deck(const std::string& deck) const {
  Peer reader = Peer::connect(reader_port_);
  reader.send(deck);
  reader.end_sending();
  return reader.read_to_end();
}

}  // namespace vse::test
