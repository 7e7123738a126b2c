// The checks that keep a damaged index from giving wrong records. EXAMINE makes thorough ones.
#include <endian.h>

#include <cstring>
#include <utility>

#include "access/vsam/stores/ksds.h"

namespace vse::vsam {
namespace {

// A scan compares every key, and a call of memcmp would cost more than the comparison.
[[gnu::always_inline]] inline bool is_key_below(const std::uint8_t* left, const std::uint8_t* right,
                                                std::size_t length) {
  std::size_t at = 0;
  for (std::uint64_t ours = 0, theirs = 0; at + sizeof ours <= length; at += sizeof ours) {
    std::memcpy(&ours, left + at, sizeof ours);
    std::memcpy(&theirs, right + at, sizeof theirs);
    if (ours != theirs) return be64toh(ours) < be64toh(theirs);
  }
  while (at < length && left[at] == right[at]) ++at;
  return at < length && left[at] < right[at];
}

bool is_key_below(Bytes left, Bytes right) {
  return is_key_below(left.data(), right.data(), left.size());
}

}  // namespace

Error Ksds::misplaced_keys(const IndexPath& path, std::string_view why) const {
  return fail(Fault::damaged,
              "{} is damaged: the keys of the control interval at RBA {} {}; EXAMINE tells more",
              cluster_.name(), data_.cache().rba_of(path.data_ci()), why);
}

Result<> Ksds::check_bounds(const IndexPath& path) const {
  const CiLayout& layout = data_.layout();
  // A later segment has no key, and is refused when the record is assembled.
  if (layout.empty() || layout.segment() == Segment::middle || layout.segment() == Segment::last)
    return {};
  const Bytes below = path.key_below();
  if ((below.empty() || is_key_below(below, key_at(0))) &&
      !is_key_below(path.sequence_record().high_key(path.entry()), key_at(layout.count() - 1))) {
    return {};
  }
  return misplaced_keys(path, "lie outside its index entry");
}

// A search in the wrong CI ends at one of its edges, so only such a search is checked.
Result<> Ksds::check_search(const IndexPath& path, Bytes key, std::size_t slot) {
  if (slot < data_.layout().count() && same_bytes(key_at(slot), key)) return {};
  TRY(tree_.check(path));
  return check_bounds(path);
}

Result<> Ksds::check_for_scan(Cursor& cursor) const {
  TRY(check_bounds(cursor.path));
  const CiLayout& layout = data_.layout();
  const std::uint8_t* keys = data_.bytes().data() + key_offset_;
  for (std::size_t slot = 1, before = 0; slot < layout.count(); ++slot) {
    const std::size_t offset = layout.offset(slot);
    if (!is_key_below(keys + std::exchange(before, offset), keys + offset, key_bytes_))
      return misplaced_keys(cursor.path, "do not rise");
  }
  cursor.is_ci_checked = true;
  return {};
}

}  // namespace vse::vsam
