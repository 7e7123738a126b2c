#pragma once

#include "daemon/network/transport/stream.h"
#include "daemon/system/system.h"

namespace vse::daemon {

// One connection to the card reader. Each job is queued as its last card arrives. Once the client
// has ended its side, it gets the listings.
void serve_reader(System& system, Stream& stream);

}  // namespace vse::daemon
