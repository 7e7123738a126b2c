#include "base/text.h"
#include "daemon/network/http/http.h"
#include "daemon/network/http/message.h"

namespace vse::daemon {
namespace {

// A daemon that refuses a request stops reading it. So a failed write is no Error here: the
// answer says why.
Result<> send_request(ClientSocket& socket, const Request& request) {
  http::request<http::empty_body> head;
  head.method_string(request.method);
  head.target(request.target());
  head.set(http::field::host, "vsed");
  head.set(http::field::te, "trailers");
  head.set(http::field::connection, "TE, close");
  head.chunked(static_cast<bool>(request.body));
  Result<> sent = socket.write(serialize_head(head));
  for (bool more = static_cast<bool>(request.body); more && sent;) {
    const std::string piece = TRY(request.body());
    more = !piece.empty();
    sent = socket.write(more ? serialize_chunk(piece) : serialize_last_chunk());
  }
  return {};
}

}  // namespace

Result<> call_http(ClientSocket& socket, const Request& request, const ByteSink& sink) {
  TRY(send_request(socket, request));
  HttpParser<false> answer;
  for (std::string unparsed; !answer.is_done();) {
    const std::size_t before = unparsed.size();
    TRY(answer.parse(unparsed));
    if (answer.head.status < 300 && !answer.body.empty()) TRY(sink(std::exchange(answer.body, {})));
    if (unparsed.size() < before) continue;
    const std::string more = TRY(socket.read());
    if (more.empty()) return fail(Fault::host_io, "the daemon ended the connection too early");
    unparsed += more;
  }
  if (answer.head.status >= 300) return error_from_json(answer.body);
  const auto failure = answer.trailers.find(upper(error_trailer));
  return failure == answer.trailers.end() ? Result<>{} : error_from_json(failure->second);
}

}  // namespace vse::daemon
