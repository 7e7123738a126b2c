// The checks that keep a damaged index from giving wrong records. EXAMINE makes thorough ones.
#include "access/vsam/stores/ksds.h"

namespace vse::vsam {
namespace {

// A call of memcmp would cost more than the comparison.
bool is_key_below(Bytes left, Bytes right) {
  for (; left.size() >= 8; left = left.subspan(8), right = right.subspan(8)) {
    const std::uint64_t ours = load_be(left, 0, 8);
    const std::uint64_t theirs = load_be(right, 0, 8);
    if (ours != theirs) return ours < theirs;
  }
  return load_be(left, 0, left.size()) < load_be(right, 0, right.size());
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
  for (std::size_t slot = 1; slot < data_.layout().count(); ++slot) {
    if (!is_key_below(key_at(slot - 1), key_at(slot)))
      return misplaced_keys(cursor.path, "do not rise");
  }
  cursor.is_ci_checked = true;
  return {};
}

}  // namespace vse::vsam
