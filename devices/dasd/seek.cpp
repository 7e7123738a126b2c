#include "devices/dasd/dasd.h"

namespace vse::devices {

namespace ccw = channel::dasd;

channel::Ending Dasd::seek(Transfer& transfer) {
  const std::uint8_t weakest_permit = chain_.command == ccw::seek ? ccw::mask::permit_all_seeks
                                      : chain_.command == ccw::seek_cylinder
                                          ? ccw::mask::permit_seek_cylinder
                                          : ccw::mask::permit_seek_head;
  if ((chain_.file_mask & ccw::mask::seek_bits) > weakest_permit) return unit_check(file_protected);
  std::array<std::uint8_t, 6> argument{};
  if (!take_argument(transfer, argument)) return Ending::unit_check;
  if (chain_.command == ccw::seek_head) put_be16(argument, 2, track_ / geometry_.type->heads);
  const std::uint32_t cchh = be32(argument, 2);
  if (be16(argument) != 0 || !geometry_.has_cchh(cchh)) return unit_check(invalid_parameter);
  return move_to(geometry_.track_at(cchh)) ? Ending::normal : Ending::unit_check;
}

channel::Ending Dasd::recalibrate(Transfer& transfer) {
  transfer.immediate();
  if (geometry_.type->number == 0x3390) return unit_check(invalid_command);
  if ((chain_.file_mask & ccw::mask::seek_bits) != ccw::mask::permit_all_seeks) {
    return unit_check(file_protected);
  }
  return move_to(0) ? Ending::normal : Ending::unit_check;
}

channel::Ending Dasd::set_file_mask(Transfer& transfer) {
  if (chain_.file_mask_set || chain_.extent) return unit_check(invalid_sequence);
  if (!take_argument(transfer, {&chain_.file_mask, 1})) return Ending::unit_check;
  if ((chain_.file_mask & ccw::mask::reserved_bit) != 0) return unit_check(invalid_parameter);
  chain_.file_mask_set = true;
  return Ending::normal;
}

// Rotation is not emulated, so the sector has no effect.
channel::Ending Dasd::set_sector(Transfer& transfer) {
  if (geometry_.type->sectors == 0) return unit_check(invalid_command);
  std::uint8_t sector = 0;
  return take_argument(transfer, {&sector, 1}) ? Ending::normal : Ending::unit_check;
}

// A search that starts at sector 0 misses no record.
channel::Ending Dasd::read_sector(Transfer& transfer) {
  if (geometry_.type->sectors == 0) return unit_check(invalid_command);
  const std::uint8_t sector = 0;
  transfer.give({&sector, 1});
  return Ending::normal;
}

channel::Ending Dasd::no_operation(Transfer& transfer) {
  must_check_files_ = true;
  transfer.immediate();
  return Ending::normal;
}

}  // namespace vse::devices
