#include "programs/cobol/source/edited_text.h"

#include "base/text.h"

namespace vse::cobol {
namespace {

constexpr std::size_t rendered_line_bytes = 160;

// GnuCOBOL must never see a COPY, even if it takes a literal for something else.
bool needs_hexadecimal(const std::string& text) {
  const std::string capitals = upper(text) + ' ';
  for (const std::string_view word : {"COPY", "INCLUDE"}) {
    for (auto at = capitals.find(word); at != std::string::npos; at = capitals.find(word, at + 1)) {
      if (std::isalnum(static_cast<unsigned char>(capitals[at + word.size()])) == 0) return true;
    }
  }
  return std::ranges::any_of(bytes_of(text),
                             [](std::uint8_t byte) { return byte < ' ' || byte > '~'; });
}

std::string spelling_of(const Token& token) {
  if (token.kind != Token::Kind::literal) return token.text;
  if (needs_hexadecimal(token.text))
    return fmt::format("X'{}{}'", upper(to_hex(bytes_of(token.text))),
                       token.prefix == 'Z' ? "00" : "");
  std::string text = token.prefix != '\0' ? std::string{token.prefix, '\''} : "'";
  for (const char character : token.text) text.append(character == '\'' ? 2 : 1, character);
  return text + '\'';
}

}  // namespace

const Token& EditedText::operator[](At at) const {
  static const Token period{Token::Kind::symbol, "."};
  return at < size() ? tokens_[at] : period;
}

bool EditedText::is_any(At at, std::initializer_list<std::string_view> words) const {
  return std::ranges::any_of(words, [&](std::string_view word) { return is(at, word); });
}

bool EditedText::is_text(At at) const {
  const Token& token = (*this)[at];
  return token.kind == Token::Kind::literal && token.prefix == '\0' && !trim(token.text).empty();
}

At EditedText::skip(At at, std::initializer_list<std::string_view> words) const {
  for (const std::string_view word : words) at += is(at, word) ? 1 : 0;
  return at;
}

At EditedText::find(Range range, std::initializer_list<std::string_view> words) const {
  for (At at = range.first; at < range.end; ++at) {
    At next = at;
    if (std::ranges::all_of(words, [&](std::string_view word) { return is(next++, word); }))
      return at;
  }
  return range.end;
}

At EditedText::operand_end(At at) const {
  if (is_any(at, {"LENGTH", "ADDRESS"}) && is(at + 1, "OF")) at += 2;
  at = skip(at, {"ALL", "FUNCTION"});
  if (!(*this)[at].is_word()) return is(at, ".") ? at : at + 1;
  for (++at; is_any(at, {"OF", "IN"});) at += 2;
  for (int depth = 0; at < size() && (depth > 0 || is(at, "(")); ++at)
    depth += is(at, "(") ? 1 : is(at, ")") ? -1 : 0;
  return std::min(at, size());
}

std::string EditedText::spelling(Range range) const {
  std::string text;
  for (At at = range.first; at < range.end; ++at)
    text += (at != range.first && (*this)[at].is_spaced ? " " : "") + spelling_of((*this)[at]);
  return text;
}

void EditedText::insert_before(At at, const std::string& text) { edits_[at].before += text + ' '; }

void EditedText::insert_after(At at, const std::string& text) { edits_[at].after += ' ' + text; }

void EditedText::replace(Range range, const std::string& text) {
  for (At at = range.first; at < range.end; ++at)
    edits_[at].instead = at == range.first ? text : "";
}

std::string EditedText::render() const {
  std::string text = " ";
  std::uint32_t line = 1;
  std::size_t line_start = 0;
  const auto new_line = [&] {
    text += '\n';
    line_start = text.size();
    ++line;
  };
  for (At at = 0; at < size(); ++at) {
    const Token& token = tokens_[at];
    std::string piece = spelling_of(token);
    bool is_spaced = token.is_spaced;
    if (const auto edit = edits_.find(at); edit != edits_.end()) {
      piece = edit->second.before + edit->second.instead.value_or(piece) + edit->second.after;
      is_spaced |= !edit->second.before.empty();
    }
    // At the start of a line, these would be directives.
    if (is_spaced && piece.find_first_of("$>#") != piece.find_first_not_of(' ')) {
      if (text.size() - line_start > rendered_line_bytes) new_line();
      while (line < token.line) new_line();
    }
    text += (is_spaced ? " " : "") + piece;
    if (const auto breaks = std::ranges::count(piece, '\n'); breaks != 0) {
      line += static_cast<std::uint32_t>(breaks);
      line_start = text.rfind('\n') + 1;
    }
  }
  return text + '\n';
}

}  // namespace vse::cobol
