#pragma once

#include <memory>
#include <string>

#include "base/file.h"
#include "daemon/network/http/message.h"
#include "daemon/network/transport/session.h"
#include "daemon/system/request/request.h"

namespace vse::daemon {

// Frames one answer, so that a client can always tell a whole one from one that failed midway.
// - A short answer is held until it is complete, and sent with its length.
// - A long or slow answer is sent in chunks. After a failure, the last chunk is left out, or
//   carries the error if the client asked for trailers.
// - HTTP/1.0 has no chunks, so there a long answer is held too, in a temporary file.
class AnswerWriter {
 public:
  AnswerWriter(Connection& connection, const HttpParser<true>& request, const Response& response)
      : connection_(connection), request_(request), response_(response) {}

  Result<> write(std::string_view bytes);
  // Sends what is held, if the client can take chunks. Call it before a wait.
  Result<> flush();
  // One of these ends the answer.
  Result<> finish();
  Result<> finish_with_error(unsigned status, std::string_view detail);
  // After finish(), sends the next piece of a temporary file. False once nothing is left.
  Result<bool> send_more();

  void close_afterwards() { closes_ = true; }
  bool closes() const { return closes_; }
  // A HEAD request needed no more of the body, so write() stopped the handler with an Error.
  bool has_stopped_handler() const { return has_stopped_handler_; }
  unsigned status() const { return sent_status_; }

 private:
  bool is_head_request() const { return request_.head.method == "HEAD"; }
  bool takes_trailers() const;
  http::response<http::empty_body> make_head(unsigned status, std::string_view content_type);
  Result<> move_to_file();

  Connection& connection_;
  const HttpParser<true>& request_;
  const Response& response_;
  std::string held_;
  unsigned sent_status_ = 0;  // zero until the head is sent
  bool closes_ = false;
  bool has_stopped_handler_ = false;

  std::unique_ptr<File> file_;
  std::uint64_t file_bytes_ = 0;
  std::uint64_t file_bytes_sent_ = 0;
};

}  // namespace vse::daemon
