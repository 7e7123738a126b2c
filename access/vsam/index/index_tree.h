#pragma once

#include "access/vsam/index/index_path.h"
#include "access/vsam/index/index_store.h"

namespace vse::vsam {

// The index of a KSDS as a tree over its data CAs.
//
// 1. Each record's highest key equals its entry in the level above; the last of all is empty.
// 2. Each CI of a CA in the tree is either in one entry of its record, or free and blank.
// 3. A CA holds keys of one key range only, and each range keeps at least one CA.
class IndexTree {
 public:
  IndexTree(Cluster& cluster, IndexStore& store, ComponentIo& data);

  bool empty() const { return state().levels == 0; }
  // Gives each key range its first CA.
  Result<> create_first_cas();

  Result<> descend(Bytes key, IndexPath& path);
  // To the next entry of the sequence set; false, with the path unchanged, at the end.
  Result<bool> step(IndexPath& path, Direction direction);
  // An Error unless the records of the path obey rules 1 and 2.
  Result<> check(const IndexPath& path);
  Result<> note_first_sequence_record();

  // Makes room for one more CA beside the path's. False if that changed the tree, so that the
  // caller must descend and ask again.
  Result<bool> prepare_for_ca(const IndexPath& path);
  // A sequence-set record with no entries, over a blank CA in the same key range as the path's.
  Result<IndexNode*> new_ca(const IndexPath& path);
  // Links `right`, which now holds the upper part of the record at `step` of the path.
  Result<> link_right(const IndexPath& path, std::uint32_t step, IndexNode& right);
  // Frees the path's CA, whose only CI is blank, unless its key range needs it.
  Result<> drop_ca(const IndexPath& path);

 private:
  IndexState& state() const { return cluster_.index_state; }
  Result<> descend_edge(IndexPath& path, std::uint32_t from_step, Direction toward);
  Result<IndexNode*> take_ca(std::uint32_t key_range);
  Result<> split(const IndexPath& path, std::uint32_t step);
  Result<> shorten();
  std::uint32_t key_range_of(const IndexPath& path) const;

  Cluster& cluster_;
  IndexStore& store_;
  ComponentIo& data_;
};

}  // namespace vse::vsam
