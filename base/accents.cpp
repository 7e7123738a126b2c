#include "base/accents.h"

#include <array>

#include "base/text.h"

namespace vse {
namespace {

struct Accent {
  char32_t mark;
  std::string_view letters;
  std::u32string_view composed;
};

constexpr std::array<Accent, 7> accents{{
    {0x300, "AEIOUaeiou", U"ÀÈÌÒÙàèìòù"},
    {0x301, "AEIOUYaeiouy", U"ÁÉÍÓÚÝáéíóúý"},
    {0x302, "AEIOUaeiou", U"ÂÊÎÔÛâêîôû"},
    {0x303, "ANOano", U"ÃÑÕãñõ"},
    {0x308, "AEIOUaeiouy", U"ÄËÏÖÜäëïöüÿ"},
    {0x30A, "Aa", U"Åå"},
    {0x327, "Cc", U"Çç"},
}};

std::optional<char32_t> composed(char letter, std::string_view mark_bytes) {
  const auto mark = take_utf8(mark_bytes);
  for (const Accent& accent : accents) {
    const std::size_t at = accent.letters.find(letter);
    if (accent.mark == mark && at != std::string_view::npos) return accent.composed[at];
  }
  return std::nullopt;
}

}  // namespace

std::string compose_accents(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(combining_mark_lead)) != std::string_view::npos;) {
    const auto character = at == 0 ? std::nullopt : composed(text[at - 1], text.substr(at));
    result += text.substr(0, character ? at - 1 : at + 1);
    if (character) append_utf8(result, *character);
    text.remove_prefix(character ? at + 2 : at + 1);
  }
  return result.append(text);
}

}  // namespace vse
