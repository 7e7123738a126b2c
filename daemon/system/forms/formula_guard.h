#pragma once

#include <string_view>

namespace vse::daemon {

// Whether CSV text needs a leading apostrophe to keep a spreadsheet from running it as a formula.
// Text such as '=A gets one too, so that a reader can always remove exactly one.
inline bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

}  // namespace vse::daemon
