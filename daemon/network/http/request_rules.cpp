#include "daemon/network/http/request_rules.h"

#include <algorithm>
#include <boost/beast/http/verb.hpp>

#include "base/text.h"

namespace vse::daemon {
namespace {

Error refusal_with(http::status status, std::string why) {
  return {Fault::bad_request, std::move(why), status};
}

Error malformed(std::string why) { return refusal_with(http::status::bad_request, std::move(why)); }

// host [ ":" port ], by RFC 3986 section 3.2. Any host is served.
bool is_authority(std::string_view text) {
  const bool has_brackets = text.starts_with('[');
  const std::size_t host_end = text.find(has_brackets ? ']' : ':');
  if (has_brackets && host_end == std::string_view::npos) return false;
  const std::string_view host = text.substr(0, host_end).substr(has_brackets ? 1 : 0);
  const std::string_view port = text.substr(host.size() + (has_brackets ? 2 : 0));
  const auto is_allowed = [](char character) {
    return parse_number({&character, 1}, 36) ||
           std::string_view("-._~%!$&'()*+,;=:").find(character) != std::string_view::npos;
  };
  return std::ranges::all_of(host, is_allowed) &&
         (port.empty() ||
          (port[0] == ':' && port.find_first_not_of("0123456789", 1) == std::string_view::npos));
}

// RFC 9112 section 3.2.
Result<> check_host(const HttpHead& head) {
  const std::size_t count = head.fields.count("HOST");
  if (count > 1 || (count == 0 && head.version >= 11))
    return malformed("a request must have one Host field");
  if (count == 1 && !is_authority(head.fields.find("HOST")->second))
    return malformed("the Host field is not a host name with an optional port");
  return {};
}

Result<std::string> path_and_query(const HttpHead& head) {
  const std::string& target = head.target;
  if (target.starts_with('/') || (target == "*" && head.method == "OPTIONS")) return target;
  for (const std::string_view scheme : {"HTTP://", "HTTPS://"}) {
    if (upper(target.substr(0, scheme.size())) != scheme) continue;
    const std::size_t end = std::min(target.find_first_of("/?", scheme.size()), target.size());
    const std::string authority = target.substr(scheme.size(), end - scheme.size());
    if (!authority.empty() && authority[0] != ':' && is_authority(authority))
      return target.substr(end);
  }
  return malformed(
      "the target must be a path such as /v1/jobs, or a URL such as http://vse/v1/jobs");
}

}  // namespace

// RFC 9112 sections 6.1 and 6.3.
Result<> check_framing(const HttpHead& head) {
  if (!head.fields.contains("TRANSFER-ENCODING")) return {};
  if (head.version < 11) return malformed("HTTP/1.0 has no Transfer-Encoding");
  if (head.fields.contains("CONTENT-LENGTH"))
    return malformed("a request cannot have both Transfer-Encoding and Content-Length");
  const std::vector<std::string> codings = head.list("TRANSFER-ENCODING");
  if (codings.empty() || codings.back() != "CHUNKED" || std::ranges::count(codings, "CHUNKED") > 1)
    return malformed("Transfer-Encoding must end with chunked, and have it only once");
  if (codings.size() == 1) return {};
  return refusal_with(http::status::not_implemented, "the only transfer coding here is chunked");
}

Result<std::string> check_semantics(const HttpHead& head) {
  TRY(check_host(head));
  const http::verb verb = http::string_to_verb(head.method);
  if (verb == http::verb::unknown || verb == http::verb::connect)
    return refusal_with(http::status::not_implemented, "this method is not implemented");
  const auto has_other_than = [&](std::string_view name, std::string_view allowed) {
    return std::ranges::any_of(head.list(name), [&](const auto& each) { return each != allowed; });
  };
  if (head.version >= 11 && has_other_than("EXPECT", "100-CONTINUE"))
    return refusal_with(http::status::expectation_failed, "only 100-continue can be expected");

  // If any of the following fields were ignored, the wrong data would be stored.
  const bool changes =
      verb == http::verb::put || verb == http::verb::post || verb == http::verb::delete_;
  if (changes && head.fields.contains("CONTENT-RANGE"))
    return malformed("Content-Range is not supported; send the whole content");
  if (changes && has_other_than("CONTENT-ENCODING", "IDENTITY")) {
    return refusal_with(http::status::unsupported_media_type,
                        "Content-Encoding is not supported; send the content uncompressed");
  }
  if (changes && (head.fields.contains("IF-MATCH") || head.fields.contains("IF-NONE-MATCH"))) {
    return refusal_with(http::status::precondition_failed,
                        "If-Match and If-None-Match are not supported");
  }
  return path_and_query(head);
}

// RFC 9110 section 10.1.1: an HTTP/1.0 client must not get a 100.
bool expects_continue(const HttpHead& head) {
  return head.version >= 11 && !head.list("EXPECT").empty();
}

}  // namespace vse::daemon
