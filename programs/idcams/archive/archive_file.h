#pragma once

#include "access/records/record_stream.h"
#include "base/clock.h"

// What BACKUP and EXPORT write. Neither is IBM's format. Numbers are big-endian.
//
// A block:  signature (8) | version (1) | flags (1): 01 zstd | number (6) | XXH3 (8) | payload
// The checksum covers the payload, and its seed is the checksum of the first 16 bytes.
// The payloads, joined, are a sequence of items:  kind (1) | length (4) | bytes
namespace vse::idcams {

enum class ArchiveKind { backup, portable };

enum class ItemKind : std::uint8_t {
  created = 1,  // the time, in microseconds (8); the first item
  entry = 2,    // a catalog entry; a cluster's records follow it
  record = 3,
  placed_record = 4,  // an RBA or record number (8), then the record
  end_of_records = 5,
  end_of_archive = 6,
};

constexpr std::uint32_t archive_block_bytes_min = 64;

class ArchiveWriter {
 public:
  ArchiveWriter(std::unique_ptr<access::RecordStream> file, ArchiveKind kind, bool compact,
                Moment created);

  Result<> put(ItemKind kind, Bytes bytes = {}, std::optional<std::uint64_t> place = std::nullopt);
  Result<> close();

 private:
  Result<> write_block(Bytes payload);

  std::unique_ptr<access::RecordStream> file_;
  ArchiveKind kind_;
  bool compact_;
  std::size_t payload_bytes_;
  std::uint64_t blocks_ = 0;
  ByteVector pending_;
  ByteVector block_;
};

class ArchiveReader {
 public:
  struct Item {
    ItemKind kind;
    Bytes bytes;  // good until the next call
  };

  ArchiveReader(std::unique_ptr<access::RecordStream> file, ArchiveKind kind)
      : file_(std::move(file)), kind_(kind) {}

  // Reads the first item.
  Result<Moment> start();
  Result<Item> next();
  // After the last item. It leaves a tape after the file.
  Result<> close();
  // An Error that names the block last read.
  Error damaged(std::string_view what) const;

 private:
  Result<> read_at_least(std::size_t bytes);
  Error wrong_format(Bytes block) const;

  std::unique_ptr<access::RecordStream> file_;
  ArchiveKind kind_;
  std::uint64_t blocks_ = 0;
  ByteVector pending_;
  std::size_t at_ = 0;
};

}  // namespace vse::idcams
