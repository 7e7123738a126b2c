#pragma once

#include <string>
#include <vector>

#include "daemon/cli/options/command.h"

// A command's row of the table, handed to Boost.Program_options.
namespace vse::daemon {

using Arguments = std::vector<std::string>;

// Checks the arguments, and puts them into `invocation`. With --help, only their syntax is checked.
Result<> parse_arguments(const Command& command, const Arguments& arguments,
                         Invocation& invocation);

// The list of options that --help shows.
std::string describe_options(const Command& command);

}  // namespace vse::daemon
