#include "access/vsam/format/index_node.h"

#include <cmath>

#include "access/vsam/format/control_interval.h"

namespace vse::vsam {
namespace {

constexpr std::uint8_t dropped_byte = 0xFF;
constexpr std::size_t fixed_record_bytes =
    one_record_overhead + index_header_bytes + section_field_bytes;
constexpr std::size_t f_and_l_bytes = 2;

std::size_t common_prefix(Bytes left, Bytes right) {
  return std::ranges::mismatch(left, right).in1 - left.begin();
}

}  // namespace

Separator separator_between(Bytes low, Bytes high) {
  return to_vector(low.first(common_prefix(low, high) + 1));
}

Separator separator_below(Bytes key) {
  Separator below = to_vector(key);
  while (below.back() == 0) below.pop_back();
  --below.back();
  return below;
}

IndexShape IndexShape::of(const Cluster& cluster) {
  return {cluster.stored_key_bytes(), cluster.index ? cluster.index->geometry.ci_bytes : 0,
          cluster.data.geometry.ci_bytes, cluster.data.geometry.cis_per_ca(), cluster.extra_large};
}

std::uint32_t IndexShape::entries_per_section() const {
  return std::max(1U, static_cast<std::uint32_t>(std::sqrt(cis_per_ca)));
}

std::uint32_t IndexShape::least_ci_bytes() const {
  constexpr std::uint32_t entries_min = 4;
  return narrow<std::uint32_t>(fixed_record_bytes +
                               cis_per_ca * (f_and_l_bytes + pointer_bytes(1)) +
                               entries_min * (key_bytes + f_and_l_bytes + pointer_bytes(2)));
}

std::uint32_t IndexShape::ample_ci_bytes() const {
  const std::uint32_t kept_bytes = std::min(key_bytes, 8 + key_bytes / 6);
  return least_ci_bytes() + cis_per_ca * kept_bytes + entries_per_section() * (key_bytes + 2);
}

IndexNode::IndexNode(const IndexShape& shape, CiNumber own_ci, std::uint32_t own_level)
    : ci(own_ci), level(own_level), shape_(&shape) {}

std::uint64_t IndexNode::head_of(Bytes key) const {
  const Bytes rest = key.subspan(prefix_bytes_);
  return rest.size() >= 8 ? load_be(rest, 0, 8) : load_be(rest, 0, rest.size());
}

std::size_t IndexNode::find(Bytes key) const {
  const std::size_t last = size() - 1;
  if (last == 0) return 0;
  const std::uint8_t* prefix = prefix_bytes_ <= prefix_.size() ? prefix_.data() : keys_.data();
  if (const int order = std::memcmp(key.data(), prefix, prefix_bytes_); order != 0) {
    return order < 0 ? 0 : last;
  }
  const std::uint64_t head = head_of(key);
  // No branch depends on these comparisons, which would be mispredicted half of the time.
  std::size_t first = 0;
  for (const std::uint64_t other : group_heads_) first += other < head ? 1 : 0;
  first *= group_size();
  __builtin_prefetch(pointers_.data() + first);
  std::size_t low = first;
  for (std::size_t entry = first, end = std::min(first + group_size(), last); entry < end; ++entry)
    low += heads_[entry] < head ? 1 : 0;
  if (low == last || heads_[low] != head) return low;
  std::size_t high = low + 1 < last && heads_[low + 1] == head ? last : low + 1;
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    if (chars_of(high_key(middle)) < chars_of(key)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

std::span<const std::uint32_t> IndexNode::segments_after(std::size_t entry) const {
  const auto found = segments_.find(pointers_[entry]);
  if (found == segments_.end()) return {};
  return found->second;
}

void IndexNode::set_segments_after(std::size_t entry, std::vector<std::uint32_t> pointers) {
  if (pointers.empty()) {
    segments_.erase(pointers_[entry]);
  } else {
    segments_[pointers_[entry]] = std::move(pointers);
  }
}

std::size_t IndexNode::shared_bytes(std::size_t entry, std::size_t from) const {
  return common_prefix(high_key(entry).first(lengths_[entry]), high_key(from));
}

std::size_t IndexNode::stored_bytes(std::size_t entry) const {
  if (entry >= size()) return 0;
  return lengths_[entry] - (entry == 0 ? 0 : shared_bytes(entry, entry - 1));
}

void IndexNode::refresh_heads(std::size_t inserted_at) {
  const std::size_t prefix = size() < 2 ? 0 : common_prefix(high_key(0), high_key(size() - 2));
  if (prefix == prefix_bytes_) {
    heads_.insert(heads_.begin() + inserted_at, head_of(high_key(inserted_at)));
    return refresh_groups();
  }
  prefix_bytes_ = prefix;
  heads_.resize(size());
  for (std::size_t entry = 0; entry < size(); ++entry) heads_[entry] = head_of(high_key(entry));
  refresh_groups();
}

void IndexNode::refresh_groups() {
  std::copy_n(keys_.begin(), std::min({prefix_bytes_, prefix_.size(), keys_.size()}),
              prefix_.begin());
  for (std::size_t group = 0; group < groups; ++group) {
    const std::size_t entry = (group + 1) * group_size() - 1;
    group_heads_[group] = entry + 1 < size() ? heads_[entry] : UINT64_MAX;
  }
}

void IndexNode::insert(std::size_t entry, Bytes separator, std::uint32_t pointer) {
  stored_key_bytes_ -= stored_bytes(entry);
  const auto key =
      keys_.insert(keys_.begin() + entry * shape_->key_bytes, shape_->key_bytes, dropped_byte);
  std::ranges::copy(separator, key);
  lengths_.insert(lengths_.begin() + entry, narrow<std::uint8_t>(separator.size()));
  pointers_.insert(pointers_.begin() + entry, pointer);
  stored_key_bytes_ += stored_bytes(entry) + stored_bytes(entry + 1);
  refresh_heads(entry);
}

void IndexNode::erase(std::size_t entry) {
  stored_key_bytes_ -= stored_bytes(entry) + stored_bytes(entry + 1);
  const auto key = keys_.begin() + entry * shape_->key_bytes;
  keys_.erase(key, key + shape_->key_bytes);
  lengths_.erase(lengths_.begin() + entry);
  pointers_.erase(pointers_.begin() + entry);
  stored_key_bytes_ += stored_bytes(entry);
  // A common prefix that is shorter than possible is still correct, so the other heads stay valid.
  heads_.erase(heads_.begin() + entry);
  refresh_groups();
}

void IndexNode::set_separator(std::size_t entry, Bytes separator) {
  const std::uint32_t kept = pointer(entry);
  erase(entry);
  insert(entry, separator, kept);
}

std::uint32_t IndexNode::take_free_ci() {
  const std::uint32_t pointer = free_cis.back();
  free_cis.pop_back();
  return pointer;
}

std::vector<unsigned> IndexNode::ci_uses() const {
  std::vector<unsigned> uses(shape_->cis_per_ca);
  for (const std::uint32_t free_ci : free_cis) ++uses[free_ci];
  for (const std::uint32_t used_ci : pointers_) ++uses[used_ci];
  for (const auto& [first, rest] : segments_) {
    for (const std::uint32_t segment : rest) ++uses[segment];
  }
  return uses;
}

bool IndexNode::has_room(std::size_t segments) const {
  const std::size_t pointer_bytes = shape_->pointer_bytes(level);
  for (const auto& [first, rest] : segments_) segments += rest.size();
  // The last key counts at its longest, and so does the new one.
  const std::size_t key_bytes =
      stored_key_bytes_ - stored_bytes(size() - 1) + 2 * shape_->key_bytes;
  return fixed_record_bytes + key_bytes + free_cis.size() * pointer_bytes +
             (size() + 1 + segments) * (f_and_l_bytes + pointer_bytes) <=
         shape_->index_ci_bytes;
}

}  // namespace vse::vsam
