#pragma once

#include "access/liocs/common/block_file.h"
#include "access/liocs/disk/track_reader.h"

namespace vse::access {

struct Dtfda {
  std::string filename;
  // Output makes a new file of empty tracks, and update allows every request on an old one.
  FileUse use = FileUse::input;
  std::uint8_t key_bytes = 0;    // zero takes an old file's from its label
  std::uint16_t data_bytes = 0;  // RECFORM=FIXUNB; zero for records of any length
  std::optional<LogicalUnit> unit;
  std::optional<DiskLabel> label;
};

// A relative address: tracks count from 0 across the extents, and records from 1.
struct DirectId {
  std::uint32_t track = 0;
  std::uint8_t record = 0;

  bool operator==(const DirectId&) const = default;
};

// What the error and status bytes of a DTFDA would say.
enum class DirectStatus {
  done,
  no_record_found,
  no_room_found,
  wrong_length,
  end_of_file,
  outside_extents,
};

struct DirectResult {
  DirectStatus status = DirectStatus::done;
  DirectId id;  // IDLOC: the record read or written
  ByteVector key;
  ByteVector data;
};

// SRCHM=YES lets a search go on to the end of the cylinder.
enum class KeySearch { track, cylinder };

// The direct access method: unblocked records, with or without keys, that the program places.
class DirectFile {
 public:
  static Result<std::unique_ptr<DirectFile>> open(Task& task, const Dtfda& dtf);

  std::uint32_t track_count() const { return space_.track_count(); }

  Result<DirectResult> read_id(DirectId id);
  Result<DirectResult> read_key(std::uint32_t track, Bytes key,
                                KeySearch search = KeySearch::track);
  // These two replace a record's data with as many bytes.
  Result<DirectResult> write_id(DirectId id, Bytes data);
  Result<DirectResult> write_key(std::uint32_t track, Bytes key, Bytes data,
                                 KeySearch search = KeySearch::track);
  // WRITE AFTER adds a record to the track; with no key and no data, an end-of-file record.
  Result<DirectResult> write_after(std::uint32_t track, Bytes key, Bytes data);
  // WRITE RZERO empties the track.
  Result<DirectResult> write_record_zero(std::uint32_t track);
  // What was written is safe against a crash when this returns.
  Result<> close();

 private:
  DirectFile(const OpenDialogue& dialogue, const Dtfda& dtf, const DiskLabel& label);
  Result<> create();
  Result<> check_writable() const;
  Result<> run(std::uint32_t track, channel::Program& program);
  void add_capacity_record(channel::Program& program, std::uint32_t track, std::uint8_t last_record,
                           std::uint32_t used) const;

  Task& task_;
  Dtfda dtf_;
  DiskSpace space_;
  TrackReader reader_{space_};
};

}  // namespace vse::access
