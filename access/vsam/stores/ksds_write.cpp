#include "access/vsam/stores/ksds.h"

namespace vse::vsam {

// Sets `path_` and opens its CI. Gives the slot where the key is or would go.
Result<std::size_t> Ksds::locate(Bytes key, Insertion insertion) {
  if (insertion == Insertion::sequential && path_version_ == index_.version() &&
      path_.is_end_of_file()) {
    TRY(data_.open(path_.data_ci()));
    const std::size_t count = data_.layout().count();
    if (count > 0 && chars_of(key_at(count - 1)) < chars_of(key)) return count;
  }
  path_version_ = UINT64_MAX;
  TRY(tree_.descend(key, path_));
  path_version_ = index_.version();
  const std::size_t slot = TRY(data_.search(path_.data_ci(), key_offset_, key));
  if (slot == 0 || slot == data_.layout().count()) TRY(check_search(path_, key, slot));
  return slot;
}

Result<std::size_t> Ksds::locate_existing(Bytes key) {
  if (!tree_.empty()) {
    const std::size_t slot = TRY(locate(key, Insertion::normal));
    if (slot < data_.layout().count() && same_bytes(key_at(slot), key)) return slot;
  }
  return refuse(Feedback::not_found, {});
}

Result<> Ksds::insert(Bytes key, Bytes record, Insertion insertion, Cursor& placed) {
  if (!cluster_.has_range_for(key)) return refuse(Feedback::outside_key_ranges, {});
  if (tree_.empty()) TRY(tree_.create_first_cas());
  return place(key, record, insertion, &placed);
}

// Each iteration either places the record or makes one split, which leaves the cluster consistent.
Result<> Ksds::place(Bytes key, Bytes record, Insertion insertion, Cursor* placed) {
  const std::size_t cis = data_.cis_for(record.size());
  for (;;) {
    const std::size_t slot = TRY(locate(key, insertion));
    const CiLayout& layout = data_.layout();
    if (slot < layout.count() && same_bytes(key_at(slot), key))
      return refuse(Feedback::duplicate_key, {});
    const Rba rba = data_.rba(slot);
    bool done = false;
    if (cis == 1) {
      const bool keeps_free =
          insertion == Insertion::sequential && slot == layout.count() && slot > 0;
      done = layout.segment() == Segment::none &&
             data_.splice(slot, 0, record, keeps_free ? ci_free_bytes_ : 0);
    } else if (const IndexNode& node = path_.sequence_record();
               layout.empty() && node.free_cis.size() >= cis - 1 && node.has_room(cis - 1)) {
      TRY(place_spanned(record));
      done = true;
    }
    if (done && placed != nullptr) {
      placed->key.assign(key);
      placed->rba = rba;
    }
    if (done) return {};
    TRY(make_room({key, slot, cis, insertion}));
  }
}

Result<> Ksds::place_spanned(Bytes record) {
  IndexNode& node = path_.sequence_record();
  std::vector<std::uint32_t> pointers;
  std::vector<CiNumber> cis{path_.data_ci()};
  while (cis.size() < data_.cis_for(record.size())) {
    cis.push_back(node.base + pointers.emplace_back(node.take_free_ci()));
  }
  node.set_segments_after(path_.entry(), std::move(pointers));
  index_.changed(node);
  return data_.write_spanned(cis, record, ++update_number_);
}

// Leaves the CI's entry in the index, even if the CI is now empty.
void Ksds::remove(std::size_t slot) {
  if (data_.layout().segment() == Segment::none) return data_.remove(slot);
  IndexNode& node = path_.sequence_record();
  data_.cache().clear(path_.data_ci());
  for (const std::uint32_t pointer : node.segments_after(path_.entry())) {
    data_.cache().clear(node.base + pointer);
    node.free_cis.push_back(pointer);
  }
  node.set_segments_after(path_.entry(), {});
  index_.changed(node);
}

Result<> Ksds::replace(Bytes key, Bytes record) {
  const std::size_t slot = TRY(locate_existing(key));
  const bool was_spanned = data_.layout().segment() != Segment::none;
  if (!was_spanned && data_.splice(slot, 1, record)) return {};
  ByteVector old = to_vector(data_.record(slot));
  if (was_spanned) TRY(assemble(path_, old));
  remove(slot);
  auto replaced = place(key, record, Insertion::normal, nullptr);
  if (replaced || !refusal_in(replaced.error())) return replaced;
  // Splits only narrow the old record's CI, so it fits there again.
  if (auto restored = place(key, old, Insertion::normal, nullptr); !restored) {
    return fail(Fault::host_io, "{} has no space to put a record back after a refused update",
                cluster_.name());
  }
  return replaced;
}

Result<> Ksds::erase(Bytes key) {
  const std::size_t slot = TRY(locate_existing(key));
  const bool empties_ci = data_.layout().count() == 1;
  remove(slot);
  return empties_ci ? reclaim_ci() : Result<>{};
}

Result<> Ksds::reclaim_ci() {
  IndexNode& node = path_.sequence_record();
  if (node.size() == 1) return tree_.drop_ca(path_);
  const std::size_t entry = path_.entry();
  const Separator separator = node.separator(entry);
  node.free_cis.push_back(node.pointer(entry));
  node.erase(entry);
  if (entry == node.size()) node.set_separator(entry - 1, separator);
  index_.changed(node);
  return {};
}

}  // namespace vse::vsam
