#pragma once

#include "base/bytes.h"
#include "base/result.h"
#include "channel/dasd/commands.h"
#include "channel/dasd/geometry.h"

namespace vse::devices {

// | flag (1) cylinder (2) head (2) | count, key and data of each record | eight X'FF' |
constexpr std::size_t home_address_bytes = 5;
constexpr std::size_t end_marker_bytes = 8;
constexpr std::uint16_t record_zero_data_bytes = 8;
constexpr std::size_t empty_track_bytes =
    home_address_bytes + channel::dasd::Count::bytes + record_zero_data_bytes + end_marker_bytes;

// A count field in the host's byte order, which is enough to test for all ones or all zeros.
inline std::uint64_t count_field_bits(Bytes image, std::size_t at) {
  std::uint64_t bits = 0;
  assert(at + sizeof bits <= image.size());
  std::memcpy(&bits, &image[at], sizeof bits);
  return bits;
}
inline bool is_end_marker(Bytes image, std::size_t at) {
  return count_field_bits(image, at) == UINT64_MAX;
}
inline void put_end_marker(Buffer image, std::size_t at) {
  store_be(image, at, end_marker_bytes, UINT64_MAX);
}

// The size that Hercules gives each track image of a type.
std::size_t standard_track_bytes(const channel::DiskType& type);

// Writes a home address, record 0 and the end marker, and leaves the rest of `image` alone.
void format_empty_track(Buffer image, std::uint32_t cchh);

// Checks the home address and every count field, and gives the image up to its end marker's end.
// The error says what is wrong, but not where the track is.
Result<Bytes> used_part(Bytes image, std::uint32_t cchh);

}  // namespace vse::devices
