#pragma once

#include <cstdint>

// The command codes and sense bits of tape drives.
namespace vse::channel::tape {

constexpr std::uint8_t write = 0x01;
constexpr std::uint8_t read = 0x02;
constexpr std::uint8_t read_backward = 0x0C;
constexpr std::uint8_t rewind = 0x07;
constexpr std::uint8_t rewind_unload = 0x0F;
constexpr std::uint8_t erase_gap = 0x17;
constexpr std::uint8_t write_tape_mark = 0x1F;
constexpr std::uint8_t backspace_block = 0x27;
constexpr std::uint8_t backspace_file = 0x2F;
constexpr std::uint8_t forward_space_block = 0x37;
constexpr std::uint8_t forward_space_file = 0x3F;
constexpr std::uint8_t read_block_id = 0x22;
constexpr std::uint8_t locate_block = 0x4F;
// What was written is safe against a crash when this ends.
constexpr std::uint8_t synchronize = 0x43;
constexpr std::uint8_t data_security_erase = 0x97;
constexpr std::uint8_t mode_set = 0xDB;
constexpr std::uint8_t load_display = 0x9F;

// The low bits of a block id count the blocks and tape marks since the load point.
constexpr std::uint32_t block_number_bits = 0x003F'FFFF;

// Sense bytes 0 and 1, taken as one field.
namespace sense {
constexpr std::uint16_t command_reject = 0x8000;
constexpr std::uint16_t intervention_required = 0x4000;
constexpr std::uint16_t equipment_check = 0x1000;
constexpr std::uint16_t data_check = 0x0800;
constexpr std::uint16_t locate_failed = 0x0080;
constexpr std::uint16_t online = 0x0040;
constexpr std::uint16_t load_point = 0x0008;
constexpr std::uint16_t write_mode = 0x0004;
constexpr std::uint16_t file_protected = 0x0002;
}  // namespace sense

// Sense byte 3: the recovery action, which says more exactly what happened.
namespace action {
constexpr std::uint8_t none = 0x00;
constexpr std::uint8_t read_data_check = 0x23;
constexpr std::uint8_t command_reject = 0x27;
constexpr std::uint8_t unloaded = 0x2B;  // how Rewind Unload always ends
constexpr std::uint8_t permanent_equipment_check = 0x2C;
constexpr std::uint8_t file_protected = 0x30;
constexpr std::uint8_t tape_void = 0x31;
constexpr std::uint8_t physical_end_of_tape = 0x38;
constexpr std::uint8_t backward_at_load_point = 0x39;
constexpr std::uint8_t drive_not_ready = 0x43;
constexpr std::uint8_t locate_unsuccessful = 0x44;
}  // namespace action

}  // namespace vse::channel::tape
