#pragma once

#include "base/paths.h"
#include "conf/configuration.h"
#include "devices/dasd/image/image_header.h"

namespace vse::daemon {

// Whether the disk's `overlay:` only names the one that a compressed image has anyway. That file
// must not be laid over the image twice.
inline bool names_default_overlay(FileSystem& files, const std::string& folder,
                                  const conf::Disk& disk) {
  const std::string image = path_within(folder, disk.image);
  if (absolute_path(path_within(folder, disk.overlay)) != absolute_path(image + ".overlay"))
    return false;
  const auto file = files.open(image, OpenMode::read);
  const auto header = file ? devices::ImageHeader::read(**file) : file.error();
  return header && header->format != devices::ImageFormat::ckd;
}

}  // namespace vse::daemon
