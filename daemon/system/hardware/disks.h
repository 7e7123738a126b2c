#pragma once

#include <functional>
#include "channel/device_table.h"
#include "conf/configuration.h"
#include "devices/dasd/journal/journal.h"

namespace vse::daemon {

// Gives the tracks of a configured disk, whose image is at `path`.
using VolumeOpener = std::function<Result<std::shared_ptr<devices::TrackStore>>(
    const conf::Disk& disk, const std::string& path)>;

struct Disks {
  std::unique_ptr<devices::Journal> journal;
  // Those with `create: true` that have no label yet.
  std::vector<conf::Disk> blank;
};

// Opens the images, recovers from a crash if there was one, and attaches the disks.
// Without an `opener`, images are opened in place.
Result<Disks> open_disks(FileSystem& files, const std::string& folder,
                         const std::vector<conf::Disk>& configured, const VolumeOpener& opener,
                         channel::DeviceTable& devices);

// Opens a disk of a stopped system for reading.
Result<std::shared_ptr<devices::TrackStore>> open_to_read(FileSystem& files,
                                                          const std::string& folder,
                                                          conf::Disk disk);

}  // namespace vse::daemon
