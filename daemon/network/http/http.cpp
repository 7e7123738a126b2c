#include "daemon/network/http/http.h"

#include <boost/beast/http/basic_parser.hpp>
#include <boost/beast/http/status.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "base/text.h"

namespace vse::daemon {
namespace {

namespace http = boost::beast::http;
using boost::beast::error_code;
using BeastText = boost::beast::string_view;

constexpr std::uint32_t header_bytes_max = 1 << 16;
constexpr std::size_t small_answer_bytes = 1 << 14;

// Reads a request or a response from a stream, the body piece by piece.
template <bool is_request>
class Incoming final : public http::basic_parser<is_request> {
 public:
  explicit Incoming(Stream& stream) : stream_(stream) {
    this->body_limit(UINT64_MAX);
    this->header_limit(header_bytes_max);
  }

  Result<> read_header() {
    while (!this->is_header_done()) TRY(advance());
    return {};
  }
  Result<std::string> read_body() {
    while (body_.empty() && !this->is_done()) TRY(advance());
    return std::exchange(body_, {});
  }

  std::string method;
  std::string target;
  int version = 0;
  int status = 0;
  std::map<std::string, std::string> fields;  // by their names in capitals, trailers too

 private:
  Result<> advance() {
    error_code error = http::error::need_more;
    if (used_ < unparsed_.size()) {
      used_ +=
          this->put(boost::asio::buffer(unparsed_.data() + used_, unparsed_.size() - used_), error);
    }
    if (error == http::error::need_more && unparsed_.size() - used_ <= header_bytes_max) {
      const std::string more = TRY(stream_.read());
      if (more.empty()) {
        return fail(Fault::host_io, "the {} ended the connection too early",
                    is_request ? "client" : "daemon");
      }
      unparsed_.erase(0, std::exchange(used_, 0)) += more;
    } else if (error) {
      return fail(Fault::bad_request, "this is not HTTP/1.1: {}", error.message());
    }
    return {};
  }

  void on_request_impl(http::verb, BeastText verb, BeastText path, int number,
                       error_code&) override {
    method = std::string(verb);
    target = std::string(path);
    version = number;
  }
  void on_response_impl(int code, BeastText, int, error_code&) override { status = code; }
  void on_field_impl(http::field, BeastText name, BeastText value, error_code&) override {
    fields[upper(std::string(name))] = std::string(value);
  }
  void on_header_impl(error_code&) override {}
  void on_body_init_impl(const boost::optional<std::uint64_t>&, error_code&) override {}
  std::size_t on_body_impl(BeastText piece, error_code&) override {
    body_.append(piece.data(), piece.size());
    return piece.size();
  }
  void on_chunk_header_impl(std::uint64_t, BeastText, error_code&) override {}
  std::size_t on_chunk_body_impl(std::uint64_t, BeastText piece, error_code& error) override {
    return on_body_impl(piece, error);
  }
  void on_finish_impl(error_code&) override {}

  Stream& stream_;
  std::string unparsed_;
  std::size_t used_ = 0;
  std::string body_;
};

std::string chunk_of(std::string_view bytes) {
  return fmt::format("{:x}\r\n{}\r\n", bytes.size(), bytes);
}

std::string answer_head(unsigned status, std::string_view content_type, std::string_view framing) {
  return fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: close\r\n{}\r\n", status,
                     std::string(http::obsolete_reason(http::int_to_status(status))), content_type,
                     framing);
}

std::string error_json(std::string_view detail) {
  std::string text;
  for (const std::string_view line : split(detail.substr(0, small_answer_bytes), '\n')) {
    text += (text.empty() ? "" : "\n") + printable(line);
  }
  return serialize(boost::json::object{{"error", text}});
}

Error error_in(std::string_view json_text) {
  error_code ignored;
  const boost::json::value answer = boost::json::parse(json_text, ignored);
  const auto* text = answer.is_object() ? answer.get_object().if_contains("error") : nullptr;
  if (text != nullptr && text->is_string())
    return {Fault::bad_request, std::string(text->get_string())};
  return fail(Fault::host_io, "the daemon's answer makes no sense: {}", json_text.substr(0, 200));
}

void send_whole(Stream& stream, unsigned status, std::string_view content_type,
                const std::string& body) {
  (void)stream.write(
      answer_head(status, content_type, fmt::format("Content-Length: {}\r\n", body.size())) + body);
}

unsigned status_for(Fault fault) {
  switch (fault) {
    case Fault::bad_request: return 400;
    case Fault::unsupported: return 422;
    case Fault::cancelled: return 503;
    case Fault::host_io:
    case Fault::damaged: break;
  }
  return 500;
}

}  // namespace

