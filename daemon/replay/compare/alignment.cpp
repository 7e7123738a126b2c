#include "daemon/replay/compare/alignment.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <unordered_map>

namespace vse::daemon {
namespace {

using Items = std::span<const std::string_view>;
using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

constexpr std::ptrdiff_t edits_max = 2000;

// Myers' algorithm: reach[d][k + d] is how far into `left` d edits lead on diagonal k.
std::optional<Pairs> fewest_edits(Items left, Items right) {
  std::vector<std::vector<std::ptrdiff_t>> reach;
  const auto before = [&](std::ptrdiff_t edits, std::ptrdiff_t diagonal) {
    return reach[edits - 1][diagonal + edits - 1];
  };
  const auto skips_right = [&](std::ptrdiff_t edits, std::ptrdiff_t diagonal) {
    return diagonal == -edits ||
           (diagonal != edits && before(edits, diagonal - 1) < before(edits, diagonal + 1));
  };
  const auto start_of = [&](std::ptrdiff_t edits, std::ptrdiff_t diagonal) -> std::ptrdiff_t {
    if (edits == 0) return 0;
    return skips_right(edits, diagonal) ? before(edits, diagonal + 1)
                                        : before(edits, diagonal - 1) + 1;
  };
  const auto trace_back = [&](std::ptrdiff_t edits, std::ptrdiff_t diagonal) {
    Pairs pairs;
    for (; edits >= 0; --edits) {
      for (auto at = reach[edits][diagonal + edits]; at > start_of(edits, diagonal); --at)
        pairs.emplace_back(at - 1, at - 1 - diagonal);
      if (edits > 0) diagonal += skips_right(edits, diagonal) ? 1 : -1;
    }
    std::ranges::reverse(pairs);
    return pairs;
  };
  for (std::ptrdiff_t edits = 0; edits <= edits_max; ++edits) {
    reach.emplace_back(2 * edits + 1);
    for (std::ptrdiff_t diagonal = -edits; diagonal <= edits; diagonal += 2) {
      std::ptrdiff_t at = start_of(edits, diagonal);
      while (at < std::ssize(left) && at - diagonal < std::ssize(right) &&
             left[at] == right[at - diagonal])
        ++at;
      reach[edits][diagonal + edits] = at;
      if (at >= std::ssize(left) && at - diagonal >= std::ssize(right))
        return trace_back(edits, diagonal);
    }
  }
  return std::nullopt;
}

// The longest increasing subsequence of the items that occur exactly once on each side.
Pairs unique_pairs(Items left, Items right) {
  constexpr std::size_t none = SIZE_MAX;
  struct Seen {
    std::size_t in_left = 0;
    std::size_t in_right = 0;
    std::size_t place = 0;
  };
  std::unordered_map<std::string_view, Seen> seen;
  for (const std::string_view item : left) ++seen[item].in_left;
  for (std::size_t at = 0; at < right.size(); ++at) {
    Seen& item = seen[right[at]];
    ++item.in_right;
    item.place = at;
  }
  const auto place_of_item = [&](std::size_t at) { return seen[left[at]].place; };
  std::vector<std::size_t> ends;
  std::vector<std::size_t> previous(left.size(), none);
  for (std::size_t at = 0; at < left.size(); ++at) {
    const Seen item = seen[left[at]];
    if (item.in_left != 1 || item.in_right != 1) continue;
    auto end = std::ranges::lower_bound(ends, item.place, {}, place_of_item);
    if (end != ends.begin()) previous[at] = *(end - 1);
    if (end == ends.end()) end = ends.insert(end, at);
    *end = at;
  }
  Pairs pairs;
  for (std::size_t at = ends.empty() ? none : ends.back(); at != none; at = previous[at])
    pairs.emplace_back(at, place_of_item(at));
  std::ranges::reverse(pairs);
  return pairs;
}

}  // namespace

std::vector<Mismatch> mismatches(const std::vector<std::string_view>& expected,
                                 const std::vector<std::string_view>& actual) {
  std::optional<Pairs> pairs = fewest_edits(expected, actual);
  if (!pairs) pairs = unique_pairs(expected, actual);
  pairs->emplace_back(expected.size(), actual.size());
  std::vector<Mismatch> found;
  std::size_t left = 0;
  std::size_t right = 0;
  for (const auto& [left_end, right_end] : *pairs) {
    while (left < left_end || right < right_end) {
      Mismatch next;
      if (left < left_end) next.expected = left++;
      if (right < right_end) next.actual = right++;
      if (!next.expected || !next.actual || expected[*next.expected] != actual[*next.actual])
        found.push_back(next);
    }
    ++left;
    ++right;
  }
  return found;
}

}  // namespace vse::daemon
