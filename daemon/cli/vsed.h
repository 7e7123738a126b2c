#pragma once

#include "daemon/cli/options/command_line.h"

namespace vse::daemon {

Command vsed_command();
int vsed_main(const Arguments& arguments);

}  // namespace vse::daemon
