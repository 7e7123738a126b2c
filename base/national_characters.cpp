#include "base/national_characters.h"

#include <array>

#include "base/text.h"

namespace vse {
namespace {

constexpr std::string_view national_characters = "$#@";
constexpr std::array<std::uint8_t, 3> national_bytes{0x5B, 0x7B, 0x7C};

bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; });
}

// Replaces each `from` with `to`. In UTF-8, no character is part of another.
void replace_character(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
}

std::string character_at(std::size_t national, const CodePage& code_page) {
  return code_page.decode(Bytes(national_bytes).subspan(national, 1));
}

}  // namespace

// No page has an ASCII character at one of the three bytes, other than the usual one.
std::string as_name(std::string_view text, const CodePage& code_page) {
  std::string name(text);
  if (is_plain_ascii(text)) return name;
  for (std::size_t at = 0; at < national_bytes.size(); ++at)
    replace_character(name, character_at(at, code_page), national_characters.substr(at, 1));
  return name;
}

void encode_name(std::string_view name, const CodePage& code_page, Buffer field) {
  std::string text(name);
  for (std::size_t at = 0; at < national_bytes.size(); ++at)
    replace_character(text, national_characters.substr(at, 1), character_at(at, code_page));
  code_page.encode_field(text, field);
}

std::string decode_name(Bytes field, const CodePage& code_page) {
  return as_name(code_page.decode_field(field), code_page);
}

bool same_name(std::string_view left, std::string_view right, const CodePage& code_page) {
  return left == right || (!(is_plain_ascii(left) && is_plain_ascii(right)) &&
                           as_name(left, code_page) == as_name(right, code_page));
}

}  // namespace vse
