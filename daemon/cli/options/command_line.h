#pragma once

#include <memory>

#include "daemon/cli/options/command.h"
#include "daemon/cli/options/option_parser.h"

namespace vse::daemon {

// Every command of `vse`, in the order that --help lists them.
std::vector<Command> vse_commands();

// `vse manual` and `vse completion`.
std::vector<Command> manual_commands();

// Runs `vse ARGUMENTS...`.
ExitStatus run_vse(const Arguments& arguments, Terminal& terminal);
// Runs one command of `program`; `arguments` are those that follow the command's name.
ExitStatus run_command(std::string_view program, const Command& command, const Arguments& arguments,
                       Terminal& terminal);

Terminal& host_terminal();
int vse_main(const Arguments& arguments);

}  // namespace vse::daemon
