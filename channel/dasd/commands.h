#pragma once

#include <array>
#include <cstdint>

#include "base/bytes.h"

// The command codes, arguments and sense bits of CKD and ECKD disks.
namespace vse::channel::dasd {

constexpr std::uint8_t multitrack = 0x80;

constexpr std::uint8_t seek = 0x07;
constexpr std::uint8_t seek_cylinder = 0x0B;
constexpr std::uint8_t seek_head = 0x1B;
constexpr std::uint8_t recalibrate = 0x13;
constexpr std::uint8_t restore = 0x17;
constexpr std::uint8_t set_file_mask = 0x1F;
constexpr std::uint8_t set_sector = 0x23;
constexpr std::uint8_t read_sector = 0x22;
constexpr std::uint8_t define_extent = 0x63;
constexpr std::uint8_t locate_record = 0x47;

// Each of these has a multitrack form.
constexpr std::uint8_t search_home_address_equal = 0x39;
constexpr std::uint8_t search_id_equal = 0x31;
constexpr std::uint8_t search_id_high = 0x51;
constexpr std::uint8_t search_id_equal_or_high = 0x71;
constexpr std::uint8_t search_key_equal = 0x29;
constexpr std::uint8_t search_key_high = 0x49;
constexpr std::uint8_t search_key_equal_or_high = 0x69;
constexpr std::uint8_t read_home_address = 0x1A;
constexpr std::uint8_t read_record_zero = 0x16;
constexpr std::uint8_t read_count = 0x12;
constexpr std::uint8_t read_data = 0x06;
constexpr std::uint8_t read_key_data = 0x0E;
constexpr std::uint8_t read_count_key_data = 0x1E;

constexpr std::uint8_t read_ipl = 0x02;
constexpr std::uint8_t read_multiple_count_key_data = 0x5E;
constexpr std::uint8_t read_track = 0xDE;

constexpr std::uint8_t write_data = 0x05;
constexpr std::uint8_t write_key_data = 0x0D;
constexpr std::uint8_t write_update_data = 0x85;
constexpr std::uint8_t write_update_key_data = 0x8D;
constexpr std::uint8_t write_home_address = 0x19;
constexpr std::uint8_t write_record_zero = 0x15;
constexpr std::uint8_t write_count_key_data = 0x1D;
constexpr std::uint8_t write_count_key_data_next_track = 0x9D;
constexpr std::uint8_t erase = 0x11;

constexpr std::uint8_t read_device_characteristics = 0x64;
constexpr std::uint8_t read_configuration_data = 0xFA;
constexpr std::uint8_t read_and_reset_buffered_log = 0xA4;
constexpr std::uint8_t device_reserve = 0xB4;
constexpr std::uint8_t device_release = 0x94;
constexpr std::uint8_t unconditional_reserve = 0x14;

// The byte of Set File Mask, and the first of Define Extent.
namespace mask {
constexpr std::uint8_t write_bits = 0xC0;
constexpr std::uint8_t permit_format_writes = 0x00;  // but not of the home address or record 0
constexpr std::uint8_t inhibit_writes = 0x40;
constexpr std::uint8_t permit_updates_only = 0x80;
constexpr std::uint8_t permit_all_writes = 0xC0;
constexpr std::uint8_t reserved_bit = 0x20;
constexpr std::uint8_t seek_bits = 0x18;
constexpr std::uint8_t permit_all_seeks = 0x00;
constexpr std::uint8_t permit_seek_cylinder = 0x08;
constexpr std::uint8_t permit_seek_head = 0x10;
constexpr std::uint8_t inhibit_seeks = 0x18;  // and multitrack commands
}  // namespace mask

// The first byte of Locate Record: an orientation and an operation.
namespace locate {
constexpr std::uint8_t orientation_bits = 0xC0;
constexpr std::uint8_t to_count = 0x00;
constexpr std::uint8_t to_home_address = 0x40;
constexpr std::uint8_t to_data = 0x80;
constexpr std::uint8_t to_index = 0xC0;
constexpr std::uint8_t orient = 0x00;
constexpr std::uint8_t write_data = 0x01;
constexpr std::uint8_t format_write = 0x03;
constexpr std::uint8_t read_data = 0x06;
constexpr std::uint8_t write_track = 0x0B;
constexpr std::uint8_t read_tracks = 0x0C;
constexpr std::uint8_t read = 0x16;
constexpr std::size_t records_max = 255;
}  // namespace locate

// Sense bytes 0 and 1, taken as one field.
namespace sense {
constexpr std::uint16_t command_reject = 0x8000;
constexpr std::uint16_t equipment_check = 0x1000;
constexpr std::uint16_t incomplete_domain = 0x0100;
constexpr std::uint16_t permanent_error = 0x0080;
constexpr std::uint16_t invalid_track_format = 0x0040;
constexpr std::uint16_t end_of_cylinder = 0x0020;
constexpr std::uint16_t no_record_found = 0x0008;
constexpr std::uint16_t file_protected = 0x0004;
constexpr std::uint16_t write_inhibited = 0x0002;
}  // namespace sense

// The count field:  cylinder (2) | head (2) | record (1) | key length (1) | data length (2)
struct Count {
  static constexpr std::size_t bytes = 8;
  static constexpr std::size_t id_bytes = 5;

