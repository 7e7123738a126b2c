#pragma once

namespace vse {

// The first release took code pages 278 and 285 from glibc, whose tables differ from IBM's. Those
// tables keep numbers from the range that IBM leaves to its customers, for what was stored in them.
constexpr unsigned former_278 = 60278;  // É and the backslash are in each other's place
constexpr unsigned former_285 = 60285;  // X'A1' is an overline, not a macron

// The table that the first release used for this number.
constexpr unsigned as_first_released(unsigned code_page) {
  return code_page == 278 ? former_278 : code_page == 285 ? former_285 : code_page;
}

}  // namespace vse
