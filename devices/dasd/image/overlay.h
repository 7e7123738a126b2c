#pragma once

#include <memory>

#include "devices/dasd/image/image_file.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

enum class OverlayBase {
  fixed,     // the overlay is refused once the base has changed
  changing,  // a snapshot's: each track is copied to the overlay before it changes in the base
};

// A copy-on-write overlay: `base` is only read, and changed tracks live in the file at `path`,
// which is made by the first write.
//
// Version 2. Numbers are big-endian, and the file is sparse.
//   +0     the OverlayHeader
//   +4096  one byte for each track: 1 if its copy is live
//   then, from the next multiple of 4096, a place for every track image
//   then, from the next multiple of 4096, the ChecksumTable of the copies
// A copy is made live only after it has been synced, so a crash never shows half of one.
// Version 1 ends after the track images. It becomes version 2 when it is opened for update.
Result<std::shared_ptr<TrackStore>> open_overlay(std::shared_ptr<TrackStore> base,
                                                 FileSystem& files, const std::string& path,
                                                 VolumeMode mode = VolumeMode::update,
                                                 OverlayBase kind = OverlayBase::fixed);

}  // namespace vse::devices
