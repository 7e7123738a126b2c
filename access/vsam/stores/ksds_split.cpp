#include "access/vsam/stores/ksds.h"

namespace vse::vsam {

Result<> Ksds::make_room(const NewRecord& new_record) {
  IndexNode& node = path_.sequence_record();
  const bool ends_ca = path_.steps[0].is_last() && new_record.slot == data_.layout().count();
  const std::size_t kept_free =
      new_record.insertion == Insertion::sequential && ends_ca ? ca_free_cis_ : 0;
  // A spanned record that has an empty CI already, or would end the CA, needs several more.
  const std::size_t needed = ends_ca ? new_record.cis : 1;
  if (data_.layout().empty() || node.free_cis.size() < needed + kept_free || !node.has_room()) {
    return split_ca(new_record);
  }
  return split_ci(choose_cut(new_record), node);
}

Ksds::Cut Ksds::choose_cut(const NewRecord& new_record) const {
  const CiLayout& layout = data_.layout();
  const std::size_t count = layout.count();
  const bool sequential = new_record.insertion == Insertion::sequential;
  std::size_t kept = new_record.slot;
  if (!sequential && new_record.cis == 1 && count > 1) {
    kept = std::clamp<std::size_t>(layout.slot_from(layout.offset(count) / 2), 1, count - 1);
  }
  if (kept == count) return {kept, separator_between(key_at(count - 1), new_record.key)};
  if (kept != new_record.slot) return {kept, separator_between(key_at(kept - 1), key_at(kept))};
  // The keys that follow in a sequential run must land beside this one.
  return {kept, sequential ? separator_below(key_at(kept))
                           : separator_between(new_record.key, key_at(kept))};
}

// `receiver` is the path's own sequence-set record, or a new one if the CI is the last of its CA.
Result<> Ksds::split_ci(const Cut& cut, IndexNode& receiver) {
  IndexNode& node = path_.sequence_record();
  const std::size_t entry = path_.entry();
  const std::uint32_t pointer = receiver.take_free_ci();
  index_.changed(node);
  if (cut.kept > 0 && cut.kept < data_.layout().count()) {
    TRY(data_.move_tail(cut.kept, receiver.base + pointer));
    ++cluster_.data.statistics.ci_splits;
  }
  if (&receiver != &node) {
    receiver.insert(0, node.separator(entry), pointer);
    node.set_separator(entry, cut.separator);
  } else if (cut.kept == 0) {
    node.insert(entry, cut.separator, pointer);
  } else {
    node.insert(entry, cut.separator, node.pointer(entry));
    node.set_pointer(entry + 1, pointer);
  }
  return {};
}

Result<> Ksds::split_ca(const NewRecord& new_record) {
  if (!TRY(tree_.prepare_for_ca(path_))) return {};
  IndexNode& node = path_.sequence_record();
  const bool sequential = new_record.insertion == Insertion::sequential;
  const bool has_records = !data_.layout().empty();
  const bool is_last = path_.steps[0].is_last();
  const bool appends =
      sequential && has_records && is_last && new_record.slot == data_.layout().count();
  const bool loads = appends && path_.is_end_of_file();
  if (node.size() == 1 && !has_records) return index_.damaged(node.ci);

  std::size_t first_moved = node.size() / 2;
  std::optional<Cut> cut;
  if (appends || node.size() == 1) {
    cut = choose_cut(new_record);
    first_moved = cut->kept == 0 ? 0 : node.size();
  } else if (sequential) {
    first_moved = is_last ? path_.entry() : path_.entry() + 1;
  }
  // Whatever can be refused, or fail to be read, comes before the first change.
  for (std::size_t entry = first_moved; entry < node.size(); ++entry) {
    TRY(read_ahead(node, entry, Direction::forward));
    TRY(data_.cache().read(node.base + node.pointer(entry)));
    for (const std::uint32_t pointer : node.segments_after(entry))
      TRY(data_.cache().read(node.base + pointer));
  }
  if (loads) TRY(data_.cache().write_unsettled(CiCache::Use::passing));
  IndexNode& receiver = *TRY(tree_.new_ca(path_));

  if (first_moved == node.size()) {
    TRY(split_ci(*cut, receiver));
  } else {
    move_entries(first_moved, receiver);
    if (first_moved == 0) node.insert(0, cut->separator, node.take_free_ci());
  }
  if (!loads) ++cluster_.data.statistics.ca_splits;
  return tree_.link_right(path_, 0, receiver);
}

void Ksds::move_entries(std::size_t first, IndexNode& receiver) {
  IndexNode& node = path_.sequence_record();
  const auto move_ci = [&](std::uint32_t from) {
    const std::uint32_t to = receiver.take_free_ci();
    data_.cache().move(node.base + from, receiver.base + to);
    node.free_cis.push_back(from);
    return to;
  };
  for (std::size_t entry = first; entry < node.size(); ++entry) {
    receiver.insert(entry - first, node.separator(entry), move_ci(node.pointer(entry)));
    std::vector<std::uint32_t> segments;
    for (const std::uint32_t pointer : node.segments_after(entry))
      segments.push_back(move_ci(pointer));
    receiver.set_segments_after(entry - first, std::move(segments));
    node.set_segments_after(entry, {});
  }
  while (node.size() > first) node.erase(node.size() - 1);
  // Taking the lowest free CI first keeps neighbours in key order close together.
  std::ranges::sort(node.free_cis, std::greater{});
}

}  // namespace vse::vsam
