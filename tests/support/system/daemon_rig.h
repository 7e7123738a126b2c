#pragma once

#include <gmock/gmock.h>

#include "tests/support/system/child.h"

namespace vse::test {

using ::testing::HasSubstr;
using ::testing::Not;

// The real programs, in a real folder, with the system in its subfolder `sys`.
class DaemonRig : public ::testing::Test {
 protected:
  void TearDown() override;

  // Starts vsed on free ports, and waits until it is ready.
  // `before` is a shell command that runs first, such as ulimit.
  void start(const std::string& options = "", const std::string& before = ":");
  pid_t daemon_id() const { return daemon_->id(); }
  int stop(int signal);
  // Makes the system, and edits its vse.yaml with a script for sed.
  void configure(const std::string& script);

  // Makes its folder too.
  void write(const std::string& name, const std::string& content);
  // Both run a shell command with VSE_SYSTEM set. sh() fails the test unless the status is zero.
  std::string sh(const std::string& command);
  ShellOutcome try_sh(const std::string& command);
  // Sends the deck to the reader port, and returns the whole response.
  std::string send_deck(const std::string& deck) const;

  ScratchFolder folder_;
  unsigned reader_port_ = 0;
  unsigned console_port_ = 0;

 private:
  std::optional<Child> daemon_;
};

}  // namespace vse::test
