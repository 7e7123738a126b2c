#pragma once

#include "daemon/cli/options/command.h"

namespace vse::daemon {

// The families of commands that work on image files, without a system.
std::vector<Command> volume_commands();
std::vector<Command> tape_commands();
std::vector<Command> excp_commands();

}  // namespace vse::daemon
