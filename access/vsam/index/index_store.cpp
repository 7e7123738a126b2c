#include "access/vsam/index/index_store.h"

#include "access/vsam/format/index_record.h"

namespace vse::vsam {
namespace {

constexpr std::size_t decoded_entry_overhead = 16;
constexpr std::size_t decoded_nodes_min = 16;
// Index-set records that are free lose their level, as any level may reuse them.
constexpr std::uint32_t free_record_level = 2;

}  // namespace

IndexStore::IndexStore(Cluster& cluster, CiCache& cache, std::size_t decoded_bytes_max)
    : cluster_(cluster),
      cache_(cache),
      shape_(IndexShape::of(cluster)),
      decoded_max_(std::max(
          decoded_nodes_min,
          decoded_bytes_max / (sizeof(IndexNode) +
                               shape_.cis_per_ca * (shape_.key_bytes + decoded_entry_overhead)))) {}

Error IndexStore::damaged(CiNumber ci) const {
  return fail(Fault::damaged, "the index record at RBA {} of {} is damaged; EXAMINE tells more",
              cache_.rba_of(ci), cluster_.index->name);
}

IndexNode* IndexStore::keep(IndexNode node) {
  if (node.ci >= nodes_.size()) nodes_.resize(node.ci + 1);
  auto& kept = nodes_[node.ci];
  if (kept) {
    node.changed = kept->changed;
    *kept = std::move(node);
  } else {
    kept = std::make_unique<IndexNode>(std::move(node));
    ++decoded_;
  }
  return kept.get();
}

Result<IndexNode*> IndexStore::load(CiNumber ci, std::uint32_t level) {
  if (ci >= cluster_.index->used_cis || (ci < nodes_.size() && nodes_[ci])) return damaged(ci);
  auto node = decode_index_record(shape_, ci, TRY(cache_.read(ci, CiCache::Use::passing)));
  if (!node || node->level != level) return damaged(ci);
  return keep(*std::move(node));
}

Result<IndexNode*> IndexStore::node_in_passing(CiNumber ci, std::uint32_t level) {
  if (IndexNode* found = decoded(ci, level)) return found;
  IndexNode* loaded = TRY(load(ci, level));
  if (level == 1) passed_.push_back(ci);
  return loaded;
}

void IndexStore::changed(IndexNode& node) {
  ++version_;
  if (!std::exchange(node.changed, true)) changed_.push_back(node.ci);
}

Result<> IndexStore::reserve(std::uint32_t count) {
  return cache_.io().provide_cis(std::uint64_t{cluster_.index->used_cis} + count);
}

Result<IndexNode*> IndexStore::allocate(std::uint32_t level) {
  FreeChain& chain = cluster_.index_state.free_index_records;
  if (chain.count > 0) return reuse(chain, level);
  TRY(reserve(1));
  IndexNode* node = keep(IndexNode(shape_, cluster_.index->used_cis++, level));
  ++cluster_.index->statistics.records;
  changed(*node);
  return node;
}

// A record needs an entry to be well formed, so a free one has a dummy.
void IndexStore::release(IndexNode& node, FreeChain& chain) {
  IndexNode emptied(shape_, node.ci, std::min(node.level, free_record_level));
  emptied.base = node.base;
  emptied.next = std::exchange(chain.head, node.ci);
  emptied.insert(0, {}, 0);
  ++chain.count;
  changed(*keep(std::move(emptied)));
}

Result<IndexNode*> IndexStore::reuse(FreeChain& chain, std::uint32_t level) {
  const bool has_ca = &chain != &cluster_.index_state.free_index_records;
  const IndexNode* first = TRY(node(chain.head, has_ca ? 1 : free_record_level));
  IndexNode fresh(shape_, first->ci, level);
  fresh.base = first->base;
  chain = {first->next, chain.count - 1};
  IndexNode* reused = keep(std::move(fresh));
  changed(*reused);
  return reused;
}

Result<> IndexStore::encode_changes() {
  for (; !changed_.empty(); changed_.pop_back()) {
    IndexNode& node = *nodes_[changed_.back()];
    encode_index_record(shape_, node, TRY(cache_.overwrite(node.ci)));
    node.changed = false;
  }
  return {};
}

Result<> IndexStore::trim() {
  if (!needs_trim()) return {};
  ++version_;
  for (const CiNumber ci : std::exchange(passed_, {})) {
    if (nodes_[ci]->changed) continue;
    nodes_[ci].reset();
    --decoded_;
  }
  if (!needs_trim()) return {};
  TRY(encode_changes());
  nodes_.clear();
  decoded_ = 0;
  return {};
}

}  // namespace vse::vsam
