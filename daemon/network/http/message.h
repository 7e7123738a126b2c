#pragma once

#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/http/basic_parser.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/message.hpp>
#include <boost/beast/http/status.hpp>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "base/result.h"

// Beast's parser and serializer, on strings. Only this folder includes this header.
namespace vse::daemon {

namespace http = boost::beast::http;

// Values by the field's name in capitals.
using HttpFields = std::multimap<std::string, std::string, std::less<>>;

struct HttpHead {
  std::string method;
  std::string target;
  int status = 0;
  int version = 11;  // or 10
  HttpFields fields;

  // The members of a field that is a list, from all of its lines, in capitals.
  std::vector<std::string> list(std::string_view name) const;
};

// Parses one request or one response as its bytes arrive.
template <bool is_request>
class HttpParser final : public http::basic_parser<is_request> {
 public:
  HttpParser();
  // Removes what it can use from the front of `input`. It stops after the head, and after the
  // message. An Error's condition is the http::status that answers it.
  Result<> parse(std::string& input);

  HttpHead head;
  std::string body;  // the caller takes from it
  HttpFields trailers;

 private:
  using Text = boost::beast::string_view;
  using ErrorCode = boost::beast::error_code;

  void on_request_impl(http::verb, Text method, Text target, int version, ErrorCode&) override;
  void on_response_impl(int status, Text, int version, ErrorCode&) override;
  void on_field_impl(http::field, Text name, Text value, ErrorCode&) override;
  void on_header_impl(ErrorCode&) override {}
  void on_body_init_impl(const boost::optional<std::uint64_t>&, ErrorCode&) override {}
  std::size_t on_body_impl(Text piece, ErrorCode&) override;
  void on_chunk_header_impl(std::uint64_t, Text, ErrorCode&) override { has_chunk_ = true; }
  std::size_t on_chunk_body_impl(std::uint64_t, Text piece, ErrorCode& error) override {
    return on_body_impl(piece, error);
  }
  void on_finish_impl(ErrorCode&) override {}

  std::size_t head_bytes_ = 0;
  bool has_chunk_ = false;
};

extern template class HttpParser<true>;
extern template class HttpParser<false>;

// The start line and the fields.
std::string serialize_head(http::request<http::empty_body>& message);
std::string serialize_head(http::response<http::empty_body>& message);
// `bytes` is not empty.
std::string serialize_chunk(std::string_view bytes);
std::string serialize_last_chunk(const http::fields& trailers = {});

// Where an error goes that comes after the answer has begun.
constexpr const char* error_trailer = "Vse-Error";
// {"error": "..."}, on one line.
std::string error_json(std::string_view detail);
Error error_from_json(std::string_view text);

}  // namespace vse::daemon
