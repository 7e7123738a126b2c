#include "devices/dasd/dasd.h"

namespace vse::devices {

// A short argument is compared with the start of the field, but such a match permits no write.
channel::Ending Dasd::compare(Transfer& transfer, Bytes field, Found if_equal) {
  constexpr std::uint8_t wants_equal = 0x20;
  constexpr std::uint8_t wants_high = 0x40;
  std::array<std::uint8_t, UINT8_MAX> argument;
  const std::size_t length = transfer.take(Buffer(argument).first(field.size()));
  if (length == 0) return Ending::normal;
  const int order = std::memcmp(field.data(), argument.data(), length);
  const int wanted = chain_.command & (wants_equal | wants_high);
  if (order == 0 && wanted == wants_equal && length == field.size()) chain_.found = if_equal;
  const bool satisfied = order >= 0 && (wanted & (order == 0 ? wants_equal : wants_high)) != 0;
  return satisfied ? Ending::status_modifier : Ending::normal;
}

channel::Ending Dasd::search_home_address(Transfer& transfer) {
  if (!return_to_home_address()) return Ending::unit_check;
  const Ending ending = compare(transfer, buffer_.image().subspan(1, 4), Found::home_address);
  if (ending == Ending::status_modifier || is_multitrack()) {
    chain_.index_passed = false;
  } else if (std::exchange(chain_.index_passed, true)) {
    return unit_check(no_record_found);
  }
  return ending;
}

channel::Ending Dasd::search_id(Transfer& transfer) {
  namespace ccw = channel::dasd;
  const Bytes id = transfer.repeated_argument();
  const bool skips_others =
      id.size() == Count::id_bytes && (chain_.command & ~ccw::multitrack) == ccw::search_id_equal;
  do {
    if (!find_count(Records::all)) return Ending::unit_check;
  } while (skips_others && (chain_.count.record != id[4] || chain_.count.cchh != be32(id)));
  return compare(transfer, buffer_.image().subspan(chain_.record_at, Count::id_bytes), Found::id);
}

channel::Ending Dasd::search_key(Transfer& transfer) {
  if (chain_.field != Field::count && !find_count(Records::after_zero)) return Ending::unit_check;
  if (!settle()) return Ending::unit_check;
  chain_.field = Field::key;
  const Bytes key =
      buffer_.image().subspan(chain_.record_at + Count::bytes, chain_.count.key_bytes);
  return compare(transfer, key, Found::key);
}

}  // namespace vse::devices
