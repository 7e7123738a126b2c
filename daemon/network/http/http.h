#pragma once

#include "daemon/network/transport/stream.h"
#include "daemon/system/request/request.h"

namespace vse::daemon {

// Answers one HTTP/1.1 request. Both bodies stream. An Error after the answer has begun goes into
// the trailer Vse-Error if the request says `TE: trailers`; otherwise the answer is cut short.
void serve_http(Stream& stream, const Handler& handler);
// Answers 503 without reading the request.
void refuse_http(Stream& stream, const std::string& why);

// Sends the request, and gives the answer's body to `sink`. A refusal comes back as its Error.
Result<> call_http(Stream& stream, const Request& request, const ByteSink& sink);

// Whether a stream that begins with `start` comes from a browser or the like.
bool opens_like_http(std::string_view start);

}  // namespace vse::daemon
