#include "devices/dasd/dasd.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

namespace ccw = channel::dasd;

constexpr std::uint8_t orientation_bit(std::uint8_t orientation) {
  return narrow<std::uint8_t>(1 << (orientation >> 6));
}
constexpr int at_count = orientation_bit(ccw::locate::to_count);
constexpr int at_home_address = orientation_bit(ccw::locate::to_home_address);
constexpr int at_data = orientation_bit(ccw::locate::to_data);
constexpr int at_index = orientation_bit(ccw::locate::to_index);

struct LocateOperation {
  std::uint8_t code;
  int orientations;
  bool writes = false;
  bool may_end_with_read_count = false;
};
constexpr std::array locate_operations{
    LocateOperation{ccw::locate::read_data, at_count | at_home_address | at_data},
    LocateOperation{ccw::locate::write_data, at_count | at_data, true, true},
    LocateOperation{ccw::locate::format_write, at_count | at_home_address | at_index, true},
    LocateOperation{ccw::locate::read_tracks, at_count | at_home_address},
    LocateOperation{ccw::locate::write_track, at_count, true},
    LocateOperation{ccw::locate::read, at_count | at_home_address | at_data | at_index, false,
                    true},
    LocateOperation{ccw::locate::orient, at_count | at_home_address | at_data},
};

const LocateOperation* find_locate_operation(std::uint8_t first_byte) {
  const auto* found = std::ranges::find(
      locate_operations, first_byte & ~ccw::locate::orientation_bits, &LocateOperation::code);
  return found == locate_operations.end() ? nullptr : found;
}

// Following the count fields is a chain of cache misses. Records are usually of one size, so the
// likely addresses are prefetched together.
void prefetch_counts(Bytes image, std::size_t at, std::size_t record_bytes, int records) {
  for (; records > 0 && at < image.size(); --records, at += record_bytes) {
    __builtin_prefetch(&image[at]);
  }
}

}  // namespace

// A second Define Extent may only narrow the first.
channel::Ending Dasd::define_extent(Transfer& transfer) {
  constexpr std::uint8_t eckd_mode = 0xC0;
  std::array<std::uint8_t, 16> argument{};
  if (!take_argument(transfer, argument)) return Ending::unit_check;
  const std::uint16_t block_bytes_max = geometry_.type->record_zero_bytes_max + Count::bytes;
  const std::uint16_t block_bytes = be16(argument, 2) != 0 ? be16(argument, 2) : block_bytes_max;
  if (chain_.file_mask_set ||
      (chain_.extent && (argument[0] != chain_.file_mask || argument[1] != chain_.attributes ||
                         block_bytes != chain_.block_bytes))) {
    return unit_check(invalid_sequence);
  }
  const std::uint32_t first = be32(argument, 8);
  const std::uint32_t last = be32(argument, 12);
  if ((argument[0] & ccw::mask::reserved_bit) != 0 || (argument[1] & eckd_mode) != eckd_mode ||
      block_bytes > block_bytes_max || be24(argument, 4) != 0 || first > last ||
      !geometry_.has_cchh(first) || !geometry_.has_cchh(last)) {
    return unit_check(invalid_parameter);
  }
  const channel::TrackRange extent{geometry_.track_at(first),
                                   geometry_.track_at(last) - geometry_.track_at(first) + 1};
  if (chain_.extent &&
      (extent.first < chain_.extent->first || extent.end() > chain_.extent->end())) {
    return unit_check(invalid_sequence);
  }
  chain_.extent = extent;
  chain_.file_mask = argument[0];
  chain_.attributes = argument[1];
  chain_.block_bytes = block_bytes;
  // A seek made earlier must not leave the head outside the extent.
  chain_.has_track = chain_.has_track && extent.contains(track_);
  return Ending::normal;
}

std::optional<Dasd::Domain> Dasd::parse_domain(Bytes argument) const {
  constexpr std::uint8_t has_transfer_length = 0x80;
  constexpr std::uint8_t read_count_suffix = 0x01;
  constexpr std::uint8_t any_sector = 0xFF;
  const LocateOperation* operation = find_locate_operation(argument[0]);
  if (operation == nullptr) return std::nullopt;
  const std::uint8_t auxiliary = argument[1];
  const std::uint16_t transfer_bytes = be16(argument, 14);
  const Domain domain{
      .commands_left = argument[3],
      .operation = operation->code,
      .orientation = narrow<std::uint8_t>(argument[0] & ccw::locate::orientation_bits),
      .ends_with_read_count = (auxiliary & read_count_suffix) != 0,
      .transfer_bytes = transfer_bytes != 0 ? transfer_bytes : chain_.block_bytes};
  const bool valid = (operation->orientations & orientation_bit(domain.orientation)) != 0 &&
                     (auxiliary & ~(has_transfer_length | read_count_suffix)) == 0 &&
                     argument[2] == 0 &&
                     (domain.commands_left == 0) == (operation->code == ccw::locate::orient) &&
                     (!domain.ends_with_read_count ||
                      (operation->may_end_with_read_count && domain.commands_left >= 2)) &&
                     (argument[13] == any_sector || argument[13] < geometry_.type->sectors) &&
                     ((auxiliary & has_transfer_length) != 0) == (transfer_bytes != 0) &&
                     transfer_bytes <= chain_.block_bytes && geometry_.has_cchh(be32(argument, 4));
  return valid ? std::optional(domain) : std::nullopt;
}

bool Dasd::orient_to(Bytes id) {
  const std::uint8_t orientation = chain_.domain.orientation;
  if (orientation == ccw::locate::to_index) return true;
  if (orientation == ccw::locate::to_home_address) {
    return be32(buffer_.image(), 1) == be32(id) || refuse(no_record_found);
  }
  const std::uint32_t cchh = be32(id);
  const std::uint8_t record = id[4];
  do {
    if (at_end_of_track()) return refuse(no_record_found);
    if (!pass_count()) return false;
    if (chain_.count.record == 1) {
      prefetch_counts(buffer_.image(), chain_.next_at, chain_.count.record_bytes(), record - 1);
    }
  } while (chain_.count.record != record || chain_.count.cchh != cchh);
  if (orientation == ccw::locate::to_data) chain_.field = Field::data;
  return true;
}

channel::Ending Dasd::locate_record(Transfer& transfer) {
  std::array<std::uint8_t, 16> argument{};
  if (!take_argument(transfer, argument)) return Ending::unit_check;
  if (!chain_.extent) return unit_check(invalid_sequence);
  const std::optional<Domain> domain = parse_domain(argument);
  if (!domain) return unit_check(invalid_parameter);
  if (read_only_ && find_locate_operation(argument[0])->writes) return unit_check(write_inhibited);
  chain_.domain = *domain;
  constexpr unsigned long_run_records = 16;
  if (argument[3] >= long_run_records) buffer_.expect_run(geometry_.track_at(be32(argument, 4)));
  const bool found = move_to(geometry_.track_at(be32(argument, 4))) &&
                     orient_to(Bytes(argument).subspan(8, Count::id_bytes));
  return found ? Ending::normal : Ending::unit_check;
}

}  // namespace vse::devices
