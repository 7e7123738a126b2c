#pragma once

#include <memory>

#include "devices/dasd/image/image_header.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// A CCKD image, with the numbers for CCKD64 in brackets:
//   +0     the image header
//   +512   +3 (1) options   +4 (4) first-level entries   +8 (4) 256
//          +12 [16] file size   +16 [24] bytes in use   +40 [12] (4) cylinders, little-endian
//          +44 [72] (1) form of null tracks   +45 [73] (1) compression   +46 [74] (2) its level
//   +1024  first level: for each 256 tracks, the offset (4) [8] of their second-level table
// A second-level entry (8) [16] is a track's offset (4) [8], length (2) and allotted size (2).
// With no offset the track is null, and the length says which form it has. A stored track is its
// home address, whose flag byte names the compression, and then the rest, compressed.
// In a shadow file, an offset of all ones at either level leaves the tracks to the file below.
namespace cckd {
constexpr std::size_t header_bytes = 512;
constexpr std::size_t first_level_at = ImageHeader::bytes + header_bytes;
constexpr std::size_t group_tracks = 256;
constexpr std::uint8_t big_endian_option = 0x02;
enum class NullTrack : std::uint8_t { end_of_file = 0, empty = 1, linux_blocks = 2 };
}  // namespace cckd

// The store is read-only. If an overlay `will_change` the volume, its image must be whole.
// `below` is for a shadow file: its base, under the earlier shadow files.
Result<std::shared_ptr<TrackStore>> open_compressed_ckd(
    std::unique_ptr<File> file, const ImageHeader& header, bool will_change,
    std::shared_ptr<TrackStore> below = nullptr);

}  // namespace vse::devices
