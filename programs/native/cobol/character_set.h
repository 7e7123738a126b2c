#pragma once

#include "base/code_page.h"

namespace vse::native {

// The characters of a COBOL program: Latin-1, with the code page's others in the gaps. Each byte
// goes to EBCDIC and back unchanged, and LOW-VALUE and HIGH-VALUE stay as they are.
struct CharacterSet {
  using Table = std::array<std::uint8_t, 256>;

  explicit CharacterSet(const CodePage& code_page);

  std::array<char32_t, 256> characters{};  // of each EBCDIC byte
  Table from_ebcdic{};
  Table to_ebcdic{};
};

}  // namespace vse::native
