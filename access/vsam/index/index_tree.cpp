#include "access/vsam/index/index_tree.h"

#include "access/vsam/model/feedback.h"

namespace vse::vsam {
namespace {

Separator highest_of(const IndexNode& node) { return node.separator(node.size() - 1); }

}  // namespace

IndexTree::IndexTree(Cluster& cluster, IndexStore& store, ComponentIo& data)
    : cluster_(cluster), store_(store), data_(data) {
  state().free_cas.resize(std::max<std::size_t>(cluster.key_ranges.size(), 1));
}

std::uint32_t IndexTree::key_range_of(const IndexPath& path) const {
  return data_.key_range_of(data_.ca_of(path.sequence_record().base));
}

Result<> IndexTree::create_first_cas() {
  // The worst case for the index is a binary tree.
  TRY(store_.reserve(narrow<std::uint32_t>(2 * state().free_cas.size() - 1)));
  IndexNode* first = TRY(take_ca(0));
  first->insert(0, {}, first->take_free_ci());
  state().root = first->ci;
  state().levels = 1;
  const ByteVector highest(store_.shape().key_bytes, 0xFF);
  IndexPath path;
  for (std::uint32_t range = 1; range < cluster_.key_ranges.size();) {
    TRY(descend(highest, path));
    if (!TRY(prepare_for_ca(path))) continue;
    IndexNode* next = TRY(take_ca(range));
    next->insert(0, {}, next->take_free_ci());
    path.sequence_record().set_separator(0, cluster_.key_ranges[range++ - 1].high);
    TRY(link_right(path, 0, *next));
  }
  return {};
}

Result<> IndexTree::descend(Bytes key, IndexPath& path) {
  path.levels = state().levels;
  CiNumber ci = state().root;
  bool is_checked = true;
  for (std::uint32_t level = path.levels; level > 0; --level) {
    IndexNode* node = store_.decoded(ci, level);
    if (node == nullptr) node = TRY(store_.node(ci, level));
    const std::size_t entry = node->find(key);
    path.steps[level - 1] = {node, entry};
    ci = node->pointer(entry);
    is_checked &= node->is_checked;
  }
  return is_checked ? Result<>{} : check(path);
}

Result<> IndexTree::check(const IndexPath& path) {
  for (std::uint32_t step = 0; step < path.levels; ++step) {
    IndexNode& node = *path.steps[step].node;
    const IndexPath::Step* parent = step + 1 < path.levels ? &path.steps[step + 1] : nullptr;
    const std::size_t last = node.size() - 1;
    const bool fits_parent =
        parent == nullptr
            ? node.separator_bytes(last) == 0
            : same_bytes(node.high_key(last), parent->node->high_key(parent->entry)) &&
                  chars_of(path.key_below(step + 1)) < chars_of(node.high_key(0));
    if (!fits_parent ||
        (!node.is_checked && step == 0 &&
         std::ranges::any_of(node.ci_uses(), [](unsigned uses) { return uses != 1; }))) {
      return store_.damaged(node.ci);
    }
    node.is_checked = true;
  }
  return {};
}

// Completes the path below `from_step`, by first entries going forward and last going backward.
Result<> IndexTree::descend_edge(IndexPath& path, std::uint32_t from_step, Direction toward) {
  for (std::uint32_t step = from_step; step > 0; --step) {
    IndexNode* node =
        TRY(store_.node_in_passing(path.steps[step].node->pointer(path.steps[step].entry), step));
    path.steps[step - 1] = {node, toward == Direction::forward ? 0 : node->size() - 1};
  }
  return from_step == 0 ? Result<>{} : check(path);
}

Result<bool> IndexTree::step(IndexPath& path, Direction direction) {
  const bool forward = direction == Direction::forward;
  for (std::uint32_t step = 0; step < path.levels; ++step) {
    IndexPath::Step& at = path.steps[step];
    if (forward ? at.is_last() : at.entry == 0) continue;
    forward ? ++at.entry : --at.entry;
    TRY(descend_edge(path, step, direction));
    return true;
  }
  return false;
}

Result<> IndexTree::note_first_sequence_record() {
  if (empty()) return {};
  IndexPath path;
  TRY(descend(ByteVector(store_.shape().key_bytes), path));
  state().first_sequence_record = path.sequence_record().ci;
  return {};
}

Result<bool> IndexTree::prepare_for_ca(const IndexPath& path) {
  std::uint32_t full = 0;
  while (full + 1 < path.levels && !path.steps[full + 1].node->has_room()) ++full;
  if (path.levels == index_levels_max) {
    return refuse(Feedback::cannot_extend,
                  "the index has too many levels; define a larger index CI");
  }
  // One for the new record, and one for a new root.
  const bool recycles = full == 0 && state().free_cas[key_range_of(path)].count > 0;
  const std::uint32_t needed = (recycles ? 0 : 1) + (full + 1 == path.levels ? 1 : 0);
  TRY(store_.reserve(needed - std::min(needed, state().free_index_records.count)));
  if (full == 0) return true;
  TRY(split(path, full));
  return false;
}

Result<> IndexTree::split(const IndexPath& path, std::uint32_t step) {
  IndexNode& left = *path.steps[step].node;
  IndexNode& right = *TRY(store_.allocate(left.level));
  // A load adds at the end only, so it leaves full records behind.
  const std::size_t kept = path.is_end_of_file() ? left.size() - 1 : left.size() / 2;
  for (std::size_t entry = kept; entry < left.size(); ++entry) {
    right.insert(entry - kept, left.separator(entry), left.pointer(entry));
  }
  while (left.size() > kept) left.erase(left.size() - 1);
  return link_right(path, step, right);
}

Result<IndexNode*> IndexTree::take_ca(std::uint32_t key_range) {
  IndexNode* record = nullptr;
  if (FreeChain& emptied = state().free_cas[key_range]; emptied.count > 0) {
    record = TRY(store_.reuse(emptied, 1));
  } else {
    const CaNumber ca = TRY(data_.allocate_ca(key_range));
    record = TRY(store_.allocate(1));
    record->base = ca * data_.cis_per_ca();
  }
  for (std::uint32_t pointer = data_.cis_per_ca(); pointer-- > 0;)
    record->free_cis.push_back(pointer);
  return record;
}

Result<IndexNode*> IndexTree::new_ca(const IndexPath& path) { return take_ca(key_range_of(path)); }

Result<> IndexTree::link_right(const IndexPath& path, std::uint32_t step, IndexNode& right) {
  IndexNode& left = *path.steps[step].node;
  right.next = std::exchange(left.next, right.ci);
  store_.changed(left);
  if (step + 1 == path.levels) {
    IndexNode& root = *TRY(store_.allocate(left.level + 1));
    root.insert(0, highest_of(left), left.ci);
    root.insert(1, highest_of(right), right.ci);
    state().root = root.ci;
    ++state().levels;
    return {};
  }
  const auto [parent, entry] = path.steps[step + 1];
  parent->set_pointer(entry, right.ci);
  parent->insert(entry, highest_of(left), left.ci);
  store_.changed(*parent);
  return {};
}

Result<> IndexTree::drop_ca(const IndexPath& path) {
  // Index records below level `top` cover only this CA, and are freed with it.
  std::uint32_t top = 1;
  while (top < path.levels && path.steps[top].node->size() == 1) ++top;
  if (top == path.levels) return {};
  IndexPath before = path;
  const bool has_before = TRY(step(before, Direction::backward));
  // Its keys pass to the CA after it under the same record, or else to the one before.
  const bool passes_back = path.steps[top].is_last();
  IndexPath heir = path;
  TRY(step(heir, passes_back ? Direction::backward : Direction::forward));
  const std::uint32_t key_range = key_range_of(path);
  if (key_range_of(heir) != key_range) return {};

  const Separator separator = highest_of(path.sequence_record());
  path.steps[top].node->erase(path.steps[top].entry);
  store_.changed(*path.steps[top].node);
  if (passes_back) path.steps[top].node->set_separator(before.steps[top].entry, separator);
  for (std::uint32_t step = 0; step < top; ++step) {
    IndexNode& dropped = *path.steps[step].node;
    if (has_before) {
      const auto [node, entry] = before.steps[step];
      node->next = dropped.next;
      if (passes_back) node->set_separator(entry, separator);
      store_.changed(*node);
    }
    store_.release(dropped, step == 0 ? state().free_cas[key_range] : state().free_index_records);
  }
  return shorten();
}

Result<> IndexTree::shorten() {
  while (state().levels > 1) {
    IndexNode& root = *TRY(store_.node(state().root, state().levels));
    if (root.size() > 1) break;
    state().root = root.pointer(0);
    --state().levels;
    store_.release(root, state().free_index_records);
  }
  return {};
}

}  // namespace vse::vsam
