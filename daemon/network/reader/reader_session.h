#pragma once

#include <memory>

#include "daemon/network/transport/session.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// One connection to the card reader. Each job is queued as its last card arrives. Once the client
// has ended its side, it gets the listings.
std::unique_ptr<Session> open_reader_session(System& system, Connection& connection);

}  // namespace vse::daemon
