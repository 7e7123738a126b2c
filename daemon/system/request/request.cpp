#include "daemon/system/request/request.h"

#include "base/paths.h"
#include "base/text.h"

namespace vse::daemon {
namespace {

std::string escaped(std::string_view text) {
  std::string result;
  for (const char character : text) {
    const bool is_plain = parse_number({&character, 1}, 36) || character == '.' || character == '-';
    result += is_plain ? std::string{character} : '%' + to_hex(bytes_of({&character, 1}));
  }
  return result;
}

Result<std::string> unescaped(std::string_view text, char plus) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%') {
      result += text[at] == '+' ? plus : text[at];
      continue;
    }
    const auto byte = from_hex(text.substr(at + 1, 2));
    if (!byte || byte->size() != 1 || byte->front() == 0) {
      return fail(Fault::bad_request, "'{}' has a faulty escape; a % itself is written %25", text);
    }
    result += chars_of(*byte);
    at += 2;
  }
  return result;
}

}  // namespace

std::optional<std::string> Request::value(std::string_view name) const {
  const auto found = query.find(name);
  if (found == query.end()) return std::nullopt;
  return found->second;
}

bool Request::flag(std::string_view name) const {
  const auto text = value(name);
  return text && *text != "0" && *text != "false";
}

Result<std::uint64_t> Request::number(std::string_view name, std::uint64_t otherwise,
                                      std::uint64_t highest) const {
  const auto text = value(name);
  const auto parsed = text ? parse_number(*text) : otherwise;
  if (parsed && *parsed <= highest) return *parsed;
  return fail(Fault::bad_request, "{} takes a number from 0 to {}, not '{}'", name, highest,
              text.value_or(""));
}

std::string Request::target() const {
  std::string text;
  for (const std::string& segment : path) text += '/' + escaped(segment);
  char separator = '?';
  for (const auto& [name, item] : query) {
    text += std::exchange(separator, '&') + escaped(name) + '=' + escaped(item);
  }
  return text;
}

Result<> Request::set_target(std::string_view target) {
  const std::size_t mark = std::min(target.find('?'), target.size());
  for (const std::string_view segment : split(target.substr(0, mark), '/')) {
    if (!segment.empty()) path.push_back(TRY(unescaped(segment, '+')));
  }
  for (const std::string_view pair : split(target.substr(std::min(mark + 1, target.size())), '&')) {
    if (pair.empty()) continue;
    const std::size_t equals = std::min(pair.find('='), pair.size());
    std::string name = TRY(unescaped(pair.substr(0, equals), ' '));
    query.emplace(std::move(name),
                  TRY(unescaped(pair.substr(std::min(equals + 1, pair.size())), ' ')));
  }
  return {};
}

Result<> check_same_file(const Request& request, const std::string& path) {
  const auto identity = request.value("identity");
  if (!identity || *identity == path_identity(path)) return {};
  return fail(
      Fault::bad_request,
      "the daemon does not see the same file at {} as this command does. As a service it has "
      "its own /tmp, and no home folders; use a file in the system's folder",
      path);
}

}  // namespace vse::daemon
