#include "devices/dasd/image/checksum_table.h"

#include <array>

#include "base/checksum.h"
#include "base/log.h"

namespace vse::devices {
namespace {

constexpr std::string_view table_signature = "VSEDSUMS";
constexpr std::uint32_t table_version = 1;
constexpr std::size_t table_checksum_at = 48;
constexpr std::size_t entries_at = 512;
constexpr std::size_t entry_bytes = 8;
constexpr std::size_t page_entries = 128;
using TableHeader = std::array<std::uint8_t, table_checksum_at + 8>;

// The terms are added up, so that a change of one entry needs no pass over the others.
std::uint64_t term_of(std::uint32_t track, std::uint64_t entry) {
  std::array<std::uint8_t, entry_bytes> bytes{};
  store_be(bytes, 0, entry_bytes, entry);
  return entry == ChecksumTable::none ? 0 : checksum(bytes, track);
}

}  // namespace

std::uint64_t ChecksumTable::entry_for(Bytes used_part) {
  return std::max(checksum(used_part), outdated + 1);
}

std::uint64_t ChecksumTable::bytes_for(std::uint32_t tracks) {
  return entries_at + std::uint64_t{tracks} * entry_bytes;
}

Result<> ChecksumTable::load(File& file, std::uint32_t tracks, Tie tie) {
  const std::uint64_t file_bytes = TRY(file.size());
  TableHeader header{};
  if (file_bytes >= offset_ + header.size()) TRY(file.read(offset_, header));
  if (header == TableHeader{}) return {};
  const auto give_up = [&](std::string_view why) {
    log_line(LogLevel::warning, "the track checksums at offset {} of {} are not used: {}", offset_,
             file.name(), why);
  };
  if (!chars_of(header).starts_with(table_signature) ||
      checksum(Bytes(header).first(table_checksum_at)) != load_be(header, table_checksum_at, 8)) {
    give_up("their header is damaged");
    return {};
  }
  if (be32(header, 8) > table_version) {
    return fail(Fault::unsupported, "{} has checksums of version {}; this release reads up to {}",
                file.name(), be32(header, 8), table_version);
  }
  stored_ = static_cast<Validity>(be32(header, 12));
  may_outlast_boot_ = true;
  const std::uint64_t room = file_bytes - std::min(file_bytes, offset_ + entries_at);
  entries_.resize(std::min<std::uint64_t>({be32(header, 16), tracks, room / entry_bytes}));
  ByteVector stored(size() * entry_bytes);
  TRY(file.read(offset_ + entries_at, stored));
  for (std::uint32_t track = 0; track < size(); ++track) {
    entries_[track] = load_be(stored, track * entry_bytes, entry_bytes);
    sum_ += term_of(track, entries_[track]);
  }
  const bool is_being_written = stored_ == Validity::while_written;
  if (stored_ == Validity::never ||
      (stored_ != Validity::always && load_be(header, 32, 8) != tie.boot_id)) {
    give_up("the system stopped before they were complete");
  } else if (is_being_written ? !tie.is_as_old_as_image
                              : load_be(header, 24, 8) != tie.image_stamp) {
    log_line(LogLevel::info, "{} is out of date, as another program wrote the image", file.name());
  } else if (load_be(header, 40, 8) != sum_) {
    give_up("they are damaged");
  } else {
    return {};
  }
  for (std::uint32_t track = 0; track < size(); ++track)
    set(track, entries_[track] == none ? none : outdated);
  return {};
}

void ChecksumTable::set(std::uint32_t track, std::uint64_t entry) {
  // The file may have old entries in the new pages.
  for (std::size_t page = size() / page_entries; page < track / page_entries; ++page)
    unsaved_.insert(page);
  if (track >= size()) entries_.resize(track + 1);
  sum_ += term_of(track, entry) - term_of(track, entries_[track]);
  entries_[track] = entry;
  unsaved_.insert(track / page_entries);
}

Result<> ChecksumTable::save_before_write(File& file, Validity validity, Tie tie) {
  // On a full disk there may be no room for new entries.
  if ((validity == Validity::never || !save(file, validity, tie)) && stored_ != Validity::never)
    TRY(write_header(file, Validity::never, {}));
  if (may_outlast_boot_) TRY(file.sync());
  may_outlast_boot_ = false;
  return {};
}

Result<> ChecksumTable::save(File& file, Validity validity, Tie tie) {
  ByteVector run;
  for (auto page = unsaved_.begin(); page != unsaved_.end();) {
    const std::size_t first = *page * page_entries;
    std::size_t end = first;
    for (; page != unsaved_.end() && *page * page_entries == end; ++page) end += page_entries;
    run.resize((std::min(end, size()) - first) * entry_bytes);
    for (std::size_t at = 0; at < run.size(); at += entry_bytes)
      store_be(run, at, entry_bytes, entries_[first + at / entry_bytes]);
    TRY(file.write(offset_ + entries_at + first * entry_bytes, run));
  }
  unsaved_.clear();
  may_outlast_boot_ |= validity == Validity::always;
  return write_header(file, validity, tie);
}

Result<> ChecksumTable::write_header(File& file, Validity validity, Tie tie) {
  TableHeader header{};
  copy_bytes(bytes_of(table_signature), header);
  put_be32(header, 8, table_version);
  put_be32(header, 12, static_cast<std::uint32_t>(validity));
  put_be32(header, 16, size());
  store_be(header, 24, 8, tie.image_stamp);
  store_be(header, 32, 8, tie.boot_id);
  store_be(header, 40, 8, sum_);
  store_be(header, table_checksum_at, 8, checksum(Bytes(header).first(table_checksum_at)));
  // If the write fails, either header may be there.
  if (validity != Validity::never) stored_ = validity;
  TRY(file.write(offset_, header));
  stored_ = validity;
  return {};
}

}  // namespace vse::devices
