#include "daemon/network/http/message.h"

#include <boost/beast/core/buffer_traits.hpp>
#include <boost/beast/http/chunk_encode.hpp>
#include <boost/beast/http/serializer.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "base/text.h"

namespace vse::daemon {
namespace {

constexpr std::uint32_t head_bytes_max = 64 << 10;
constexpr std::size_t error_bytes_max = 16 << 10;
constexpr std::string_view shortest_chunked_body = "0\r\n\r\n";

template <bool is_request>
std::string head_text(http::message<is_request, http::empty_body>& message) {
  http::serializer<is_request, http::empty_body> serializer(message);
  serializer.split(true);
  std::string text;
  for (boost::beast::error_code error; !error && !serializer.is_header_done();) {
    serializer.next(error, [&](boost::beast::error_code&, const auto& buffers) {
      text += boost::beast::buffers_to_string(buffers);
      serializer.consume(boost::beast::buffer_bytes(buffers));
    });
  }
  return text;
}

}  // namespace

std::vector<std::string> HttpHead::list(std::string_view name) const {
  std::vector<std::string> members;
  const auto [first, last] = fields.equal_range(name);
  for (auto field = first; field != last; ++field) {
    for (const std::string_view member : split(field->second, ',')) {
      if (!trim(member).empty()) members.push_back(upper(trim(member)));
    }
  }
  return members;
}

template <bool is_request>
HttpParser<is_request>::HttpParser() {
  this->body_limit(boost::none);
  this->header_limit(head_bytes_max);
}

template <bool is_request>
Result<> HttpParser<is_request>::parse(std::string& input) {
  const bool had_head = this->is_header_done();
  std::string_view rest = input;
  ErrorCode error;
  while (!error && !rest.empty() && !this->is_done() && this->is_header_done() == had_head) {
    // Beast asserts if it is given only part of an empty chunked body.
    if (had_head && this->chunked() && !has_chunk_ && rest.size() < shortest_chunked_body.size())
      break;
    rest.remove_prefix(this->put(boost::asio::buffer(rest.data(), rest.size()), error));
  }
  if (!had_head) head_bytes_ += input.size() - rest.size();
  input.erase(0, input.size() - rest.size());

  // Beast's own limit holds only for a head that arrives in one piece, and not for trailers.
  const std::size_t waiting_bytes = error == http::error::need_more ? input.size() : 0;
  if (error == http::error::header_limit ||
      (had_head ? 0 : head_bytes_) + waiting_bytes > head_bytes_max) {
    const auto status = had_head              ? http::status::bad_request
                        : head.method.empty() ? http::status::uri_too_long
                                              : http::status::request_header_fields_too_large;
    return fail(Fault::bad_request, status, "an HTTP head has {} bytes at most", head_bytes_max);
  }
  if (!error || error == http::error::need_more) return {};
  return fail(Fault::bad_request, http::status::bad_request, "this is not HTTP/1.1: {}",
              error.message());
}

template <bool is_request>
void HttpParser<is_request>::on_request_impl(http::verb, Text method, Text target, int version,
                                             ErrorCode&) {
  head.method = std::string(method);
  head.target = std::string(target);
  head.version = version;
}

template <bool is_request>
void HttpParser<is_request>::on_response_impl(int status, Text, int version, ErrorCode&) {
  head.status = status;
  head.version = version;
}

template <bool is_request>
void HttpParser<is_request>::on_field_impl(http::field, Text name, Text value, ErrorCode&) {
  (this->is_header_done() ? trailers : head.fields)
      .emplace(upper(std::string(name)), std::string(value));
}

template <bool is_request>
std::size_t HttpParser<is_request>::on_body_impl(Text piece, ErrorCode&) {
  body.append(piece.data(), piece.size());
  return piece.size();
}

template class HttpParser<true>;
template class HttpParser<false>;

std::string serialize_head(http::request<http::empty_body>& message) { return head_text(message); }
std::string serialize_head(http::response<http::empty_body>& message) { return head_text(message); }

std::string serialize_chunk(std::string_view bytes) {
  return boost::beast::buffers_to_string(
      http::make_chunk(boost::asio::const_buffer(bytes.data(), bytes.size())));
}

std::string serialize_last_chunk(const http::fields& trailers) {
  return boost::beast::buffers_to_string(http::make_chunk_last(trailers));
}

std::string error_json(std::string_view detail) {
  std::string text;
  for (const std::string_view line : split(detail.substr(0, error_bytes_max), '\n')) {
    text += (text.empty() ? "" : "\n") + printable(line);
  }
  return serialize(boost::json::object{{"error", text}});
}

Error error_from_json(std::string_view text) {
  boost::system::error_code ignored;
  const boost::json::value answer = boost::json::parse(text, ignored);
  const auto* detail = answer.is_object() ? answer.get_object().if_contains("error") : nullptr;
  if (detail != nullptr && detail->is_string())
    return {Fault::bad_request, std::string(detail->get_string())};
  return fail(Fault::host_io, "the daemon's answer makes no sense: {}", text.substr(0, 200));
}

}  // namespace vse::daemon
