#pragma once

#include <memory>

#include "base/file.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// Where a store's ChecksumTable is kept.
class ChecksumPlace {
 public:
  virtual ~ChecksumPlace() = default;
  // Null if there is none yet.
  virtual File* table_file() = 0;
  virtual std::uint64_t table_offset() const = 0;
  virtual bool is_writable() const { return true; }
  // Makes the file if need be. False if the table cannot be saved now.
  virtual Result<bool> prepare_to_save() = 0;
  // Differs once another program has written the tracks.
  virtual Result<std::uint64_t> stamp_for_table() = 0;
  // False if another program may have written the tracks since the table was last written.
  virtual Result<bool> is_as_old_as_table() { return true; }
};

// Keeps a checksum for each track that is written, and verifies it when the track is first read.
// A track that fails reads as record 0 followed by a count field of zeros. So none of its records
// can be read, but it can be formatted again.
Result<std::shared_ptr<TrackStore>> with_checksums(std::shared_ptr<TrackStore> store,
                                                   std::shared_ptr<ChecksumPlace> place,
                                                   const FileSystem& files);

// The same for an image of Hercules', which has no room for them. They go into a file of their own.
Result<std::shared_ptr<TrackStore>> with_checksum_file(std::shared_ptr<TrackStore> store,
                                                       FileSystem& files);
inline std::string checksum_path(const std::string& image) { return image + ".checksums"; }

}  // namespace vse::devices
