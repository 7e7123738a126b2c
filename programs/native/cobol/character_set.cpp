#include "programs/native/cobol/character_set.h"

#include "base/text.h"

namespace vse::native {

CharacterSet::CharacterSet(const CodePage& code_page) {
  constexpr std::uint8_t high_value = 0xFF;
  std::array<bool, 256> is_taken{};
  std::vector<std::uint8_t> homeless;
  const auto join = [&](std::uint8_t ebcdic, std::size_t own) {
    from_ebcdic[ebcdic] = static_cast<std::uint8_t>(own);
    to_ebcdic[own] = ebcdic;
    is_taken[own] = true;
  };
  join(high_value, high_value);
  for (unsigned byte = 0; byte < characters.size(); ++byte) {
    const auto ebcdic = static_cast<std::uint8_t>(byte);
    const std::string text = code_page.decode({&ebcdic, 1});
    std::string_view rest = text;
    const char32_t character = characters[byte] = take_utf8(rest).value_or(U'\uFFFD');
    if (ebcdic == high_value) continue;
    if (character < is_taken.size() && !is_taken[character]) {
      join(ebcdic, character);
    } else {
      homeless.push_back(ebcdic);
    }
  }
  for (const std::uint8_t ebcdic : homeless)
    join(ebcdic, std::ranges::find(is_taken, false) - is_taken.begin());
}

}  // namespace vse::native
