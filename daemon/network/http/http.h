#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "daemon/network/transport/client_socket.h"
#include "daemon/network/transport/session.h"
#include "daemon/system/request/request.h"

// HTTP/1.1, by RFC 9110 and RFC 9112.
namespace vse::daemon {

// Answers the requests of one connection, in order. Before a client that waits for 100 Continue
// gets it, `check` may refuse the request by its method and target.
std::unique_ptr<Session> open_http_session(Connection& connection, Handler check, Handler handler);
// A whole 503 answer, for a client whose request is not read.
std::string http_refusal(const std::string& why);

// Sends the request, and gives the answer's body to `sink`. A refusal comes back as its Error.
// The socket serves one call.
Result<> call_http(ClientSocket& socket, const Request& request, const ByteSink& sink);

// Whether a stream that begins with `start` comes from a browser or the like.
bool opens_like_http(std::string_view start);

}  // namespace vse::daemon
