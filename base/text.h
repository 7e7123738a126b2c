#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"

namespace vse {

std::string_view trim(std::string_view text);
std::string_view trim_right(std::string_view text);
// Changes ASCII letters only.
std::string upper(std::string_view text);
// Keeps empty fields, so "A,,B" has three.
std::vector<std::string_view> split(std::string_view text, char separator);
// Digits only: no sign, no blanks, no overflow.
std::optional<std::uint64_t> parse_number(std::string_view digits, int base = 10);

std::string to_hex(Bytes bytes);
std::optional<ByteVector> from_hex(std::string_view digits);

constexpr bool is_control(char32_t character) {
  return character < 0x20 || (character >= 0x7F && character < 0xA0);
}
// Replaces control characters and invalid UTF-8 with periods, so that the text is safe to show on a
// terminal.
std::string printable(std::string_view text);

// The candidate that `typed` is most likely a typo for, if any is close.
std::optional<std::string> nearest_word(std::string_view typed,
                                        const std::vector<std::string_view>& candidates);

// Removes one character from the front of `text`; gives nothing, and removes one byte, if the
// UTF-8 is broken there. `text` is not empty.
std::optional<char32_t> take_utf8(std::string_view& text);
void append_utf8(std::string& text, char32_t character);

}  // namespace vse
