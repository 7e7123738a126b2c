#include "devices/dasd/journal/journal_record.h"

#include "base/checksum.h"

namespace vse::devices {
namespace {

constexpr std::string_view record_signature = "VSEDJRNL";
constexpr std::size_t record_header_bytes = 32;
constexpr std::size_t patch_header_bytes = 14;

std::uint32_t place_for(std::uint64_t offset) { return static_cast<std::uint32_t>(offset) | 1; }

}  // namespace

JournalRecord::JournalRecord() { buffer_.extend(record_header_bytes); }

bool JournalRecord::empty() const { return size() == record_header_bytes; }

Result<std::optional<JournalRecord>> JournalRecord::read(File& file, std::uint64_t offset) {
  const std::uint64_t left = TRY(file.size()) - offset;
  if (left < record_header_bytes) return std::nullopt;
  JournalRecord record;
  TRY(file.read(offset, record.buffer_.bytes()));
  if (!chars_of(record.buffer_.bytes()).starts_with(record_signature)) return std::nullopt;
  const std::uint32_t place = be32(record.buffer_.bytes(), 12);
  if (place != 0 && place != place_for(offset)) return std::nullopt;
  if (const std::uint32_t found = be32(record.buffer_.bytes(), 8); found > version) {
    // Only the first record can be believed: the others were written by the same program.
    if (offset != 0) return std::nullopt;
    return fail(Fault::unsupported,
                "{} has format version {} at offset 8; start the newer vsed that wrote it",
                file.name(), found);
  }
  const std::uint64_t length = load_be(record.buffer_.bytes(), 16, 8);
  if (length > left - record_header_bytes) return std::nullopt;
  const Buffer body = record.buffer_.extend(length);
  TRY(file.read(offset + record_header_bytes, body));
  if (checksum(body) != load_be(record.buffer_.bytes(), 24, 8)) return std::nullopt;
  if (!record.well_formed()) {
    return fail(Fault::damaged, "{} has a malformed record at offset {}", file.name(), offset);
  }
  return record;
}

Result<std::optional<std::uint64_t>> JournalRecord::find(File& file, std::uint64_t offset) {
  constexpr std::uint64_t piece_bytes = 1 << 20;
  ByteVector piece;
  for (const std::uint64_t end = TRY(file.size()); offset < end; offset += piece_bytes) {
    piece.resize(std::min(piece_bytes + record_signature.size() - 1, end - offset));
    TRY(file.read(offset, piece));
    const std::string_view text = chars_of(piece);
    for (std::size_t at = text.find(record_signature); at != std::string_view::npos;
         at = text.find(record_signature, at + 1)) {
      if (TRY(read(file, offset + at))) return offset + at;
    }
  }
  return std::nullopt;
}

std::size_t JournalRecord::after(std::size_t position) const {
  return position + patch_header_bytes + be16(buffer_.bytes(), position) +
         be32(buffer_.bytes(), position + 10);
}

bool JournalRecord::well_formed() const {
  std::size_t position = record_header_bytes;
  while (position + patch_header_bytes <= size()) position = after(position);
  return position == size();
}

std::size_t JournalRecord::add(const TrackPatch& patch) {
  const std::size_t position = size();
  const Buffer header = buffer_.extend(patch_header_bytes);
  put_be16(header, 0, patch.volume.size());
  put_be32(header, 2, patch.track);
  put_be32(header, 6, patch.offset);
  put_be32(header, 10, patch.bytes.size());
  copy_bytes(bytes_of(patch.volume), buffer_.extend(patch.volume.size()));
  copy_bytes(patch.bytes, buffer_.extend(patch.bytes.size()));
  return position;
}

TrackPatch JournalRecord::patch_at(std::size_t position) const {
  const Bytes raw = buffer_.bytes().subspan(position);
  const Bytes name = raw.subspan(patch_header_bytes, be16(raw));
  return {chars_of(name), be32(raw, 2), be32(raw, 6),
          raw.subspan(patch_header_bytes + name.size(), be32(raw, 10))};
}

std::vector<TrackPatch> JournalRecord::patches() const {
  std::vector<TrackPatch> all;
  for (std::size_t at = record_header_bytes; at < size(); at = after(at)) {
    all.push_back(patch_at(at));
  }
  return all;
}

Bytes JournalRecord::seal(std::uint64_t offset) {
  const Bytes body = buffer_.bytes().subspan(record_header_bytes);
  copy_bytes(bytes_of(record_signature), buffer_.bytes());
  put_be32(buffer_.bytes(), 8, version);
  put_be32(buffer_.bytes(), 12, place_for(offset));
  store_be(buffer_.bytes(), 16, 8, body.size());
  store_be(buffer_.bytes(), 24, 8, checksum(body));
  return buffer_.bytes();
}

}  // namespace vse::devices
