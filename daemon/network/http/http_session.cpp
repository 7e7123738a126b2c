#include <optional>

#include "base/exceptions.h"
#include "base/log.h"
#include "daemon/network/http/answer_writer.h"
#include "daemon/network/http/http.h"
#include "daemon/network/http/request_rules.h"

namespace vse::daemon {
namespace {

// So much of a body is collected, without a thread, before the handler starts.
constexpr std::size_t collected_body_bytes = 256 << 10;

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

// One request and its answer.
class Exchange {
 public:
  Exchange(Connection& connection, std::string& unparsed, const Handler& check,
           const Handler& handler)
      : connection_(connection), unparsed_(unparsed), check_(check), handler_(handler) {
    request_.body = [this] { return read_body(); };
    request_.wake = [this] { connection_.wake(); };
    response_.write = [this](std::string_view bytes) { return writer_.write(bytes); };
  }
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  // Nothing once the answer is complete and another request may follow.
  std::optional<Next> resume() {
    if (stage_ != Stage::sending) {
      const Result<std::optional<Next>> next = guarded([&] { return answer(); });
      // The parser may have lost its place.
      if (!next && was_thrown(next.error())) writer_.close_afterwards();
      if (next && *next) return *next;
      stage_ = Stage::sending;
      response_.continuation = nullptr;
      if (!finish(next ? Result<>{} : next.error())) return Next::end();
    }
    const Result<bool> has_more = writer_.send_more();
    if (has_more && *has_more) return Next::when_sent();
    if (!has_more || writer_.closes()) return Next::end();
    return std::nullopt;
  }

 private:
  enum class Stage { head, body, waiting, sending };

  // Nothing once the handler is done.
  Result<std::optional<Next>> answer() {
    while (stage_ == Stage::head) {
      if (!TRY(parse_more(false))) return Next::input();
      if (parser_.is_header_done()) TRY(accept_head());
    }
    if (stage_ == Stage::body) {
      while (!parser_.is_done() && parser_.body.size() < collected_body_bytes) {
        if (!TRY(parse_more(false))) return Next::input();
      }
      stage_ = Stage::waiting;
      TRY(handler_(request_, response_));
    }
    if (!response_.continuation) return std::nullopt;
    const std::optional<Deadline> until = TRY(response_.continuation());
    if (!until) return std::nullopt;
    TRY(writer_.flush());
    return Next::wake(*until);
  }

  Result<> accept_head() {
    stage_ = Stage::body;
    const HttpHead& head = parser_.head;
    if (const Result<> framed = check_framing(head); !framed) return unreadable(framed.error());
    request_.method = head.method;
    request_.can_stream_answer = head.version >= 11;
    TRY(request_.set_target(TRY(check_semantics(head))));
    if (!expects_continue(head) || parser_.is_done()) return {};
    TRY(check_(request_, response_));
    http::response<http::empty_body> go_on(http::status::continue_, head.version);
    return connection_.write(serialize_head(go_on));
  }

  // False if more bytes are needed, none have arrived, and `waits` is false.
  Result<bool> parse_more(bool waits) {
    if (read_failure_) return *read_failure_;
    const Result<bool> parsed = read_and_parse(waits);
    return parsed ? parsed : unreadable(parsed.error());
  }

  Result<bool> read_and_parse(bool waits) {
    while (true) {
      // RFC 9112 section 2.2: empty lines may come before a request.
      if (!parser_.got_some()) unparsed_.erase(0, unparsed_.find_first_not_of("\r\n"));
      const std::size_t before = unparsed_.size();
      TRY(parser_.parse(unparsed_));
      if (unparsed_.size() < before) return true;
      std::optional<std::string> more;
      if (waits) more = TRY(connection_.read());
      if (!waits) more = TRY(connection_.try_read());
      if (!more) return false;
      if (more->empty())
        return Error{Fault::bad_request, "the client ended the connection too early"};
      unparsed_ += *more;
    }
  }

  // The request cannot be read to its end. This decides the status, whatever the handler returns.
  Error unreadable(Error error) {
    if (error.condition.is(ConnectionFault::idle)) error.condition = http::status::request_timeout;
    writer_.close_afterwards();
    read_failure_ = error;
    return error;
  }

  Result<std::string> read_body() {
    while (parser_.body.empty() && !parser_.is_done()) TRY(parse_more(true));
    return std::exchange(parser_.body, {});
  }

  Result<> finish(const Result<>& outcome) {
    // A connection that ends between two requests gets no answer.
    if (!parser_.got_some()) return outcome;
    // The query may hold a password, and so may a whole URL.
    std::string logged = request_.method.empty() ? "a request" : request_.method + ' ';
    for (const std::string& segment : request_.path) logged += '/' + segment;
    if (outcome || writer_.has_stopped_handler()) {
      Result<> sent = writer_.finish();
      log_line(LogLevel::info, "{} {}: {}", connection_.name(), logged, writer_.status());
      return sent;
    }
    const Error& cause = read_failure_ ? *read_failure_ : outcome.error();
    const auto protocol_status = cause.condition.as<http::status>();
    const unsigned status = protocol_status           ? static_cast<unsigned>(*protocol_status)
                            : response_.status >= 400 ? response_.status
                                                      : status_for(cause.fault);
    // A handler's refusal may quote the request, so its text is not logged.
    const bool logs_cause = protocol_status || read_failure_ || status == 500;
    log_line(status == 500 ? LogLevel::error : LogLevel::warning, "{} {}: {}{}{}",
             connection_.name(), logged, status, writer_.status() != 0 ? " after it began" : "",
             logs_cause ? ", " + cause.detail : "");
    return writer_.finish_with_error(status, outcome.error().detail);
  }

  Connection& connection_;
  std::string& unparsed_;
  const Handler& check_;
  const Handler& handler_;
  Stage stage_ = Stage::head;
  HttpParser<true> parser_;
  std::optional<Error> read_failure_;
  Request request_;
  Response response_;
  AnswerWriter writer_{connection_, parser_, response_};
};

class HttpSession final : public Session {
 public:
  HttpSession(Connection& connection, Handler check, Handler handler)
      : connection_(connection), check_(std::move(check)), handler_(std::move(handler)) {}

  Next resume() override {
    if (!exchange_) exchange_.emplace(connection_, unparsed_, check_, handler_);
    if (const std::optional<Next> next = exchange_->resume()) return *next;
    exchange_.reset();
    return unparsed_.empty() ? Next::input() : Next::when_sent();
  }

 private:
  Connection& connection_;
  Handler check_;
  Handler handler_;
  std::string unparsed_;  // may hold the next requests too
  std::optional<Exchange> exchange_;
};

}  // namespace

std::unique_ptr<Session> open_http_session(Connection& connection, Handler check, Handler handler) {
  return std::make_unique<HttpSession>(connection, std::move(check), std::move(handler));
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
