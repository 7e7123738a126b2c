#pragma once

#include <string>
#include <vector>

#include "access/piocs/task.h"

namespace vse::access {

// A labelled disk that is online.
struct Volume {
  std::string volser;
  LogicalUnit unit;  // the unit that it was found through
  channel::Cuu cuu{};
  channel::DiskGeometry geometry;
  bool read_only = false;
  // Where VOL1 says that the VTOC starts.
  std::uint32_t vtoc_cchh = 0;
  std::uint8_t vtoc_record = 0;
};

// Reads VOL1.
Result<Volume> read_volume(Task& task, LogicalUnit unit);
// The first disk with that serial, addressed physically.
Result<Volume> find_volume(Task& task, std::string_view volser);
// Every disk that has a VOL1, addressed physically. One damaged disk must not hide the others, so
// its Error is only put into `damage`, for a caller that then fails to find what it looks for.
Result<std::vector<Volume>> online_volumes(Task& task, std::optional<Error>* damage = nullptr);
// An Error if another program has changed the disk's image, so that what was read may be stale.
Result<> check_unchanged(Task& task, const Volume& volume);

// One to six letters, digits, national characters or hyphens.
bool is_valid_volser(std::string_view volser);

// Writes the IPL records, VOL1 and an empty VTOC, by default on the rest of cylinder 0.
// Whatever the disk held is lost.
Result<> initialise_volume(Task& task, LogicalUnit unit, std::string_view volser,
                           std::optional<channel::TrackRange> vtoc_tracks = std::nullopt);

}  // namespace vse::access
