#include "daemon/network/http/http.h"
#include "tests/fuzz/target.h"
#include "tests/support/scripted_connection.h"

namespace vse::fuzz {
namespace {

std::vector<std::string> example_requests() {
  return {
      "GET http://vse/v1/jobs/1?wait=%31 HTTP/1.1\r\nHost: [::1]:80\r\nTE: trailers\r\n\r\n",
      "PUT /v1/files/A HTTP/1.0\r\nContent-Length: 5\r\n\r\nHELLO",
      "POST /v1/jobs HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nTransfer-Encoding: chunked\r\n"
      "\r\n2;x=\"y\"\r\nAB\r\n1\r\nC\r\n0\r\nNote: z\r\n\r\nHEAD / HTTP/1.1\r\nHost: a\r\n\r\n",
      "POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n"};
}

bool read_requests(const std::string& input) {
  bool is_accepted = true;
  for (const std::size_t piece_bytes : {1, 7, 1 << 16}) {
    test::ScriptedConnection connection(input, piece_bytes);
    const auto session = daemon::open_http_session(
        connection, [](daemon::Request&, daemon::Response&) { return Result<>{}; },
        [](daemon::Request& request, daemon::Response& response) -> Result<> {
          return response.write(std::to_string(TRY(read_until_past(request.body, 1 << 20)).size()));
        });
    const std::string answers = connection.run(*session);
    require(answers.empty() || answers.starts_with("HTTP/1.1 "), "an answer has a status line");
    is_accepted =
        is_accepted && !answers.empty() && answers.find("{\"error\"") == std::string::npos;
  }
  return is_accepted;
}

const bool http_entered = enter({"http", example_requests, read_requests});

}  // namespace
}  // namespace vse::fuzz
