#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace vse::daemon {

// An item that only one of two sequences has, or one of each that stand in the same place.
struct Mismatch {
  std::optional<std::size_t> expected;
  std::optional<std::size_t> actual;

  bool operator==(const Mismatch&) const = default;
};

// What is left once as many equal items as possible have been paired, in order. Past about 2000
// edits, items that occur once on each side are paired first, which is fast but may leave more.
std::vector<Mismatch> mismatches(const std::vector<std::string_view>& expected,
                                 const std::vector<std::string_view>& actual);

}  // namespace vse::daemon
