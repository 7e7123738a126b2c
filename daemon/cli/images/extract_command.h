#pragma once

#include "daemon/cli/options/command.h"

namespace vse::daemon {

Command tape_extract_command();

}  // namespace vse::daemon
