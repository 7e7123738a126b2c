#pragma once

#include <memory>

#include "devices/dasd/image/image_file.h"
#include "devices/dasd/image/image_header.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// A CKD image: the header, then every track image in order. A track of zeros, as a hole in the
// file reads, is an empty one. `path` and `header` are those of the volume's first file.
// An image that is cut short opens only for reading.
Result<std::shared_ptr<TrackStore>> open_plain_ckd(FileSystem& files, const std::string& path,
                                                   const ImageHeader& header, VolumeMode mode);

}  // namespace vse::devices
