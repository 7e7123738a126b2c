#include "programs/idcams/archive/archive_file.h"

#include <zstd.h>

#include "base/checksum.h"

namespace vse::idcams {
namespace {

constexpr std::uint8_t archive_version = 1;
constexpr std::uint8_t compressed_flag = 1;
constexpr std::size_t checksum_at = 16;
constexpr std::size_t block_header_bytes = 24;
constexpr std::size_t item_header_bytes = 5;
constexpr std::size_t payload_bytes_max = 1 << 16;
constexpr std::size_t item_bytes_max = 32 << 20;

std::string_view signature_of(ArchiveKind kind) {
  return kind == ArchiveKind::backup ? "VSEDBKUP" : "VSEDEXPT";
}

std::uint64_t block_checksum(Bytes block) {
  return checksum(block.subspan(block_header_bytes), checksum(block.first(checksum_at)));
}

void add_item(ByteVector& to, ItemKind kind, Bytes bytes, std::optional<std::uint64_t> place) {
  std::array<std::uint8_t, item_header_bytes + 8> header{static_cast<std::uint8_t>(kind)};
  put_be32(header, 1, bytes.size() + (place ? 8 : 0));
  store_be(header, item_header_bytes, 8, place.value_or(0));
  append(to, Bytes(header).first(place ? header.size() : item_header_bytes));
  append(to, bytes);
}

}  // namespace

ArchiveWriter::ArchiveWriter(std::unique_ptr<access::RecordStream> file, ArchiveKind kind,
                             bool compact, Moment created)
    : file_(std::move(file)),
      kind_(kind),
      compact_(compact),
      payload_bytes_(file_->format().block_bytes - block_header_bytes) {
  add_item(pending_, ItemKind::created, {}, created.microseconds);
}

Result<> ArchiveWriter::put(ItemKind kind, Bytes bytes, std::optional<std::uint64_t> place) {
  add_item(pending_, kind, bytes, place);
  if (pending_.size() < payload_bytes_) return {};
  Bytes rest = pending_;
  for (; rest.size() >= payload_bytes_; rest = rest.subspan(payload_bytes_))
    TRY(write_block(rest.first(payload_bytes_)));
  pending_.erase(pending_.begin(), pending_.end() - rest.size());
  return {};
}

Result<> ArchiveWriter::write_block(Bytes payload) {
  block_.resize(block_header_bytes + payload.size());
  const Buffer room = Buffer(block_).subspan(block_header_bytes);
  const std::size_t packed =
      compact_ ? ZSTD_compress(room.data(), room.size(), payload.data(), payload.size(), 1) : 0;
  const bool is_packed = compact_ && ZSTD_isError(packed) == 0;
  if (is_packed) {
    block_.resize(block_header_bytes + packed);
  } else {
    copy_bytes(payload, room);
  }
  copy_bytes(bytes_of(signature_of(kind_)), block_);
  block_[8] = archive_version;
  block_[9] = is_packed ? compressed_flag : 0;
  store_be(block_, 10, 6, ++blocks_);
  store_be(block_, checksum_at, 8, block_checksum(block_));
  return file_->put(block_);
}

Result<> ArchiveWriter::close() {
  TRY(put(ItemKind::end_of_archive));
  if (!pending_.empty()) TRY(write_block(pending_));
  return file_->close();
}

Error ArchiveReader::damaged(std::string_view what) const {
  return fail(Fault::damaged, "the {} file is damaged at block {}: {}",
              kind_ == ArchiveKind::backup ? "backup" : "portable", blocks_, what);
}

Error ArchiveReader::wrong_format(Bytes block) const {
  const bool wants_backup = kind_ == ArchiveKind::backup;
  if (chars_of(block).starts_with(
          signature_of(wants_backup ? ArchiveKind::portable : ArchiveKind::backup))) {
    return fail(Fault::bad_request, "the file was written by {}",
                wants_backup ? "EXPORT, so use IMPORT" : "BACKUP, so use RESTORE");
  }
  if (chars_of(block).starts_with("\xE5\xD6\xD3\xF1") ||
      chars_of(block).starts_with("\xC8\xC4\xD9\xF1"))
    return fail(Fault::bad_request, "the tape has standard labels; add {}a TLBL",
                wants_backup ? "STDLABEL(filename) and " : "");
  return fail(Fault::unsupported,
              "the file was not written by the {0} of vsed, and IBM's {0} format is not supported; "
              "on VSE, copy the cluster to tape with REPRO",
              wants_backup ? "BACKUP" : "EXPORT");
}

Result<> ArchiveReader::read_at_least(std::size_t bytes) {
  while (pending_.size() - at_ < bytes) {
    pending_.erase(pending_.begin(), pending_.begin() + std::exchange(at_, 0));
    const auto block = TRY(file_->get());
    ++blocks_;
    if (!block && blocks_ == 1)
      return fail(Fault::bad_request, "the input is empty; is it the right tape or file?");
    if (!block) return damaged("the file ends early");
    if (block->size() < block_header_bytes || !chars_of(*block).starts_with(signature_of(kind_)))
      return blocks_ == 1 ? wrong_format(*block) : damaged("the block is not one of its own");
    if (load_be(*block, checksum_at, 8) != block_checksum(*block))
      return damaged("the checksum is wrong");
    if ((*block)[8] > archive_version)
      return fail(Fault::unsupported, "the file has format version {}, which needs a newer vsed",
                  (*block)[8]);
    if (load_be(*block, 10, 6) != blocks_) return damaged("a block is missing or repeated");
    const Bytes payload = block->subspan(block_header_bytes);
    const std::size_t before = pending_.size();
    if (((*block)[9] & compressed_flag) == 0) {
      append(pending_, payload);
      continue;
    }
    pending_.resize(before + payload_bytes_max);
    const std::size_t length =
        ZSTD_decompress(&pending_[before], payload_bytes_max, payload.data(), payload.size());
    if (ZSTD_isError(length) != 0) return damaged("the block cannot be expanded");
    pending_.resize(before + length);
  }
  return {};
}

Result<ArchiveReader::Item> ArchiveReader::next() {
  TRY(read_at_least(item_header_bytes));
  const std::size_t length = be32(pending_, at_ + 1);
  if (length > item_bytes_max) return damaged("an item is too long");
  TRY(read_at_least(item_header_bytes + length));
  const Bytes whole = Bytes(pending_).subspan(at_, item_header_bytes + length);
  at_ += whole.size();
  return Item{ItemKind{whole[0]}, whole.last(length)};
}

Result<Moment> ArchiveReader::start() {
  const Item first = TRY(next());
  if (first.kind != ItemKind::created || first.bytes.size() != 8)
    return damaged("it does not start with its date");
  return Moment{static_cast<std::int64_t>(load_be(first.bytes, 0, 8))};
}

Result<> ArchiveReader::close() {
  if (TRY(file_->get())) return damaged("blocks follow its end");
  return file_->close();
}

}  // namespace vse::idcams
