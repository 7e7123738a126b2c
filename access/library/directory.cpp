#include "access/library/directory.h"

#include <algorithm>

#include "access/library/page_file.h"

namespace vse::access {
namespace {

constexpr std::size_t slots_per_page = PageFile::page_bytes / DirectoryEntry::bytes;

FreePages::Run content_run(Bytes raw) {
  return {DirectoryEntry::first_page_of(raw),
          divide_up(std::uint64_t{DirectoryEntry::content_bytes_of(raw)}, PageFile::page_bytes)};
}

}  // namespace

Directory::Directory(std::vector<std::uint32_t> pages, ByteVector bytes)
    : pages_(std::move(pages)), bytes_(std::move(bytes)) {
  free_pages_.take({0, 1});
  for (const std::uint32_t page : pages_) free_pages_.take({page, 1});
  for (std::size_t slot = 0; slot < slot_count(); ++slot) {
    if (DirectoryEntry::is_free(raw(slot))) {
      free_slots_.insert(free_slots_.end(), slot);
    } else {
      add_to_indexes(slot);
    }
  }
}

Bytes Directory::raw(std::size_t slot) const {
  return Bytes(bytes_).subspan(slot * DirectoryEntry::bytes, DirectoryEntry::bytes);
}

// The header is forgotten first, so that a change that fails half way is never used again.
Buffer Directory::raw_for_change(std::size_t slot) {
  header_.clear();
  changed_.insert(slot / slots_per_page);
  return Buffer(bytes_).subspan(slot * DirectoryEntry::bytes, DirectoryEntry::bytes);
}

DirectoryEntry::Key Directory::key_at(std::size_t slot) const {
  DirectoryEntry::Key key{};
  copy_bytes(raw(slot).first(key.size()), key);
  return key;
}

void Directory::add_to_indexes(std::size_t slot) {
  by_key_.emplace(key_at(slot), slot);
  free_slots_.erase(slot);
  free_pages_.take(content_run(raw(slot)));
}

void Directory::remove_from_indexes(std::size_t slot) {
  by_key_.erase(key_at(slot));
  free_slots_.insert(slot);
  free_pages_.give_back(content_run(raw(slot)));
}

std::optional<std::size_t> Directory::find(const DirectoryEntry::Key& key) const {
  const auto found = by_key_.find(key);
  if (found == by_key_.end()) return std::nullopt;
  return found->second;
}

std::vector<std::size_t> Directory::starting_with(Bytes prefix) const {
  DirectoryEntry::Key lowest{};
  copy_bytes(prefix, lowest);
  std::vector<std::size_t> slots;
  for (auto next = by_key_.lower_bound(lowest);
       next != by_key_.end() && same_bytes(Bytes(next->first).first(prefix.size()), prefix); ++next)
    slots.push_back(next->second);
  return slots;
}

// A sublibrary's own entry has a blank name, which comes before those of its members.
std::vector<std::size_t> Directory::sublibraries() const {
  std::vector<std::size_t> slots;
  for (auto next = by_key_.begin(); next != by_key_.end();) {
    DirectoryEntry::Key last = next->first;
    if (last[member_name_max] == ebcdic_blank) slots.push_back(next->second);
    std::fill(last.begin() + member_name_max, last.end(), 0xFF);
    next = by_key_.upper_bound(last);
  }
  return slots;
}

std::optional<std::size_t> Directory::free_slot() const {
  if (free_slots_.empty()) return std::nullopt;
  return *free_slots_.begin();
}

void Directory::put(std::size_t slot, const DirectoryEntry& entry) {
  entry.encode(raw_for_change(slot));
  add_to_indexes(slot);
}

void Directory::clear(std::size_t slot) {
  const Buffer bytes = raw_for_change(slot);
  remove_from_indexes(slot);
  std::ranges::fill(bytes, 0);
}

void Directory::rename(std::size_t slot, Bytes key_start) {
  const Buffer bytes = raw_for_change(slot);
  by_key_.erase(key_at(slot));
  copy_bytes(key_start, bytes);
  by_key_.emplace(key_at(slot), slot);
}

void Directory::add_page(std::uint32_t page) {
  header_.clear();
  changed_.insert(pages_.size());
  pages_.push_back(page);
  free_pages_.take({page, 1});
  bytes_.resize(bytes_.size() + PageFile::page_bytes);
  for (std::size_t slot = slot_count() - slots_per_page; slot < slot_count(); ++slot)
    free_slots_.insert(slot);
}

void Directory::mark_stored(ByteVector header) {
  changed_.clear();
  header_ = std::move(header);
}

bool Directory::is_described_by(Bytes header) const { return same_bytes(header_, header); }

}  // namespace vse::access
