#pragma once

#include <memory>

#include "devices/dasd/image/image_file.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// Opens a CKD image, by its first file if it has several, or a CCKD or CCKD64 image, with its
// shadow files. A compressed image is never changed: writes go to its
// overlay, which is PATH.overlay. `files` must outlive the store.
Result<std::shared_ptr<TrackStore>> open_volume(FileSystem& files, const std::string& path,
                                                VolumeMode mode);

// Makes a sparse CKD image whose tracks are all empty. The file must not exist.
Result<std::shared_ptr<TrackStore>> create_volume(FileSystem& files, const std::string& path,
                                                  channel::DiskGeometry geometry);

}  // namespace vse::devices
