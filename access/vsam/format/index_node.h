#pragma once

#include <map>
#include <vector>

#include "access/vsam/model/cluster.h"

namespace vse::vsam {

// A key with its insignificant end dropped. What was dropped compares as X'FF's, so the empty
// separator is the highest.
using Separator = ByteVector;
// The shortest separator that is at least `low` and less than `high`.
Separator separator_between(Bytes low, Bytes high);
// The highest separator that is less than `key`, which is not all zeros.
Separator separator_below(Bytes key);

// What all the index records of a cluster have in common.
struct IndexShape {
  std::uint32_t key_bytes;
  std::uint32_t index_ci_bytes;
  std::uint32_t data_ci_bytes;
  std::uint32_t cis_per_ca;
  // Past 4 GB, address fields hold CI numbers in place of RBAs.
  bool extra_large = false;

  static IndexShape of(const Cluster& cluster);
  std::uint32_t pointer_bytes(std::uint32_t level) const {
    return level > 1 ? 3 : cis_per_ca > 256 ? 2 : 1;
  }
  std::uint32_t entries_per_section() const;
  // The smallest index CI with which every split succeeds.
  std::uint32_t least_ci_bytes() const;
  // An index CI that describes a whole CA when keys compress as they usually do.
  std::uint32_t ample_ci_bytes() const;
};

// One index record, decoded for fast search. Entries rise by key; each covers the keys above the
// entry before it, up to its own. In the sequence set a pointer is a CI within the record's CA.
class IndexNode {
 public:
  IndexNode(const IndexShape& shape, CiNumber own_ci, std::uint32_t own_level);

  std::size_t size() const { return pointers_.size(); }
  // The entry that covers `key`, a full key.
  std::size_t find(Bytes key) const;
  std::uint32_t pointer(std::size_t entry) const { return pointers_[entry]; }
  // Padded to the key length.
  Bytes high_key(std::size_t entry) const {
    return Bytes(keys_).subspan(entry * shape_->key_bytes, shape_->key_bytes);
  }
  Separator separator(std::size_t entry) const {
    return to_vector(high_key(entry).first(lengths_[entry]));
  }
  // The CIs that continue the spanned record which starts in the entry's CI.
  std::span<const std::uint32_t> segments_after(std::size_t entry) const;

  void insert(std::size_t entry, Bytes separator, std::uint32_t pointer);
  void erase(std::size_t entry);
  void set_pointer(std::size_t entry, std::uint32_t pointer) { pointers_[entry] = pointer; }
  void set_separator(std::size_t entry, Bytes separator);
  void set_segments_after(std::size_t entry, std::vector<std::uint32_t> pointers);

  std::uint32_t take_free_ci();
  // For a sequence-set record: how often it names each CI of its CA, which must be once.
  std::vector<unsigned> ci_uses() const;

  // Whether the record would still fit its CI with one more entry and `segments` more segments.
  // Erasing an entry, or changing the last one's separator, never makes a record too long.
  bool has_room(std::size_t segments = 0) const;
  // The bytes of the entry's key that equal those of the entry `from`, and need not be stored.
  std::size_t shared_bytes(std::size_t entry, std::size_t from) const;
  std::size_t separator_bytes(std::size_t entry) const { return lengths_[entry]; }

  CiNumber ci;
  std::uint32_t level;
  CiNumber next = 0;
  // Sequence set only: the CA's first CI, and its free CIs, to be taken from the back.
  CiNumber base = 0;
  std::vector<std::uint32_t> free_cis;
  bool changed = false;
  bool is_checked = false;  // by IndexTree::check

 private:
  std::size_t stored_bytes(std::size_t entry) const;
  std::uint64_t head_of(Bytes key) const;
  void refresh_heads(std::size_t inserted_at);
  std::size_t group_size() const { return size() / groups + 1; }
  void refresh_groups();

  const IndexShape* shape_;
  ByteVector keys_;
  std::vector<std::uint8_t> lengths_;
  std::vector<std::uint32_t> pointers_;
  std::map<std::uint32_t, std::vector<std::uint32_t>> segments_;
  std::size_t stored_key_bytes_ = 0;
  // All keys but the last share `prefix_bytes_`; searching compares the eight bytes after those.
  std::size_t prefix_bytes_ = 0;
  std::vector<std::uint64_t> heads_;
  // Copies that save a search two cache misses: the start of the prefix, and the last head of each
  // group of entries.
  static constexpr std::size_t groups = 16;
  std::array<std::uint8_t, 24> prefix_{};
  std::array<std::uint64_t, groups> group_heads_{};
};

constexpr std::size_t index_header_bytes = 24;
constexpr std::size_t section_field_bytes = 2;

}  // namespace vse::vsam
