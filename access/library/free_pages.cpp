#include "access/library/free_pages.h"

#include <algorithm>
#include <iterator>

namespace vse::access {

void FreePages::add(std::uint64_t first, std::uint64_t end) {
  if (first >= end) return;
  gaps_.emplace(first, end);
  by_length_.emplace(end - first, first);
  free_count_ += end - first;
}

FreePages::Gaps::iterator FreePages::remove(Gaps::iterator gap) {
  by_length_.erase({gap->second - gap->first, gap->first});
  free_count_ -= gap->second - gap->first;
  return gaps_.erase(gap);
}

std::uint64_t FreePages::find(std::uint64_t count) const {
  return count == 0 ? 0 : by_length_.lower_bound({count, 0})->second;
}

void FreePages::take(Run run) {
  if (run.count == 0) return;
  const std::uint64_t end = run.first + run.count;
  auto gap = gaps_.upper_bound(run.first);
  if (gap != gaps_.begin() && std::prev(gap)->second > run.first) --gap;
  while (gap != gaps_.end() && gap->first < end) {
    const auto [gap_first, gap_end] = *gap;
    gap = remove(gap);
    add(gap_first, run.first);
    add(end, gap_end);
  }
}

void FreePages::give_back(Run run) {
  if (run.count == 0) return;
  std::uint64_t first = run.first;
  std::uint64_t end = run.first + run.count;
  auto gap = gaps_.upper_bound(first);
  if (gap != gaps_.begin() && std::prev(gap)->second >= first) --gap;
  for (; gap != gaps_.end() && gap->first <= end; gap = remove(gap)) {
    first = std::min(first, gap->first);
    end = std::max(end, gap->second);
  }
  add(first, end);
}

}  // namespace vse::access
