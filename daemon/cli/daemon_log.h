#pragma once

#include <memory>
#include <vector>

#include "daemon/cli/options/command.h"
#include "daemon/system/partition/console.h"

namespace vse::daemon {

// Sends the lines of base/log.h to standard error or to rotating files, for as long as it lives.
// A thread of its own writes them. If that falls behind, the oldest lines are dropped.
class DiagnosticLog {
 public:
  // --log-level, --log-file and those for rotation.
  static std::vector<Option> options();
  static Result<std::unique_ptr<DiagnosticLog>> open(const Invocation& invocation);
  // Waits until every line is written.
  virtual ~DiagnosticLog() = default;
};

// Copies the console's lines to standard error until the console is closed.
void copy_console(Console& console, Terminal& terminal);

}  // namespace vse::daemon
