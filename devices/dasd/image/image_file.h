#pragma once

#include "base/watched_file.h"

namespace vse::devices {

enum class VolumeMode {
  read_only,
  update,
  inspect,  // read-only, while a running system may be writing it
};

// Opens one of the files that hold a volume.
inline Result<std::unique_ptr<File>> open_image_file(FileSystem& files, const std::string& path,
                                                     VolumeMode mode) {
  if (mode == VolumeMode::inspect) return files.open(path, OpenMode::read);
  return open_watched(files, path, mode == VolumeMode::update ? OpenMode::update : OpenMode::read,
                      "put the right image there, and start the system again");
}

}  // namespace vse::devices
