#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/result.h"

namespace vse::channel {

constexpr std::uint32_t cylinders_max = 65'520;

// Tracks are numbered from 0 across the volume: cylinder x heads + head.
struct TrackRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  std::uint32_t end() const { return first + count; }
  bool contains(std::uint32_t track) const { return track >= first && track < end(); }
  bool overlaps(TrackRange other) const { return first < other.end() && other.first < end(); }
  bool operator==(const TrackRange&) const = default;
};

// One row of the table of disk types.
struct DiskType {
  std::string_view name;
  std::uint16_t number;  // 0x3390
  std::uint32_t heads;
  std::uint32_t data_bytes_max;  // the largest keyless record 1
  // A track holds records after record 0 while their costs add up to no more than its capacity.
  std::uint32_t track_capacity;
  std::uint32_t (*record_cost)(std::uint32_t key_bytes, std::uint32_t data_bytes);
  bool eckd;  // knows Define Extent and Locate Record
  // The same as record_cost, but on the 2314, where a track's last record needs no gap after it.
  std::uint32_t (*last_record_cost)(std::uint32_t key_bytes, std::uint32_t data_bytes);
  std::uint8_t sectors;  // 0 without rotational position sensing
  std::uint16_t record_zero_bytes_max;

  // Whether one more record fits after those whose costs add up to `used`.
  bool fits(std::uint32_t used, std::uint32_t key_bytes, std::uint32_t data_bytes) const {
    return used + last_record_cost(key_bytes, data_bytes) <= track_capacity;
  }
  std::uint32_t records_per_track(std::uint32_t key_bytes, std::uint32_t data_bytes) const {
    const std::uint32_t last = last_record_cost(key_bytes, data_bytes);
    if (last > track_capacity) return 0;
    return 1 + (track_capacity - last) / record_cost(key_bytes, data_bytes);
  }
};

std::span<const DiskType> disk_types();
// Null if there is no such type.
const DiskType* find_disk_type(std::string_view name);

struct DiskGeometry {
  const DiskType* type = nullptr;
  std::uint32_t cylinders = 0;

  std::uint32_t tracks() const { return cylinders * type->heads; }
  // The cylinder in the high half and the head in the low.
  std::uint32_t cchh(std::uint32_t track) const {
    return (track / type->heads) << 16 | track % type->heads;
  }
  bool has_cchh(std::uint32_t cchh) const {
    return cchh >> 16 < cylinders && (cchh & 0xFFFF) < type->heads;
  }
  std::uint32_t track_at(std::uint32_t cchh) const {
    return (cchh >> 16) * type->heads + (cchh & 0xFFFF);
  }
};

// A model of a disk type: its size and its identification codes.
struct DiskModel {
  std::string_view name;  // "3390-3"
  std::uint16_t type_number;
  std::uint32_t cylinders;
  std::uint8_t model_code;
  std::uint8_t type_code;
  std::uint8_t alternate_cylinders;  // for defective tracks; they follow the others
};

std::span<const DiskModel> disk_models();
// The smallest model that holds the volume, or else the type's largest.
const DiskModel& model_of(const DiskGeometry& geometry);
// The tracks before the alternate cylinders, for an image that was made with those.
std::uint32_t primary_tracks(const DiskGeometry& geometry);
// "3390-3", or the bare type for a size that is no model's.
std::string model_name(const DiskGeometry& geometry);
// `model` is a model, or a type, which stands for its first model. `cylinders` overrides the size.
Result<DiskGeometry> find_geometry(std::string_view model,
                                   std::optional<std::uint64_t> cylinders = std::nullopt);

}  // namespace vse::channel
