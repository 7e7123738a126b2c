#include "access/vsam/format/control_interval.h"

namespace vse::vsam {
namespace {

constexpr std::uint8_t rdf_paired = 0x40;
constexpr std::uint8_t rdf_segment_bits = 0x30;
constexpr std::uint8_t rdf_count = 0x08;
constexpr std::size_t cache_line_bytes = 64;
constexpr std::size_t prefetched_bytes_max = 1024;

void put_rdf(Buffer ci, std::size_t at, unsigned control, std::size_t value) {
  ci[at] = static_cast<std::uint8_t>(control);
  put_be16(ci, at + 1, value);
}

void put_cidf(Buffer ci, std::size_t free_at, std::size_t rdfs_at) {
  put_be16(ci, ci.size() - cidf_bytes, free_at);
  put_be16(ci, ci.size() - 2, rdfs_at - free_at);
}

constexpr std::size_t rdf_bytes_for_run(std::size_t count) {
  return std::min<std::size_t>(count, 2) * rdf_bytes;
}

}  // namespace

void format_empty_ci(Buffer ci) {
  std::memset(ci.data(), 0, ci.size());
  put_cidf(ci, 0, ci.size() - cidf_bytes);
}

void format_segment(Buffer ci, Segment segment, std::uint16_t update_number, Bytes bytes) {
  const std::size_t rdfs_at = ci.size() - segment_overhead;
  copy_bytes(bytes, ci);
  std::memset(ci.data() + bytes.size(), 0, rdfs_at - bytes.size());
  put_rdf(ci, rdfs_at, static_cast<unsigned>(segment) | rdf_count, update_number);
  put_rdf(ci, rdfs_at + rdf_bytes, static_cast<unsigned>(segment) | rdf_paired, bytes.size());
  put_cidf(ci, bytes.size(), rdfs_at);
}

std::size_t cis_for_record(std::size_t record_bytes, std::size_t ci_bytes) {
  return record_bytes + one_record_overhead <= ci_bytes
             ? 1
             : divide_up(record_bytes, ci_bytes - segment_overhead);
}

bool CiLayout::decode(Bytes ci, std::size_t shortest) {
  ci_bytes_ = ci.size();
  const std::size_t cidf_at = ci.size() - cidf_bytes;
  const std::size_t free_at = be16(ci, cidf_at);
  const std::size_t rdfs_at = be32(ci, cidf_at) == 0 ? cidf_at : free_at + be16(ci, cidf_at + 2);
  if (rdfs_at > cidf_at || (cidf_at - rdfs_at) % rdf_bytes != 0) return false;
  control_bytes_ = ci.size() - rdfs_at;
  segment_ = Segment::none;
  if (control_bytes_ != segment_overhead || (ci[rdfs_at + rdf_bytes] & rdf_paired) == 0) {
    return decode_runs(ci, rdfs_at, shortest) && offset(count_) == free_at;
  }
  const std::uint8_t control = ci[rdfs_at + rdf_bytes];
  if ((control & ~rdf_segment_bits) != rdf_paired ||
      ci[rdfs_at] != ((control & rdf_segment_bits) | rdf_count))
    return false;
  segment_ = Segment{static_cast<std::uint8_t>(control & rdf_segment_bits)};
  uniform_bytes_ = be16(ci, rdfs_at + rdf_bytes + 1);
  update_number_ = be16(ci, rdfs_at + 1);
  count_ = segment_ == Segment::none ? update_number_ : 1;
  const bool holds_key = segment_ == Segment::none || segment_ == Segment::first;
  return uniform_bytes_ >= (holds_key ? shortest : 1) && count_ * uniform_bytes_ == free_at;
}

bool CiLayout::decode_runs(Bytes ci, std::size_t rdfs_at, std::size_t shortest) {
  uniform_bytes_ = 0;
  offsets_.assign(1, 0);
  std::size_t end = 0;
  for (std::size_t at = ci.size() - cidf_bytes; at > rdfs_at;) {
    at -= rdf_bytes;
    const std::size_t length = be16(ci, at + 1);
    std::size_t run = 1;
    if (ci[at] == rdf_paired && at > rdfs_at && ci[at - rdf_bytes] == rdf_count) {
      at -= rdf_bytes;
      run = be16(ci, at + 1);
    } else if (ci[at] != 0) {
      return false;
    }
    if (length < shortest || end + run * length > rdfs_at) return false;
    while (run-- > 0) offsets_.push_back(static_cast<std::uint16_t>(end += length));
  }
  count_ = offsets_.size() - 1;
  if (count_ == 1) uniform_bytes_ = end;
  return true;
}

void CiLayout::prefetch_for_search(const std::uint8_t* first_key) const {
  if (uniform_bytes_ == 0) return;
  for (std::size_t slot = search_stride() - 1; slot < count_; slot += search_stride())
    __builtin_prefetch(first_key + slot * uniform_bytes_);
}

void CiLayout::prefetch_records(const std::uint8_t* ci, std::size_t first, std::size_t end) const {
  const std::size_t last_at = std::min(end * uniform_bytes_, ci_bytes_);
  if ((end - first) * uniform_bytes_ > prefetched_bytes_max) return;
  for (std::size_t at = first * uniform_bytes_ / cache_line_bytes * cache_line_bytes; at < last_at;
       at += cache_line_bytes)
    __builtin_prefetch(ci + at, 0, 0);
}

// A binary search would take one cache miss after another. This takes two: one for the last keys of
// the groups of records, and one for the chosen group.
std::size_t CiLayout::lower_bound(Bytes ci, std::size_t key_offset, Bytes key) const {
  const std::uint8_t* keys = ci.data() + key_offset;
  const std::size_t stride = search_stride();
  std::size_t low = 0;
  while (low + stride <= count_ &&
         std::memcmp(keys + offset(low + stride - 1), key.data(), key.size()) < 0)
    low += stride;
  const std::size_t end = std::min(low + stride, count_);
  if (offset(end) - offset(low) <= prefetched_bytes_max) {
    for (std::size_t at = offset(low); at < offset(end); at += cache_line_bytes)
      __builtin_prefetch(ci.data() + at);
  }
  for (std::size_t high = end; low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (std::memcmp(keys + offset(middle), key.data(), key.size()) < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

std::size_t CiLayout::slot_from(std::size_t offset_in_ci) const {
  const std::size_t slot =
      uniform_bytes_ != 0 ? divide_up(offset_in_ci, uniform_bytes_)
                          : std::ranges::lower_bound(offsets_, offset_in_ci) - offsets_.begin();
  return std::min(slot, count_);
}

bool CiLayout::stays_uniform(std::size_t record_bytes) const {
  return count_ == 0 ||
         (uniform_bytes_ != 0 && (record_bytes == 0 || record_bytes == uniform_bytes_));
}

std::size_t CiLayout::control_bytes_after(std::size_t slot, std::size_t removed,
                                          std::size_t record_bytes) const {
  if (stays_uniform(record_bytes)) {
    return cidf_bytes + rdf_bytes_for_run(count_ - removed + (record_bytes != 0 ? 1 : 0));
  }
  std::size_t total = cidf_bytes;
  std::size_t run = 0;
  std::size_t run_bytes = 0;
  const auto add = [&](std::size_t bytes) {
    run = bytes == run_bytes ? run + 1 : 1;
    run_bytes = bytes;
    if (run <= 2) total += rdf_bytes;
  };
  for (std::size_t i = 0; i < slot; ++i) add(length(i));
  if (record_bytes != 0) add(record_bytes);
  for (std::size_t i = slot + removed; i < count_; ++i) add(length(i));
  return total;
}

bool CiLayout::has_room(std::size_t slot, std::size_t removed, std::size_t record_bytes,
                        std::size_t keep_free) const {
  const std::size_t data_bytes =
      offset(count_) - (offset(slot + removed) - offset(slot)) + record_bytes;
  return data_bytes + keep_free <= ci_bytes_ &&
         data_bytes + keep_free + control_bytes_after(slot, removed, record_bytes) <= ci_bytes_;
}

void CiLayout::expand_offsets() {
  if (uniform_bytes_ == 0) return;
  offsets_.resize(count_ + 1);
  for (std::size_t slot = 0; slot <= count_; ++slot)
    offsets_[slot] = static_cast<std::uint16_t>(slot * uniform_bytes_);
  uniform_bytes_ = 0;
}

void CiLayout::splice(Buffer ci, std::size_t slot, std::size_t removed, Bytes record) {
  assert(segment_ == Segment::none);
  const std::size_t old_free_at = offset(count_);
  if (slot == count_ && count_ >= 2 && record.size() == uniform_bytes_ && !record.empty() &&
      control_bytes_ == segment_overhead) {
    copy_bytes(record, ci.subspan(old_free_at));
    put_be16(ci, ci.size() - segment_overhead + 1, ++count_);
    put_cidf(ci, offset(count_), ci.size() - segment_overhead);
    return;
  }
  const std::size_t from = offset(slot + removed);
  const std::size_t to = offset(slot) + record.size();
  std::memset(ci.data() + ci.size() - control_bytes_, 0, control_bytes_);
  if (from != to) std::memmove(ci.data() + to, ci.data() + from, old_free_at - from);
  copy_bytes(record, ci.subspan(offset(slot)));
  if (stays_uniform(record.size())) {
    if (!record.empty()) uniform_bytes_ = record.size();
  } else {
    expand_offsets();
    auto rest = offsets_.erase(offsets_.begin() + slot + 1, offsets_.begin() + slot + 1 + removed);
    for (auto moved = rest; moved != offsets_.end(); ++moved)
      *moved = static_cast<std::uint16_t>(*moved + to - from);
    if (!record.empty()) offsets_.insert(rest, static_cast<std::uint16_t>(to));
  }
  count_ = count_ - removed + (record.empty() ? 0 : 1);
  write_control_fields(ci, old_free_at);
}

// Also clears the freed bytes, so that erased data does not stay on the disk.
void CiLayout::write_control_fields(Buffer ci, std::size_t old_free_at) {
  const std::size_t free_at = offset(count_);
  if (old_free_at > free_at) std::memset(ci.data() + free_at, 0, old_free_at - free_at);
  std::size_t at = ci.size() - cidf_bytes;
  for (std::size_t slot = 0, end = 0; slot < count_; slot = end) {
    end = uniform_bytes_ != 0 ? count_ : slot + 1;
    while (end < count_ && length(end) == length(slot)) ++end;
    put_rdf(ci, at -= rdf_bytes, end - slot > 1 ? rdf_paired : 0, length(slot));
    if (end - slot > 1) put_rdf(ci, at -= rdf_bytes, rdf_count, end - slot);
  }
  assert(free_at <= at);
  control_bytes_ = ci.size() - at;
  put_cidf(ci, free_at, at);
}

void CiLayout::move_tail(Buffer ci, std::size_t slot, Buffer other) {
  const std::size_t from = offset(slot);
  const std::size_t moved_bytes = offset(count_) - from;
  copy_bytes(ci.subspan(from, moved_bytes), other);
  CiLayout tail;
  tail.count_ = count_ - slot;
  tail.uniform_bytes_ = uniform_bytes_;
  if (uniform_bytes_ == 0) {
    for (std::size_t i = slot + 1; i <= count_; ++i)
      tail.offsets_.push_back(static_cast<std::uint16_t>(offsets_[i] - from));
  }
  tail.write_control_fields(other, other.size());
  splice(ci, slot, count_ - slot, {});
}

}  // namespace vse::vsam
