#include "access/vsam/catalog/store/free_space.h"

#include "base/bytes.h"

namespace vse::vsam {

void FreeSpace::add(channel::TrackRange tracks) {
  if (tracks.count == 0) return;
  remove(tracks);
  std::uint32_t end = tracks.end();
  if (const auto after = ranges_.extract(end)) end = after.mapped();
  const auto next = ranges_.lower_bound(tracks.first);
  const bool joins = next != ranges_.begin() && std::prev(next)->second == tracks.first;
  (joins ? std::prev(next)->second : ranges_[tracks.first]) = end;
}

void FreeSpace::remove(channel::TrackRange tracks) {
  auto range = ranges_.upper_bound(tracks.first);
  if (range != ranges_.begin() && std::prev(range)->second > tracks.first) --range;
  while (range != ranges_.end() && range->first < tracks.end()) {
    const auto [first, end] = *range;
    range = ranges_.erase(range);
    if (first < tracks.first) ranges_[first] = tracks.first;
    if (end > tracks.end()) ranges_[tracks.end()] = end;
  }
}

std::vector<channel::TrackRange> FreeSpace::ranges() const {
  std::vector<channel::TrackRange> all;
  all.reserve(ranges_.size());
  for (const auto& [first, end] : ranges_) all.push_back({first, end - first});
  return all;
}

std::vector<channel::TrackRange> FreeSpace::choose(std::uint32_t tracks, std::uint32_t unit,
                                                   std::uint32_t alignment,
                                                   std::size_t pieces_max) const {
  std::vector<channel::TrackRange> pieces;
  if (pieces_max == 0) return pieces;
  for (const auto& [start, end] : ranges_) {
    const auto first = narrow<std::uint32_t>(round_up(start, alignment));
    const std::uint32_t usable = first < end ? (end - first) / unit * unit : 0;
    if (usable >= tracks) return {{first, tracks}};
    if (usable > 0) pieces.push_back({first, usable});
  }
  std::ranges::stable_sort(pieces, std::greater{}, &channel::TrackRange::count);
  for (std::size_t count = 0; count < std::min(pieces.size(), pieces_max); ++count) {
    pieces[count].count = std::min(pieces[count].count, tracks);
    tracks -= pieces[count].count;
    if (tracks == 0) return {pieces.begin(), pieces.begin() + count + 1};
  }
  return {};
}

}  // namespace vse::vsam