  std::uint32_t cchh = 0;
  std::uint8_t record = 0;
  std::uint8_t key_bytes = 0;
  std::uint16_t data_bytes = 0;

  static Count decode(Bytes raw) { return {be32(raw), raw[4], raw[5], be16(raw, 6)}; }
  std::array<std::uint8_t, bytes> encode() const {
    std::array<std::uint8_t, bytes> raw{0, 0, 0, 0, record, key_bytes};
    put_be32(raw, 0, cchh);
    put_be16(raw, 6, data_bytes);
    return raw;
  }
  std::size_t record_bytes() const { return bytes + key_bytes + data_bytes; }
};

inline std::array<std::uint8_t, 6> seek_argument(std::uint32_t cchh) {
  std::array<std::uint8_t, 6> raw{};
  put_be32(raw, 2, cchh);
  return raw;
}

inline std::array<std::uint8_t, Count::id_bytes> id_argument(std::uint32_t cchh,
                                                             std::uint8_t record) {
  std::array<std::uint8_t, Count::id_bytes> raw{0, 0, 0, 0, record};
  put_be32(raw, 0, cchh);
  return raw;
}

// mask (1) | attributes (1) | block size (2) | unused (4) | first track (4) | last track (4)
inline std::array<std::uint8_t, 16> define_extent_argument(std::uint8_t file_mask,
                                                           std::uint32_t first_cchh,
                                                           std::uint32_t last_cchh) {
  std::array<std::uint8_t, 16> raw{file_mask, 0xC0};
  put_be32(raw, 8, first_cchh);
  put_be32(raw, 12, last_cchh);
  return raw;
}

// operation (1) | auxiliary (1) | unused (1) | count (1) | seek (4) | search (5) | sector (1) |
// transfer length (2). Write Data needs `transfer_bytes`, the length of each record it replaces.
inline std::array<std::uint8_t, 16> locate_record_argument(std::uint8_t operation,
                                                           std::uint8_t count, std::uint32_t cchh,
                                                           std::uint8_t record,
                                                           std::uint16_t transfer_bytes = 0) {
  std::array<std::uint8_t, 16> raw{operation, 0, 0, count};
  raw[1] = transfer_bytes != 0 ? 0x80 : 0;
  put_be32(raw, 4, cchh);
  put_be32(raw, 8, cchh);
  raw[12] = record;
  raw[13] = 0xFF;
  put_be16(raw, 14, transfer_bytes);
  return raw;
}

}  // namespace vse::channel::dasd
