#pragma once

#include "access/vsam/index/index_tree.h"
#include "access/vsam/stores/data_cis.h"

namespace vse::vsam {

// Stored records in key order, found through the index.
class Ksds final : public RecordStore {
 public:
  Ksds(Cluster& cluster, CiCache& data, IndexStore& index);

  std::size_t key_bytes() const override { return key_bytes_; }
  Result<bool> seek(Cursor& cursor, Bytes key, Match match) override;
  Result<bool> step(Cursor& cursor, Direction direction) override;
  bool look_ahead(const Cursor& cursor, Lookahead& ahead) override;
  Result<> insert(Bytes key, Bytes record, Insertion insertion, Cursor& placed) override;
  Result<> replace(Bytes key, Bytes record) override;
  Result<> erase(Bytes key) override;
  Result<CiNumber> ci_for(Bytes key) override;

  IndexTree& tree() { return tree_; }

 private:
  // A record that does not fit where it belongs: at `slot` of the open CI, which `path_` leads to.
  struct NewRecord {
    Bytes key;
    std::size_t slot;
    std::size_t cis;
    Insertion insertion;
  };
  // The open CI keeps `kept` records, and the keys up to `separator`.
  struct Cut {
    std::size_t kept;
    Separator separator;
  };

  std::uint64_t version() const { return data_.cache().version() + index_.version(); }
  Bytes key_at(std::size_t slot) const {
    return data_.bytes().subspan(data_.layout().offset(slot) + key_offset_, key_bytes_);
  }

  // ksds_check.cpp. Each is about the open CI, which `path` leads to.
  Result<> check_bounds(const IndexPath& path) const;
  Result<> check_search(const IndexPath& path, Bytes key, std::size_t slot);
  Result<> check_for_scan(Cursor& cursor) const;
  Error misplaced_keys(const IndexPath& path, std::string_view why) const;

  // ksds_read.cpp
  Result<bool> move_to_next_ci(Cursor& cursor, Direction direction);
  Result<> read_ahead(const IndexNode& record, std::size_t entry, Direction direction);
  Result<bool> arrive(Cursor& cursor, std::size_t slot);
  Result<> assemble(const IndexPath& path, ByteVector& record);

  // ksds_write.cpp
  Result<std::size_t> locate(Bytes key, Insertion insertion);
  Result<std::size_t> locate_existing(Bytes key);
  Result<> place(Bytes key, Bytes record, Insertion insertion, Cursor* placed);
  Result<> place_spanned(Bytes record);
  void remove(std::size_t slot);
  Result<> reclaim_ci();

  // ksds_split.cpp
  Result<> make_room(const NewRecord& new_record);
  Cut choose_cut(const NewRecord& new_record) const;
  Result<> split_ci(const Cut& cut, IndexNode& receiver);
  Result<> split_ca(const NewRecord& new_record);
  void move_entries(std::size_t first, IndexNode& receiver);

  Cluster& cluster_;
  DataCis data_;
  IndexStore& index_;
  IndexTree tree_;
  std::size_t key_offset_;
  std::size_t key_bytes_;
  std::size_t ci_free_bytes_;
  std::size_t ca_free_cis_;
  // Where the last change went, and the index's version then.
  IndexPath path_;
  std::uint64_t path_version_ = UINT64_MAX;
  std::uint16_t update_number_ = 0;
};

}  // namespace vse::vsam
