#pragma once

#include "daemon/network/http/message.h"

namespace vse::daemon {

// These check a request's head. An Error's condition is the http::status that answers it, and its
// text quotes nothing from the request.

// After an Error here, the end of the request is unknown, so the connection must be closed.
Result<> check_framing(const HttpHead& head);
// Gives the target's path and query, whether or not it came with a scheme and a host.
Result<std::string> check_semantics(const HttpHead& head);

bool expects_continue(const HttpHead& head);

}  // namespace vse::daemon
