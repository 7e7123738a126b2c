#include "daemon/network/http/answer_writer.h"

#include <algorithm>
#include <array>
#include <ctime>

#include "base/temporary_folder.h"
#include "daemon/network/http/http.h"

namespace vse::daemon {
namespace {

constexpr std::size_t held_bytes_max = 64 << 10;
constexpr unsigned no_content = 204;

// As in "Sun, 06 Nov 1994 08:49:37 GMT". The daemon never leaves the C locale.
std::string http_date() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  ::gmtime_r(&now, &parts);
  std::array<char, 40> text{};
  std::strftime(text.data(), text.size(), "%a, %d %b %Y %H:%M:%S GMT", &parts);
  return text.data();
}

http::response<http::empty_body> basic_head(unsigned status, std::string_view content_type,
                                            bool closes) {
  http::response<http::empty_body> head;
  head.result(status);
  head.set(http::field::date, http_date());
  if (status != no_content) head.set(http::field::content_type, std::string(content_type));
  head.keep_alive(!closes);
  return head;
}

}  // namespace

std::string http_refusal(const std::string& why) {
  const std::string body = error_json(why) + '\n';
  auto head = basic_head(503, "application/json", true);
  head.content_length(body.size());
  return serialize_head(head) + body;
}

bool AnswerWriter::takes_trailers() const {
  return request_.head.version >= 11 && !is_head_request() &&
         std::ranges::count(request_.head.list("TE"), "TRAILERS") != 0;
}

// Another request can follow only one that was read to its end.
http::response<http::empty_body> AnswerWriter::make_head(unsigned status,
                                                         std::string_view content_type) {
  closes_ = closes_ || !request_.is_done() || request_.head.version < 11 || !request_.keep_alive();
  sent_status_ = status != 0 ? status : 200;
  auto head = basic_head(sent_status_, content_type, closes_);
  if (!response_.allow.empty()) head.set(http::field::allow, response_.allow);
  return head;
}

Result<> AnswerWriter::write(std::string_view bytes) {
  held_ += bytes;
  if (held_.size() < held_bytes_max) return {};
  if (!is_head_request()) return request_.head.version >= 11 ? flush() : move_to_file();
  has_stopped_handler_ = true;
  return Error{Fault::cancelled, "the answer to HEAD has no body"};
}

Result<> AnswerWriter::flush() {
  if (held_.empty() || request_.head.version < 11 || is_head_request()) return {};
  if (sent_status_ == 0) {
    auto head = make_head(response_.status, response_.content_type);
    head.chunked(true);
    if (takes_trailers()) head.set(http::field::trailer, error_trailer);
    TRY(connection_.write(serialize_head(head)));
  }
  return connection_.write(serialize_chunk(std::exchange(held_, {})));
}

Result<> AnswerWriter::move_to_file() {
  if (!file_) {
    // The open file outlives its folder, so a crash leaves nothing behind.
    const TemporaryFolder folder = TRY(TemporaryFolder::make("vsed-answer"));
    file_ = TRY(host_files(Durability::scratch).open(folder / "body", OpenMode::create));
  }
  TRY(file_->write(file_bytes_, bytes_of(held_)));
  file_bytes_ += std::exchange(held_, {}).size();
  return {};
}

Result<> AnswerWriter::finish() {
  if (sent_status_ != 0) {
    TRY(flush());
    return connection_.write(serialize_last_chunk());
  }
  auto head = make_head(response_.status, response_.content_type);
  // For HEAD, a handler may have been stopped or have left the body out.
  const bool knows_length = !is_head_request() || (!has_stopped_handler_ && !held_.empty());
  if (knows_length && sent_status_ != no_content) head.content_length(file_bytes_ + held_.size());
  if (is_head_request()) held_.clear();
  return connection_.write(serialize_head(head));
}

Result<bool> AnswerWriter::send_more() {
  if (file_bytes_sent_ == file_bytes_) {
    TRY(connection_.write(std::exchange(held_, {})));
    return false;
  }
  ByteVector piece(std::min<std::uint64_t>(file_bytes_ - file_bytes_sent_, held_bytes_max));
  TRY(file_->read(file_bytes_sent_, piece));
  file_bytes_sent_ += piece.size();
  TRY(connection_.write(chars_of(piece)));
  return true;
}

Result<> AnswerWriter::finish_with_error(unsigned status, std::string_view detail) {
  // A client that reads trailers gets all that came before the failure, however little.
  if (sent_status_ != 0 || takes_trailers()) TRY(flush());
  if (sent_status_ != 0) {
    closes_ = true;
    if (!takes_trailers()) return {};
    http::fields trailers;
    trailers.set(error_trailer, error_json(detail));
    return connection_.write(serialize_last_chunk(trailers));
  }
  file_bytes_ = 0;
  held_ = error_json(detail) + '\n';
  auto head = make_head(status, "application/json");
  head.content_length(held_.size());
  if (is_head_request()) held_.clear();
  return connection_.write(serialize_head(head));
}

}  // namespace vse::daemon
