#pragma once

#include "daemon/cli/options/command.h"

namespace vse::daemon {

// The families of commands that work on a system.
std::vector<Command> job_commands();
std::vector<Command> system_commands();
std::vector<Command> salvage_commands();
std::vector<Command> record_commands();
std::vector<Command> map_commands();
std::vector<Command> catalog_commands();
std::vector<Command> console_commands();
std::vector<Command> redirect_commands();
std::vector<Command> compile_commands();

}  // namespace vse::daemon
