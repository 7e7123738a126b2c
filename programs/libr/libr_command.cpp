#include "programs/libr/libr_command.h"

#include "base/text.h"
#include "jcl/cards/card.h"

namespace vse::libr {
namespace {

// Blanks and commas separate operands, except next to = or :.
std::string with_pairs_closed_up(std::string_view text) {
  std::string closed;
  for (const char character : text) {
    const bool joins = character == '=' || character == ':';
    const bool parts = character == ' ' || character == ',';
    if (joins) closed.erase(closed.find_last_not_of(' ') + 1);
    if (parts && (closed.ends_with('=') || closed.ends_with(':'))) continue;
    closed += parts ? ' ' : character;
  }
  return closed;
}

}  // namespace

Result<Request> Request::parse(std::string_view text, std::string_view known_keywords) {
  const std::vector<std::string_view> known = split(known_keywords, ' ');
  const std::string closed = with_pairs_closed_up(text);
  Request request;
  for (std::string_view rest = trim(closed); !rest.empty();) {
    const std::string_view word = jcl::take_word(rest);
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos) {
      request.names.emplace_back(word);
      continue;
    }
    const std::string_view typed = word.substr(0, equals);
    const auto keyword = std::ranges::find_if(
        known, [&](std::string_view name) { return !typed.empty() && name.starts_with(typed); });
    if (keyword == known.end()) {
      return jcl::invalid("{}= is not an operand of this command{}", typed,
                          jcl::did_you_mean(typed, known));
    }
    if (*keyword != "LIBRARY" && *keyword != "SUBLIBRARY") {
      request.keywords[std::string(*keyword)] = word.substr(equals + 1);
      continue;
    }
    if (!request.names.empty())
      return jcl::invalid("name members, sublibraries or libraries, not both");
    request.scope = *keyword == "LIBRARY" ? Scope::library : Scope::sublibrary;
    request.names.emplace_back(word.substr(equals + 1));
  }
  if (request.names.empty()) return jcl::invalid("the command must say what it works on");
  return request;
}

std::string_view Request::value(std::string_view keyword, std::string_view otherwise) const {
  const auto found = keywords.find(keyword);
  return found == keywords.end() ? otherwise : found->second;
}

Result<bool> Request::yes(std::string_view keyword, bool otherwise) const {
  const std::string_view word = value(keyword, otherwise ? "YES" : "NO");
  if (jcl::is_one_of(word, {"Y", "YE", "YES", "N", "NO"})) return word.starts_with('Y');
  return jcl::invalid("{}= is YES or NO, not '{}'", keyword, word);
}

NamePair split_pair(std::string_view name) {
  const std::size_t colon = name.find(':');
  if (colon == std::string_view::npos) return {name, {}};
  return {name.substr(0, colon), name.substr(colon + 1)};
}

}  // namespace vse::libr