void serve_http(Stream& stream, const Handler& handler) {
  Incoming<true> incoming(stream);
  Response response;
  bool begun = false;
  response.write = [&](std::string_view bytes) -> Result<> {
    if (bytes.empty()) return {};
    const bool chunked = incoming.version >= 11;
    const std::string head =
        std::exchange(begun, true)
            ? ""
            : answer_head(response.status != 0 ? response.status : 200, response.content_type,
                          chunked ? "Transfer-Encoding: chunked\r\nTrailer: Vse-Error\r\n" : "");
    return stream.write(head + (chunked ? chunk_of(bytes) : std::string(bytes)));
  };
  const auto answer = [&]() -> Result<> {
    TRY(incoming.read_header());
    Request request{.method = incoming.method,
                    .still_wanted = [&] { return !stream.peer_is_gone(); }};
    request.body = [&]() -> Result<std::string> {
      if (incoming.fields.erase("EXPECT") != 0) TRY(stream.write("HTTP/1.1 100 Continue\r\n\r\n"));
      return incoming.read_body();
    };
    TRY(request.set_target(incoming.target));
    return handler(request, response);
  };
  const Result<> outcome = answer();
  if (!begun && outcome) {
    send_whole(stream, 200, response.content_type, "");
  } else if (!begun) {
    send_whole(stream, response.status >= 400 ? response.status : status_for(outcome.error().fault),
               "application/json", error_json(outcome.error().detail) + '\n');
  } else if (outcome && incoming.version >= 11) {
    (void)stream.write("0\r\n\r\n");
  } else if (!outcome && incoming.fields["TE"] == "trailers") {
    (void)stream.write(
        fmt::format("0\r\nVse-Error: {}\r\n\r\n", error_json(outcome.error().detail)));
  }
}

void refuse_http(Stream& stream, const std::string& why) {
  send_whole(stream, 503, "application/json", error_json(why) + '\n');
}

Result<> call_http(Stream& stream, const Request& request, const ByteSink& sink) {
  // A daemon that refuses stops reading, so after a failed write its answer says why.
  Result<> sent = stream.write(fmt::format("{} {} HTTP/1.1\r\nHost: vsed\r\nTE: trailers\r\n{}\r\n",
                                           request.method, request.target(),
                                           request.body ? "Transfer-Encoding: chunked\r\n" : ""));
  for (bool more = static_cast<bool>(request.body); more && sent;) {
    const std::string piece = TRY(request.body());
    more = !piece.empty();
    sent = stream.write(chunk_of(piece));
  }
  Incoming<false> incoming(stream);
  TRY(incoming.read_header());
  std::string refusal;
  const ByteSink destination = incoming.status < 300 ? sink : sink_into(refusal);
  for (std::string piece; !(piece = TRY(incoming.read_body())).empty();) TRY(destination(piece));
  if (incoming.status >= 300) return error_in(refusal);
  if (incoming.fields.contains("VSE-ERROR")) return error_in(incoming.fields["VSE-ERROR"]);
  return {};
}

bool opens_like_http(std::string_view start) {
  if (start.starts_with("\x16\x03") || start.starts_with("PRI * HTTP")) return true;  // TLS, HTTP/2
  const std::string_view line = start.substr(0, start.find('\n'));
  const std::size_t blank = line.find(' ');
  if (blank == 0 || blank == std::string_view::npos ||
      line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ-") != blank) {
    return false;
  }
  return line.substr(blank).starts_with(" /") || line.find(" HTTP/") != std::string_view::npos;
}

}  // namespace vse::daemon
