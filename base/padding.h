#pragma once

#include "base/code_page.h"

namespace vse {

// Without the EBCDIC blanks at its end.
inline Bytes without_padding(Bytes text) {
  while (!text.empty() && text.back() == ebcdic_blank) text = text.first(text.size() - 1);
  return text;
}

inline bool is_blank(Bytes text) { return without_padding(text).empty(); }

}  // namespace vse
