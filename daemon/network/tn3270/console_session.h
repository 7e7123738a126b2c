#pragma once

#include "daemon/network/transport/stream.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// One 3270 console, until it disconnects.
void serve_console(System& system, Stream& stream);

}  // namespace vse::daemon
