#pragma once

#include <string>
#include <string_view>

namespace vse {

// Joins each letter and combining accent for which Latin-1 has one character, as Unicode's NFC
// does. macOS writes ü as two characters, and no code page has the second. All else is unchanged.
std::string compose_accents(std::string_view text);
// False if compose_accents() surely has nothing to do. All its marks start with this byte in UTF-8.
constexpr char combining_mark_lead = '\xCC';
inline bool has_combining_mark(std::string_view text) {
  return text.find(combining_mark_lead) != std::string_view::npos;
}

}  // namespace vse
