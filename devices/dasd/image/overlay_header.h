#pragma once

#include "base/file.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// What ties an overlay to its base. Numbers are big-endian.
//   +0   (8) "VSEDOVLY"   +8 (4) version   +12 (4) tracks   +16 (4) bytes in a track image
//   +20  (8) checksum of the used part of the base's track 0. Version 1 ends here
//   +28  (8) the base's stamp   +36 (8) its fingerprint   +44 (8) checksum of the bytes before
struct OverlayHeader {
  static constexpr std::uint32_t newest_version = 2;

  std::uint32_t version = newest_version;
  std::uint32_t tracks = 0;
  std::uint32_t track_bytes = 0;
  std::uint64_t first_track = 0;
  // Each is zero if it was not taken.
  std::uint64_t base_stamp = 0;
  std::uint64_t base_fingerprint = 0;

  // Without stamp and fingerprint.
  static Result<OverlayHeader> for_base(TrackStore& base);
  static Result<OverlayHeader> read(File& file);
  Result<> write(File& file) const;
  bool operator==(const OverlayHeader&) const = default;
};

// A checksum of all tracks, which is never zero. Unlike the stamp, it survives any copying.
Result<std::uint64_t> fingerprint_of(TrackStore& store);

}  // namespace vse::devices
