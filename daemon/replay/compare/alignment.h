#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace vse::daemon {

// An item that only one sequence has, or two differing items at the same position.
struct Mismatch {
  std::optional<std::size_t> expected;
  std::optional<std::size_t> actual;

  bool operator==(const Mismatch&) const = default;
};

// A diff: the items left over after pairing as many equal items as possible, in order. Past about
// 2000 edits, items that occur once on each side are paired first, which is fast but may report
// more mismatches.
std::vector<Mismatch> mismatches(const std::vector<std::string_view>& expected,
                                 const std::vector<std::string_view>& actual);

}  // namespace vse::daemon
