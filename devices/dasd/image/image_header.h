#pragma once

#include <array>

#include "base/file.h"
#include "channel/dasd/geometry.h"

namespace vse::devices {

enum class ImageFormat { ckd, cckd, cckd64 };

// The first 512 bytes of each of Hercules' disk images. Numbers are little-endian.
//   +0 (8) signature in ASCII   +8 (4) heads   +12 (4) bytes in a track image
//   +16 (1) low byte of the type   +17 (1) file number   +18 (2) last cylinder in this file
struct ImageHeader {
  static constexpr std::size_t bytes = 512;

  ImageFormat format = ImageFormat::ckd;
  const channel::DiskType* type = nullptr;
  std::size_t track_bytes = 0;
  unsigned file_number = 0;         // 0 for a volume in one file, else from 1
  std::uint32_t last_cylinder = 0;  // 0 in a volume's last file

  // For a new volume in one file.
  static ImageHeader standard(ImageFormat format, const channel::DiskType& type);
  static Result<ImageHeader> read(File& file);
  std::array<std::uint8_t, bytes> encode() const;
};

// Why an image of the wrong size is not opened for writing.
Error cut_short_image(const std::string& name, std::uint64_t size_bytes);

// Whether the file starts as any disk image of Hercules does, even one that is not supported.
Result<bool> has_disk_signature(File& file);
Result<bool> has_shadow_signature(File& file);

}  // namespace vse::devices
