#include "devices/dasd/dasd.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {

namespace ccw = channel::dasd;

bool Dasd::return_to_home_address() {
  if (is_multitrack() && !in_domain()) return switch_head();
  pass_home_address();
  return true;
}

// A record with no data marks the end of a file.
channel::Ending Dasd::give_record(Transfer& transfer, std::size_t skipped_bytes) {
  if (!settle()) return Ending::unit_check;
  const std::size_t from = chain_.record_at + skipped_bytes;
  transfer.give(buffer_.image().subspan(from, chain_.next_at - from));
  chain_.field = Field::data;
  return chain_.count.data_bytes == 0 ? Ending::unit_exception : Ending::normal;
}

channel::Ending Dasd::give_rest_of_track(Transfer& transfer, std::size_t marker_bytes) {
  if (!settle()) return Ending::unit_check;
  const std::size_t from = chain_.next_at;
  bool sound = true;
  while (sound && !at_end_of_track()) sound = pass_count();
  transfer.give(buffer_.image().subspan(from, chain_.next_at - from + (sound ? marker_bytes : 0)));
  chain_.field = Field::data;
  return sound ? Ending::normal : Ending::unit_check;
}

channel::Ending Dasd::read_home_address(Transfer& transfer) {
  const Domain& domain = chain_.domain;
  if (in_domain() && domain.operation == ccw::locate::read &&
      domain.orientation != ccw::locate::to_index) {
    return unit_check(invalid_sequence);
  }
  if (!return_to_home_address()) return Ending::unit_check;
  transfer.give(buffer_.image().first(home_address_bytes));
  return Ending::normal;
}

channel::Ending Dasd::read_record_zero(Transfer& transfer) {
  const Domain& domain = chain_.domain;
  if (in_domain() && domain.operation == ccw::locate::read &&
      domain.orientation != ccw::locate::to_index &&
      domain.orientation != ccw::locate::to_home_address) {
    return unit_check(invalid_sequence);
  }
  // Straight after the home address there is no index point to pass, and so no head to switch.
  const int previous = chain_.previous_command & ~ccw::multitrack;
  const bool follows_home_address =
      previous == ccw::read_home_address || previous == ccw::search_home_address_equal;
  if (!follows_home_address && !return_to_home_address()) return Ending::unit_check;
  if (at_end_of_track()) return unit_check(no_record_found);
  return pass_count() ? give_record(transfer, 0) : Ending::unit_check;
}

channel::Ending Dasd::read_count(Transfer& transfer) {
  const Domain& domain = chain_.domain;
  if (in_domain() && domain.operation == ccw::locate::write_data &&
      !(domain.ends_with_read_count && domain.commands_left == 1)) {
    return unit_check(invalid_sequence);
  }
  if (in_domain() || is_multitrack()) chain_.index_passed = false;
  if (!find_count(Records::after_zero)) return Ending::unit_check;
  transfer.give(buffer_.image().subspan(chain_.record_at, Count::bytes));
  return Ending::normal;
}

channel::Ending Dasd::read_data(Transfer& transfer) {
  const bool in_record = chain_.field == Field::count || chain_.field == Field::key;
  if (!in_record) chain_.found = Found::nothing;
  if (!in_record && !find_count(Records::after_zero)) return Ending::unit_check;
  return give_record(transfer, Count::bytes + chain_.count.key_bytes);
}

channel::Ending Dasd::read_key_data(Transfer& transfer) {
  const bool in_record = chain_.field == Field::count;
  if (!in_record) chain_.found = Found::nothing;
  if (!in_record && !find_count(Records::after_zero)) return Ending::unit_check;
  return give_record(transfer, Count::bytes);
}

channel::Ending Dasd::read_count_key_data(Transfer& transfer) {
  return find_count(Records::after_zero) ? give_record(transfer, 0) : Ending::unit_check;
}

channel::Ending Dasd::read_multiple(Transfer& transfer) {
  const bool before_record_zero = chain_.field == Field::home_address && !at_end_of_track();
  if (before_record_zero && !pass_count()) return Ending::unit_check;
  return give_rest_of_track(transfer, 0);
}

channel::Ending Dasd::read_track(Transfer& transfer) {
  if (chain_.previous_command == ccw::read_track && !switch_head()) return Ending::unit_check;
  return give_rest_of_track(transfer, end_marker_bytes);
}

// Read IPL acts as a Define Extent of the whole volume, a seek to track 0 and a read of record 1.
channel::Ending Dasd::read_ipl(Transfer& transfer) {
  if (chain_.extent || chain_.file_mask_set) return unit_check(invalid_sequence);
  chain_.extent = {0, geometry_.tracks()};
  chain_.file_mask_set = true;
  chain_.block_bytes = UINT16_MAX;
  return move_to(0) ? read_data(transfer) : Ending::unit_check;
}

}  // namespace vse::devices
