#pragma once

#include <memory>

#include "access/vsam/buffers/ci_cache.h"
#include "access/vsam/format/index_node.h"

namespace vse::vsam {

// The index records of one cluster. They are decoded when first used, and encoded into their CIs
// only by encode_changes(). A node stays in place until trim().
class IndexStore {
 public:
  IndexStore(Cluster& cluster, CiCache& cache, std::size_t decoded_bytes_max);

  const IndexShape& shape() const { return shape_; }
  // Incremented by every change, and whenever nodes are dropped.
  std::uint64_t version() const { return version_; }

  // Null if it is not decoded yet.
  IndexNode* decoded(CiNumber ci, std::uint32_t level) const {
    return ci < nodes_.size() && nodes_[ci] && nodes_[ci]->level == level ? nodes_[ci].get()
                                                                          : nullptr;
  }
  Result<IndexNode*> node(CiNumber ci, std::uint32_t level) {
    IndexNode* found = decoded(ci, level);
    return found != nullptr ? found : load(ci, level);
  }
  // For a scan: if the node has to be decoded, it is not kept for long.
  Result<IndexNode*> node_in_passing(CiNumber ci, std::uint32_t level);
  void changed(IndexNode& node);

  // Makes sure that `count` calls of allocate() will find space.
  Result<> reserve(std::uint32_t count);
  Result<IndexNode*> allocate(std::uint32_t level);
  // Puts the node, which the tree no longer reaches, on a chain for reuse.
  void release(IndexNode& node, FreeChain& chain);
  // The chain's first node, without entries. A sequence-set record still has its CA.
  Result<IndexNode*> reuse(FreeChain& chain, std::uint32_t level);

  Result<> encode_changes();
  // Between requests: keeps the decoded nodes within their memory.
  bool needs_trim() const { return decoded_ > decoded_max_ || passed_.size() > passed_max; }
  Result<> trim();
  Error damaged(CiNumber ci) const;

 private:
  static constexpr std::size_t passed_max = 16;

  Result<IndexNode*> load(CiNumber ci, std::uint32_t level);
  IndexNode* keep(IndexNode node);

  Cluster& cluster_;
  CiCache& cache_;
  IndexShape shape_;
  std::vector<std::unique_ptr<IndexNode>> nodes_;
  std::vector<CiNumber> changed_;
  std::vector<CiNumber> passed_;
  std::size_t decoded_ = 0;
  std::size_t decoded_max_;
  std::uint64_t version_ = 0;
};

}  // namespace vse::vsam
