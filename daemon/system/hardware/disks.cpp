#include "daemon/system/hardware/disks.h"

#include "access/vtoc/volume.h"
#include "base/paths.h"
#include "daemon/system/hardware/overlay_name.h"
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/overlay.h"
#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/track_image.h"
#include "devices/dasd/image/volume.h"

namespace vse::daemon {
namespace {

devices::VolumeMode mode_of(const conf::Disk& disk) {
  return disk.read_only ? devices::VolumeMode::read_only : devices::VolumeMode::update;
}

Result<std::shared_ptr<devices::TrackStore>> open_in_place(FileSystem& files,
                                                           const conf::Disk& disk,
                                                           const std::string& path) {
  if (files.exists(path)) return devices::open_volume(files, path, mode_of(disk));
  if (!disk.create) {
    return fail(Fault::host_io,
                "{} is missing; put it back, or give the disk `create: true` for an empty volume",
                path);
  }
  if (!access::is_valid_volser(disk.volser)) {
    return fail(Fault::bad_request, "'{}' is not a serial of 1 to 6 letters and digits",
                disk.volser);
  }
  const channel::DiskGeometry geometry = TRY(channel::find_geometry(disk.type));
  TRY(files.make_folder(path.substr(0, path.rfind('/'))));

  return devices::create_volume(files, path, geometry);
}

Result<std::shared_ptr<devices::TrackStore>> open_under_overlay(FileSystem& files,
                                                                const std::string& folder,
                                                                const conf::Disk& disk) {
  if (names_default_overlay(files, folder, disk))
    return devices::open_volume(files, path_within(folder, disk.image), mode_of(disk));
  auto image = TRY(
      devices::open_volume(files, path_within(folder, disk.image), devices::VolumeMode::read_only));
  if (disk.overlay.empty()) return image;
  return devices::open_overlay(std::move(image), files, path_within(folder, disk.overlay),
                               mode_of(disk));
}

}  // namespace

Result<std::shared_ptr<devices::TrackStore>> open_to_read(FileSystem& files,
                                                          const std::string& folder,
                                                          conf::Disk disk) {
  disk.read_only = true;
  return open_under_overlay(files, folder, disk);
}

Result<Disks> open_disks(FileSystem& files, const std::string& folder,
                         const std::vector<conf::Disk>& configured, const VolumeOpener& opener,
                         channel::DeviceTable& devices) {
  Disks disks;
  devices::Journal::Volumes volumes;
  for (const conf::Disk& disk : configured) {
    const std::string path = path_within(folder, disk.image);
    auto store = opener                 ? opener(disk, path)
                 : disk.overlay.empty() ? open_in_place(files, disk, path)
                                        : open_under_overlay(files, folder, disk);
    if (!store) {
      return fail(store.error().fault, "disk {:03X} of vse.yaml: {}", disk.address,
                  store.error().detail);
    }
    volumes[disk.image] = std::move(*store);
  }
  disks.journal = TRY(devices::Journal::open(files, folder + "/journal", volumes));
  for (const conf::Disk& disk : configured) {
    const auto store = disks.journal->volume(disk.image);
    devices.attach(channel::Cuu{disk.address}, std::make_shared<devices::Dasd>(store));
    // An earlier start may have made the image, and failed before it wrote the label.
    if (opener || !disk.create || store->read_only() || !disk.overlay.empty()) continue;
    const auto first_track = devices::read_checked_track(*store, 0);
    if (first_track && first_track->size() == devices::empty_track_bytes)
      disks.blank.push_back(disk);
  }
  return disks;
}

}  // namespace vse::daemon
