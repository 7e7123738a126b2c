#pragma once

#include "daemon/system/system.h"

namespace vse::daemon {

using Lines = std::vector<std::string>;

// Runs a command or a reply, and logs it on the console with its answer or Error. `user` is who
// entered it, if the system has named users.
Result<Lines> run_operator_command(System& system, std::string_view text,
                                   const std::string& user = "");

// What HELP says.
Lines operator_help();

// The commands of the spool. Each takes the operands, in upper case.
Result<Lines> pdisplay_command(System& system, const jcl::Operands& operands);
Result<Lines> prelease_command(System& system, const jcl::Operands& operands);
Result<Lines> phold_command(System& system, const jcl::Operands& operands);
Result<Lines> palter_command(System& system, const jcl::Operands& operands);
Result<Lines> pdelete_command(System& system, const jcl::Operands& operands);

// A line of PDISPLAY, and the heading above such lines.
std::string queue_heading(std::string_view queue);
std::string queue_line(const Job& job);
std::string queue_line(const Job& job, const Output& output);
std::string partition_line(System& system, const PartitionState& partition);

}  // namespace vse::daemon
