#include "devices/dasd/dasd.h"

#include "channel/ccw.h"

namespace vse::devices {
namespace {

namespace ccw = channel::dasd;

// What a command needs, and how it behaves.
enum Trait : std::uint8_t {
  plain = 0,
  on_track = 0x01,  // a seek must come first
  has_mt = 0x02,    // it has a multitrack form
  eckd = 0x04,      // only 3380s and 3390s know it
  writes = 0x08,
  scans = 0x10,        // does not reset the count of index points passed
  keeps_found = 0x20,  // may come between a search and a write, or needs that search
};

// Where a command is valid: outside a Locate Record domain, or in a domain of these kinds.
enum Place : std::uint8_t {
  outside = 0x01,
  in_read_data = 0x02,
  in_read = 0x04,
  in_read_tracks = 0x08,
  in_write_data = 0x10,
  in_format = 0x20,
  in_write_track = 0x40,
};
constexpr std::uint8_t reading = outside | in_read_data | in_read;

Place place_in_domain(std::uint8_t operation) {
  switch (operation) {
    case ccw::locate::read_data: return in_read_data;
    case ccw::locate::read: return in_read;
    case ccw::locate::read_tracks: return in_read_tracks;
    case ccw::locate::write_data: return in_write_data;
    case ccw::locate::format_write: return in_format;
    default: return in_write_track;
  }
}

}  // namespace

struct Dasd::Command {
  std::uint8_t code;
  std::string_view name;
  Ending (Dasd::*run)(Transfer&);
  int traits = plain;
  int places = outside;
};

const Dasd::Command* Dasd::find_command(std::uint8_t code) {
  constexpr int search = on_track | has_mt | scans;
  constexpr int read = on_track | has_mt;
  constexpr int write = on_track | writes | keeps_found;
  constexpr int updating = outside | in_write_data | in_write_track;
  // clang-format off
  static constexpr auto commands = std::to_array<Command>({
    {channel::op::no_operation, "No Operation", &Dasd::no_operation},
    {ccw::restore, "Restore", &Dasd::no_operation},
    {ccw::seek, "Seek", &Dasd::seek},
    {ccw::seek_cylinder, "Seek Cylinder", &Dasd::seek},
    {ccw::seek_head, "Seek Head", &Dasd::seek, on_track},
    {ccw::recalibrate, "Recalibrate", &Dasd::recalibrate},
    {ccw::set_file_mask, "Set File Mask", &Dasd::set_file_mask},
    {ccw::set_sector, "Set Sector", &Dasd::set_sector, on_track},
    {ccw::read_sector, "Read Sector", &Dasd::read_sector, scans},
    {ccw::define_extent, "Define Extent", &Dasd::define_extent, eckd},
    {ccw::locate_record, "Locate Record", &Dasd::locate_record, eckd},

    {ccw::search_home_address_equal, "Search Home Address Equal", &Dasd::search_home_address, search},
    {ccw::search_id_equal, "Search ID Equal", &Dasd::search_id, search},
    {ccw::search_id_high, "Search ID High", &Dasd::search_id, search},
    {ccw::search_id_equal_or_high, "Search ID Equal or High", &Dasd::search_id, search},
    {ccw::search_key_equal, "Search Key Equal", &Dasd::search_key, search},
    {ccw::search_key_high, "Search Key High", &Dasd::search_key, search},
    {ccw::search_key_equal_or_high, "Search Key Equal or High", &Dasd::search_key, search},

    {ccw::read_ipl, "Read IPL", &Dasd::read_ipl},
    {ccw::read_home_address, "Read Home Address", &Dasd::read_home_address, read, reading},
    {ccw::read_record_zero, "Read Record Zero", &Dasd::read_record_zero, read, reading},
    {ccw::read_count, "Read Count", &Dasd::read_count, search, reading | in_write_data},
    {ccw::read_data, "Read Data", &Dasd::read_data, read | keeps_found, reading},
    {ccw::read_key_data, "Read Key and Data", &Dasd::read_key_data, read | keeps_found, reading},
    {ccw::read_count_key_data, "Read Count, Key and Data", &Dasd::read_count_key_data, read, reading},
    {ccw::read_multiple_count_key_data, "Read Multiple CKD", &Dasd::read_multiple, on_track},
    {ccw::read_track, "Read Track", &Dasd::read_track, eckd, in_read_tracks},

    {ccw::write_data, "Write Data", &Dasd::write_data, write, updating},
    {ccw::write_key_data, "Write Key and Data", &Dasd::write_data, write, updating},
    {ccw::write_update_data, "Write Update Data", &Dasd::write_update, eckd | write, in_write_data},
    {ccw::write_update_key_data, "Write Update Key and Data", &Dasd::write_update, eckd | write, in_write_data},
    {ccw::write_home_address, "Write Home Address", &Dasd::write_home_address, write, outside | in_format},
    {ccw::write_record_zero, "Write Record Zero", &Dasd::write_record_zero, write, outside | in_format},
    {ccw::write_count_key_data, "Write Count, Key and Data", &Dasd::write_count_key_data, write, outside | in_format | in_write_track},
    {ccw::write_count_key_data_next_track, "Write CKD Next Track", &Dasd::write_on_next_track, eckd | write, in_format},
    {ccw::erase, "Erase", &Dasd::erase, write, outside | in_write_track},

    {channel::op::sense, "Sense", &Dasd::sense},
    {channel::op::sense_id, "Sense ID", &Dasd::sense_id},
    {ccw::read_device_characteristics, "Read Device Characteristics", &Dasd::read_device_characteristics, eckd},
    {ccw::read_configuration_data, "Read Configuration Data", &Dasd::read_configuration_data, eckd},
    {ccw::read_and_reset_buffered_log, "Read and Reset Buffered Log", &Dasd::read_buffered_log},
    // There is one path to the device, so a reservation keeps nobody out.
    {ccw::device_reserve, "Device Reserve", &Dasd::sense},
    {ccw::unconditional_reserve, "Unconditional Reserve", &Dasd::sense},
    {ccw::device_release, "Device Release", &Dasd::sense},
  });
  // clang-format on
  static constexpr auto by_code = [] {
    std::array<const Command*, 256> table{};
    for (const Command& command : commands) {
      table[command.code] = &command;
      if ((command.traits & has_mt) != 0) table[command.code | ccw::multitrack] = &command;
    }
    return table;
  }();
  return by_code[code];
}

Dasd::Dasd(std::shared_ptr<TrackStore> store)
    : geometry_(store->geometry()), read_only_(store->read_only()), buffer_(std::move(store)) {}

channel::DeviceInfo Dasd::info() const {
  return {channel::DeviceClass::disk, std::string(geometry_.type->name), geometry_, read_only_};
}

std::string_view Dasd::command_name(std::uint8_t command) const {
  const Command* known = find_command(command);
  return known != nullptr ? known->name : "(unknown)";
}

void Dasd::begin_chain(std::optional<std::span<const channel::TrackRange>> fence) {
  chain_ = Chain{.fence = fence};
  host_error_.reset();
}

bool Dasd::end_chain() {
  const auto released = buffer_.release();
  if (check_timer_.is_due() || must_check_files_ || host_error_) {
    const auto unchanged = buffer_.store().check_files();
    must_check_files_ = !unchanged;
    if (!unchanged) return host_failed(unchanged.error());
  }
  return released || host_failed(released.error());
}

bool Dasd::admits(const Command& command) {
  if ((command.traits & eckd) != 0 && !geometry_.type->eckd) return refuse(invalid_command);
  const Place place = in_domain() ? place_in_domain(chain_.domain.operation) : outside;
  if ((command.places & place) == 0 || ((command.traits & on_track) != 0 && !chain_.has_track)) {
    return refuse(invalid_sequence);
  }
  if ((command.traits & writes) == 0) return true;
  must_check_files_ = true;
  if ((chain_.file_mask & ccw::mask::write_bits) == ccw::mask::inhibit_writes) {
    return refuse(invalid_sequence);
  }
  return !read_only_ || refuse(write_inhibited);
}

channel::Ending Dasd::execute(std::uint8_t command, Transfer& transfer) {
  const Command* known = find_command(command);
  if (known == nullptr) return unit_check(invalid_command);
  chain_.previous_command = std::exchange(chain_.command, command);
  if (!admits(*known)) return Ending::unit_check;
  if (known->run != &Dasd::sense) check_ = {};
  if ((known->traits & scans) == 0) chain_.index_passed = false;
  if ((known->traits & keeps_found) == 0) chain_.found = Found::nothing;
  const bool was_in_domain = in_domain();
  const Ending ending = (this->*known->run)(transfer);
  if ((known->traits & scans) == 0) chain_.index_passed = false;
  if (!was_in_domain || ending == Ending::unit_check) return ending;
  if (--chain_.domain.commands_left > 0 && !transfer.chains_command()) {
    return unit_check({ccw::sense::command_reject | ccw::sense::incomplete_domain});
  }
  return ending;
}

bool Dasd::refuse(Check why) {
  check_ = why;
  return false;
}

channel::Ending Dasd::unit_check(Check why) {
  check_ = why;
  return Ending::unit_check;
}

bool Dasd::host_failed(const Error& error) {
  host_error_ = error;
  return refuse({ccw::sense::equipment_check | ccw::sense::permanent_error, 0x10});
}

bool Dasd::take_argument(Transfer& transfer, Buffer argument) {
  return transfer.take(argument) == argument.size() || refuse(count_too_small);
}

}  // namespace vse::devices
