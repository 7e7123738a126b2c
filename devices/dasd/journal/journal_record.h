#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/file.h"
#include "base/large_buffer.h"

namespace vse::devices {

// One write to a track, as the journal holds it.
struct TrackPatch {
  std::string_view volume;
  std::uint32_t track;
  std::uint32_t offset;
  Bytes bytes;
};

// The writes of one group. The journal file is a sequence of these, big-endian:
//   Record:  "VSEDJRNL" | version (4) | place (4) | length of the patches (8) | their checksum (8)
//            | patches
//   Patch:   length of the name (2) | track (4) | offset (4) | length (4) | volume name | bytes
// The place is the low half of the record's offset, with its lowest bit set, or else zero. It tells
// a record from a copy of one in a user's data.
class JournalRecord {
 public:
  static constexpr std::uint32_t version = 1;

  JournalRecord();
  // Nothing if there is no complete record at `offset`, as after a crash during the last write.
  static Result<std::optional<JournalRecord>> read(File& file, std::uint64_t offset);

  // The offset of the first complete record at or after `offset`.
  static Result<std::optional<std::uint64_t>> find(File& file, std::uint64_t offset);

  // Gives the patch's position, for patch_at().
  std::size_t add(const TrackPatch& patch);
  TrackPatch patch_at(std::size_t position) const;
  std::vector<TrackPatch> patches() const;
  bool empty() const;
  std::size_t size() const { return buffer_.size(); }
  // Completes the header, for a record that is written at `offset`.
  Bytes seal(std::uint64_t offset);

 private:
  bool well_formed() const;
  std::size_t after(std::size_t position) const;

  LargeBuffer buffer_;
};

}  // namespace vse::devices
