#pragma once

#include <memory>

#include "daemon/network/transport/session.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// One 3270 console, until it disconnects.
std::unique_ptr<Session> open_console_session(System& system, Connection& connection);

}  // namespace vse::daemon
