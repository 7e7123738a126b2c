#include "base/code_page.h"
#include "devices/dasd/dasd.h"

namespace vse::devices {
namespace {

// The storage control that a disk type is attached to.
struct ControlUnit {
  std::uint16_t disk;
  std::uint16_t number;
  std::uint8_t model;
  std::size_t sense_bytes;
  unsigned cylinder_shift;  // where sense byte 6 has the cylinder's high bits
};
constexpr std::array control_units{
    ControlUnit{0x3390, 0x3990, 0xC2, 32, 4}, ControlUnit{0x3380, 0x3990, 0xC2, 32, 4},
    ControlUnit{0x3375, 0x3880, 0x05, 24, 6}, ControlUnit{0x3350, 0x3830, 0x02, 24, 5},
    ControlUnit{0x3340, 0x3830, 0x02, 24, 5}, ControlUnit{0x3330, 0x3830, 0x02, 24, 5},
    ControlUnit{0x2314, 0x2314, 0x00, 6, 0},
};

const ControlUnit& control_unit_of(const channel::DiskGeometry& geometry) {
  return *std::ranges::find(control_units, geometry.type->number, &ControlUnit::disk);
}

// How Read Device Characteristics states a type's track capacity.
struct CapacityFormula {
  std::uint16_t home_address_and_record_zero;
  std::array<std::uint8_t, 6> formula_and_factors;  // bytes 22 to 27
  std::array<std::uint8_t, 3> more_factors;         // bytes 48 to 50
};
constexpr CapacityFormula formula_3390{1428, {2, 34, 19, 9, 6, 116}, {6, 0x77, 0x08}};
constexpr CapacityFormula formula_3380{1088, {1, 32, 0x01, 0xEC, 0x00, 0xEC}, {0, 0x50, 0x07}};

// The type, the model, and in EBCDIC a maker, a plant and a serial number.
void describe_node(Buffer node, std::uint32_t kind, std::uint16_t type, std::uint8_t model) {
  put_be32(node, 0, kind);
  CodePage::cp037().encode_field(fmt::format("  {:04X}0{:02X}VSE00000000000001", type, model),
                                 node.subspan(4, 26));
}

}  // namespace

channel::Ending Dasd::sense(Transfer& transfer) {
  const ControlUnit& control = control_unit_of(geometry_);
  const std::uint32_t cylinder = track_ / geometry_.type->heads;
  const std::uint32_t head = track_ % geometry_.type->heads;
  std::array<std::uint8_t, 32> bytes{};
  put_be16(bytes, 0, check_.bits);
  if (geometry_.cylinders > 4095) {
    put_be16(bytes, 5, 0xFFFF);
  } else if (control.cylinder_shift != 0) {
    bytes[5] = cylinder & 0xFF;
    bytes[6] = ((cylinder >> 8) << control.cylinder_shift | head) & 0xFF;
  }
  bytes[7] = check_.message;
  bytes[27] = 0x80;  // the first 24 bytes are in the form that older controls give
  put_be16(bytes, 29, cylinder);
  bytes[31] = narrow<std::uint8_t>(head);
  transfer.give(Bytes(bytes).first(control.sense_bytes));
  check_ = {};
  return Ending::normal;
}

channel::Ending Dasd::sense_id(Transfer& transfer) {
  const ControlUnit& control = control_unit_of(geometry_);
  if (control.number == control.disk) return unit_check(invalid_command);
  std::array<std::uint8_t, 12> bytes{0xFF};
  put_be16(bytes, 1, control.number);
  bytes[3] = control.model;
  put_be16(bytes, 4, control.disk);
  bytes[6] = channel::model_of(geometry_).model_code;
  put_be32(bytes, 8, 0x40FA'0100);  // Read Configuration Data is X'FA' and gives 256 bytes
  transfer.give(Bytes(bytes).first(geometry_.type->eckd ? 12 : 7));
  return Ending::normal;
}

channel::Ending Dasd::read_device_characteristics(Transfer& transfer) {
  const channel::DiskType& type = *geometry_.type;
  const ControlUnit& control = control_unit_of(geometry_);
  const channel::DiskModel& model = channel::model_of(geometry_);
  const bool is_3390 = type.number == 0x3390;
  const CapacityFormula& formula = is_3390 ? formula_3390 : formula_3380;
  std::array<std::uint8_t, 64> bytes{};
  put_be16(bytes, 0, control.number);
  bytes[2] = control.model;
  put_be16(bytes, 3, type.number);
  bytes[5] = model.model_code;
  put_be32(bytes, 6, is_3390 ? 0xD000'0000 : 0xD000'0001);  // facilities
  bytes[10] = 0x20;                                         // the class: a disk
  bytes[11] = bytes[40] = bytes[41] = model.type_code;
  put_be16(bytes, 12, geometry_.cylinders);
  put_be16(bytes, 14, type.heads);
  bytes[16] = type.sectors;
  put_be24(bytes, 17, type.track_capacity);
  put_be16(bytes, 20, formula.home_address_and_record_zero);
  copy_bytes(formula.formula_and_factors, Buffer(bytes).subspan(22));
  bytes[42] = 0x10;  // the control unit's type code
  bytes[43] = 0x02;
  put_be16(bytes, 44, type.record_zero_bytes_max);
  bytes[47] = 0x01;
  copy_bytes(formula.more_factors, Buffer(bytes).subspan(48));
  bytes[57] = 0xFF;  // an emulated device, with no alternate tracks
  transfer.give(bytes);
  return Ending::normal;
}

// Four node-element descriptors of 32 bytes, and at the end a general qualifier.
channel::Ending Dasd::read_configuration_data(Transfer& transfer) {
  const ControlUnit& control = control_unit_of(geometry_);
  const std::uint8_t model = channel::model_of(geometry_).model_code;
  std::array<std::uint8_t, 256> bytes{};
  const Buffer nodes = bytes;
  describe_node(nodes, 0xC401'0100, control.disk, model);
  describe_node(nodes.subspan(32), 0xC400'0000, control.disk, model);
  describe_node(nodes.subspan(64), 0xD402'0000, control.number, control.model);
  describe_node(nodes.subspan(96), 0xF000'0001, control.number, control.model);
  bytes[224] = 0x80;
  transfer.give(bytes);
  return Ending::normal;
}

// No errors are corrected and no usage is counted, so the log is empty.
channel::Ending Dasd::read_buffered_log(Transfer& transfer) {
  const std::array<std::uint8_t, 32> log{};
  transfer.give(Bytes(log).first(control_unit_of(geometry_).sense_bytes));
  return Ending::normal;
}

}  // namespace vse::devices
