#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "access/library/directory_entry.h"
#include "access/library/free_pages.h"
#include "access/piocs/logical_unit.h"

namespace vse::access {

// A library's directory in memory, with indexes, so that the cost of finding or storing a member
// does not grow with their number. A slot is the place of one DirectoryEntry.
class Directory {
 public:
  // `bytes` are the content of `pages`.
  Directory(std::vector<std::uint32_t> pages, ByteVector bytes);

  const std::vector<std::uint32_t>& pages() const { return pages_; }
  Bytes bytes() const { return bytes_; }
  std::size_t slot_count() const { return bytes_.size() / DirectoryEntry::bytes; }
  DirectoryEntry entry(std::size_t slot) const { return DirectoryEntry::decode(raw(slot)); }
  std::optional<std::size_t> find(const DirectoryEntry::Key& key) const;
  // The slots whose keys start with `prefix`.
  std::vector<std::size_t> starting_with(Bytes prefix) const;
  std::vector<std::size_t> sublibraries() const;
  std::optional<std::size_t> free_slot() const;
  const FreePages& free_pages() const { return free_pages_; }

  // The slot must be free.
  void put(std::size_t slot, const DirectoryEntry& entry);
  void clear(std::size_t slot);
  // Replaces the start of the slot's key.
  void rename(std::size_t slot, Bytes key_start);
  void add_page(std::uint32_t page);

  // Indexes into pages(), of those that have changed since mark_stored().
  const std::set<std::size_t>& changed() const { return changed_; }
  // `header` is the library's first page, which holds the checksum of this directory.
  void mark_stored(ByteVector header);
  bool is_described_by(Bytes header) const;

 private:
  Bytes raw(std::size_t slot) const;
  Buffer raw_for_change(std::size_t slot);
  DirectoryEntry::Key key_at(std::size_t slot) const;
  void add_to_indexes(std::size_t slot);
  void remove_from_indexes(std::size_t slot);

  std::vector<std::uint32_t> pages_;
  ByteVector bytes_;
  ByteVector header_;
  std::set<std::size_t> changed_;
  std::map<DirectoryEntry::Key, std::size_t> by_key_;
  std::set<std::size_t> free_slots_;
  FreePages free_pages_;
};

// The directories that a system's tasks have read, by the unit and first track of their libraries.
// One is used again only while the library's first page on the disk still describes it.
struct DirectoryCache {
  static constexpr std::size_t libraries_max = 64;
  std::map<std::pair<LogicalUnit, std::uint32_t>, std::shared_ptr<Directory>> directories;
};

}  // namespace vse::access
