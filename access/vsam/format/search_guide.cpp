#include "access/vsam/format/search_guide.h"

namespace vse::vsam {

SearchGuide::SearchGuide(const CiLayout& layout, Bytes ci, std::size_t key_offset,
                         std::size_t key_bytes) {
  if (layout.empty()) return;
  const auto key_at = [&](std::size_t slot) {
    return ci.subspan(layout.offset(slot) + key_offset, key_bytes);
  };
  const Bytes lowest = key_at(0);
  shared_bytes_ = narrow<std::uint8_t>(
      std::ranges::mismatch(lowest, key_at(layout.count() - 1)).in1 - lowest.begin());
  group_slots_ = narrow<std::uint16_t>(divide_up(layout.count(), heads_.size() + 1));
  std::size_t end = 0;
  for (std::uint32_t& head : heads_) {
    end += group_slots_;
    head = end < layout.count() ? head_of(key_at(end - 1)) : UINT32_MAX;
  }
}

std::uint32_t SearchGuide::head_of(Bytes key) const {
  const Bytes rest = key.subspan(shared_bytes_);
  return rest.size() >= 4 ? be32(rest) : static_cast<std::uint32_t>(load_be(rest, 0, rest.size()));
}

SearchGuide::Slots SearchGuide::guess(Bytes key) const {
  const std::uint32_t wanted = head_of(key);
  std::size_t group = 0;
  for (const std::uint32_t head : heads_) group += head < wanted ? 1 : 0;
  return {group * group_slots_, (group + 1) * group_slots_};
}

std::optional<std::size_t> SearchGuide::find(Slots guessed, const CiLayout& layout, Bytes ci,
                                             std::size_t key_offset, Bytes key) {
  const auto order_at = [&](std::size_t slot) {
    return std::memcmp(&ci[layout.offset(slot) + key_offset], key.data(), key.size());
  };
  const std::size_t end = std::min(guessed.end, layout.count());
  if (guessed.first >= end) return std::nullopt;
  std::size_t low = guessed.first;
  for (std::size_t high = end; low < high;) {
    const std::size_t middle = (low + high) / 2;
    const int order = order_at(middle);
    if (order == 0) return middle;
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if ((low == guessed.first && low > 0 && order_at(low - 1) >= 0) ||
      (low == end && end < layout.count()))
    return std::nullopt;
  return low;
}

}  // namespace vse::vsam
