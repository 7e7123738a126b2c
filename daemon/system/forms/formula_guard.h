#pragma once

#include <string_view>

namespace vse::daemon {

// Whether text in CSV needs an apostrophe before it, lest a spreadsheet run it as a formula.
// Apostrophes are passed over, so that taking the guard away is never in doubt.
inline bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

}  // namespace vse::daemon
