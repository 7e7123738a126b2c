#include "devices/dasd/image/volume.h"

#include "devices/dasd/image/checked_tracks.h"
#include "devices/dasd/image/compressed_ckd.h"
#include "devices/dasd/image/overlay.h"
#include "devices/dasd/image/plain_ckd.h"
#include "devices/dasd/image/shadow_files.h"

namespace vse::devices {
namespace {

Result<> lay_out_volume(File& file, const ImageHeader& header, std::uint32_t tracks) {
  TRY(file.write(0, header.encode()));
  TRY(file.resize(ImageHeader::bytes + std::uint64_t{tracks} * header.track_bytes));
  return file.sync();
}

Result<std::shared_ptr<TrackStore>> open_plain_volume(FileSystem& files, const std::string& path,
                                                      const ImageHeader& header, VolumeMode mode) {
  return with_checksum_file(TRY(open_plain_ckd(files, path, header, mode)), files);
}

}  // namespace

Result<std::shared_ptr<TrackStore>> open_volume(FileSystem& files, const std::string& path,
                                                VolumeMode mode) {
  const bool will_change = mode == VolumeMode::update;
  const VolumeMode to_read = will_change ? VolumeMode::read_only : mode;
  auto file = TRY(open_image_file(files, path, to_read));
  if (TRY(has_shadow_signature(*file))) {
    return fail(Fault::bad_request,
                "{} is a Hercules shadow file; name its base image, whose shadow files are read "
                "with it",
                path);
  }
  const ImageHeader header = TRY(ImageHeader::read(*file));
  const std::vector<std::string> shadows = TRY(find_shadow_files(files, path));
  const bool is_plain = header.format == ImageFormat::ckd;
  if (is_plain && shadows.empty()) return open_plain_volume(files, path, header, mode);
  if (is_plain && will_change) {
    return fail(Fault::unsupported,
                "{} has the shadow file {}, so it is only read; give the disk `read_only: true`, "
                "or an `overlay:`",
                path, shadows.front());
  }
  auto store = TRY(is_plain ? open_plain_volume(files, path, header, to_read)
                            : open_compressed_ckd(std::move(file), header, will_change));
  for (const std::string& shadow : shadows) {
    file = TRY(open_image_file(files, shadow, to_read));
    const ImageHeader own_header = TRY(ImageHeader::read(*file));
    store = TRY(open_compressed_ckd(std::move(file), own_header, will_change, store));
  }
  if (is_plain) return store;
  return open_overlay(std::move(store), files, path + ".overlay", mode);
}

Result<std::shared_ptr<TrackStore>> create_volume(FileSystem& files, const std::string& path,
                                                  channel::DiskGeometry geometry) {
  const ImageHeader header = ImageHeader::standard(ImageFormat::ckd, *geometry.type);
  const auto file = TRY(files.open(path, OpenMode::create));
  Result<> made = lay_out_volume(*file, header, geometry.tracks());
  if (made && files.exists(checksum_path(path))) made = files.remove(checksum_path(path));
  if (made) return open_plain_volume(files, path, header, VolumeMode::update);
  std::ignore = files.remove(path);
  return made.error();
}

}  // namespace vse::devices
