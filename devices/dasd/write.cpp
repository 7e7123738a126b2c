#include "devices/dasd/dasd.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

namespace ccw = channel::dasd;

// What a CCW's count leaves out of a field is written as zeros.
void take_padded(channel::Transfer& transfer, Buffer field) {
  std::ranges::fill(field.subspan(transfer.take(field)), 0);
}

}  // namespace

bool Dasd::replaces_key() const {
  return (chain_.command & ~ccw::multitrack) == ccw::write_key_data;
}

channel::Ending Dasd::replace_record(Transfer& transfer) {
  const Domain& domain = chain_.domain;
  const std::size_t kept = Count::bytes + (replaces_key() ? 0 : chain_.count.key_bytes);
  const std::size_t length = chain_.count.record_bytes() - kept;
  constexpr std::uint8_t ckd_conversion = 0x20;
  if (in_domain() && (chain_.attributes & ckd_conversion) == 0) {
    const bool starts_track =
        domain.operation == ccw::locate::write_track && chain_.record_at == home_address_bytes;
    if (length != (starts_track ? record_zero_data_bytes : domain.transfer_bytes)) {
      return unit_check(invalid_track_format);
    }
  }
  chain_.field = Field::data;
  if (chain_.count.data_bytes == 0) return Ending::unit_exception;
  const auto field = buffer_.update(chain_.record_at + kept, length, kept);
  if (!field) {
    host_failed(field.error());
    return Ending::unit_check;
  }
  take_padded(transfer, *field);
  return Ending::normal;
}

channel::Ending Dasd::write_data(Transfer& transfer) {
  const Domain& domain = chain_.domain;
  const bool in_record =
      chain_.field == Field::count || (chain_.field == Field::key && !replaces_key());
  const bool is_announced = in_domain()
                                ? domain.operation == ccw::locate::write_track ||
                                      domain.commands_left == (domain.ends_with_read_count ? 2 : 1)
                                : chain_.found == Found::id || chain_.found == Found::key;
  if (!in_record || !is_announced) return unit_check(invalid_sequence);
  const Ending ending = replace_record(transfer);
  const bool ends_track = domain.operation == ccw::locate::write_track && domain.commands_left == 1;
  if (ending == Ending::normal && ends_track && !end_track_here()) return Ending::unit_check;
  return ending;
}

channel::Ending Dasd::write_update(Transfer& transfer) {
  const bool in_record = chain_.field == Field::count && chain_.record_at != home_address_bytes;
  if (!in_record && !find_count(Records::after_zero)) return Ending::unit_check;
  return replace_record(transfer);
}

bool Dasd::end_track_here() {
  const auto ended = buffer_.format(chain_.next_at, 0);
  chain_.field = Field::data;
  return ended || host_failed(ended.error());
}

// The stated capacity assumes a standard record 0, so a larger record 0 reduces it.
bool Dasd::has_room_for(const Count& count) {
  const channel::DiskType& type = *geometry_.type;
  const Bytes image = buffer_.image();
  if (chain_.next_at + count.record_bytes() + end_marker_bytes > image.size()) return false;
  const std::uint32_t standard = type.record_cost(0, record_zero_data_bytes);
  if (chain_.next_at == home_address_bytes) {
    return type.last_record_cost(count.key_bytes, count.data_bytes) <=
           type.track_capacity + standard;
  }
  if (chain_.costed_to == 0 || chain_.costed_to > chain_.next_at) {
    chain_.costed_to = home_address_bytes;
    chain_.capacity_used = 0;
  }
  while (chain_.costed_to < chain_.next_at) {
    const Count earlier = Count::decode(image.subspan(chain_.costed_to));
    chain_.capacity_used += type.record_cost(earlier.key_bytes, earlier.data_bytes);
    chain_.costed_to += earlier.record_bytes();
  }
  const std::uint32_t used = chain_.capacity_used - std::min(chain_.capacity_used, standard);
  return type.fits(used, count.key_bytes, count.data_bytes);
}

channel::Ending Dasd::add_record(Transfer& transfer) {
  std::array<std::uint8_t, Count::bytes> raw{};
  transfer.take(raw);
  const Count count = Count::decode(raw);
  // A count field of zeros is rejected, because in an image it would look like damage.
  if (load_be(raw, 0, raw.size()) == 0 || !has_room_for(count)) {
    return unit_check(invalid_track_format);
  }
  const auto record = buffer_.format(chain_.next_at, count.record_bytes());
  if (!record) {
    host_failed(record.error());
    return Ending::unit_check;
  }
  copy_bytes(raw, *record);
  take_padded(transfer, (*record).subspan(Count::bytes));
  if (chain_.next_at < chain_.costed_to) chain_.costed_to = 0;
  chain_.field = Field::data;
  chain_.count = count;
  chain_.record_at = chain_.next_at;
  chain_.next_at += count.record_bytes();
  chain_.found = in_domain() ? Found::nothing : Found::record_written;
  return Ending::normal;
}

bool Dasd::may_add_record() {
  const bool is_oriented =
      in_domain() ? chain_.field != Field::home_address : chain_.found > Found::home_address;
  const bool is_masked =
      (chain_.file_mask & ccw::mask::write_bits) == ccw::mask::permit_updates_only;
  return (is_oriented && !is_masked) || refuse(invalid_sequence);
}

channel::Ending Dasd::write_count_key_data(Transfer& transfer) {
  return may_add_record() ? add_record(transfer) : Ending::unit_check;
}

channel::Ending Dasd::write_on_next_track(Transfer& transfer) {
  if ((chain_.previous_command & ~ccw::multitrack) != ccw::write_count_key_data) {
    return unit_check(invalid_sequence);
  }
  if (!switch_head()) return Ending::unit_check;
  if (at_end_of_track()) return unit_check(no_record_found);
  return pass_count() ? add_record(transfer) : Ending::unit_check;
}

// Erase accepts a record as Write Count, Key and Data does, but does not write it.
channel::Ending Dasd::erase(Transfer& transfer) {
  if (!may_add_record() || !end_track_here()) return Ending::unit_check;
  std::array<std::uint8_t, Count::bytes> raw{};
  transfer.take(raw);
  ByteVector rest(Count::decode(raw).record_bytes() - Count::bytes);
  transfer.take(rest);
  chain_.found = Found::nothing;
  return Ending::normal;
}

channel::Ending Dasd::write_record_zero(Transfer& transfer) {
  const bool is_oriented =
      in_domain() ? chain_.field == Field::home_address : chain_.found == Found::home_address;
  if (!is_oriented || (chain_.file_mask & ccw::mask::write_bits) != ccw::mask::permit_all_writes) {
    return unit_check(invalid_sequence);
  }
  return add_record(transfer);
}

// An image finds its tracks by their addresses, so a home address must be the track's own.
channel::Ending Dasd::write_home_address(Transfer& transfer) {
  if ((in_domain() && chain_.field != Field::home_address) ||
      (chain_.file_mask & ccw::mask::write_bits) != ccw::mask::permit_all_writes) {
    return unit_check(invalid_sequence);
  }
  std::array<std::uint8_t, home_address_bytes> address{};
  if (!take_argument(transfer, address)) return Ending::unit_check;
  if (load_be(address, 0, address.size()) != geometry_.cchh(track_)) {
    return unit_check(invalid_parameter);
  }
  pass_home_address();
  if (!end_track_here()) return Ending::unit_check;
  chain_.field = Field::home_address;
  chain_.found = Found::home_address;
  return Ending::normal;
}

}  // namespace vse::devices
