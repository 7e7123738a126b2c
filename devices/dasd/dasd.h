#pragma once

#include <array>
#include <memory>

#include "base/watched_file.h"
#include "channel/dasd/commands.h"
#include "channel/device.h"
#include "devices/dasd/track_buffer.h"

namespace vse::devices {

// Why a command failed: sense bytes 0 and 1, and the format and message of byte 7.
struct DiskCheck {
  std::uint16_t bits = 0;
  std::uint8_t message = 0;
};

// A count-key-data disk with its storage control. dasd.cpp has the table of commands; seek.cpp,
// search.cpp, read.cpp, write.cpp, locate.cpp and sense.cpp each have one family of them.
class Dasd final : public channel::Device {
 public:
  explicit Dasd(std::shared_ptr<TrackStore> store);

  channel::DeviceInfo info() const override;
  std::string_view command_name(std::uint8_t command) const override;
  void begin_chain(std::optional<std::span<const channel::TrackRange>> fence) override;
  channel::Ending execute(std::uint8_t command, channel::Transfer& transfer) override;
  bool end_chain() override;
  std::optional<Error> host_error() const override { return host_error_; }

 private:
  using Count = channel::dasd::Count;
  using Ending = channel::Ending;
  using Transfer = channel::Transfer;
  struct Command;
  static const Command* find_command(std::uint8_t code);

  using Check = DiskCheck;
  static constexpr Check invalid_command{channel::dasd::sense::command_reject, 0x01};
  static constexpr Check invalid_sequence{channel::dasd::sense::command_reject, 0x02};
  static constexpr Check count_too_small{channel::dasd::sense::command_reject, 0x03};
  static constexpr Check invalid_parameter{channel::dasd::sense::command_reject, 0x04};
  static constexpr Check file_protected{channel::dasd::sense::file_protected};
  static constexpr Check no_record_found{channel::dasd::sense::no_record_found};
  static constexpr Check invalid_track_format{channel::dasd::sense::invalid_track_format};
  static constexpr Check write_inhibited{channel::dasd::sense::command_reject |
                                         channel::dasd::sense::write_inhibited};

  // The last field that has passed the head.
  enum class Field : std::uint8_t { home_address, count, key, data };
  // What the preceding commands have located, which decides the write commands that may follow.
  enum class Found : std::uint8_t { nothing, home_address, id, key, record_written };
  enum class Records : std::uint8_t { all, after_zero };

  // The Locate Record domain.
  struct Domain {
    unsigned commands_left = 0;
    std::uint8_t operation = 0;
    std::uint8_t orientation = 0;
    bool ends_with_read_count = false;
    std::uint16_t transfer_bytes = 0;
  };

  struct Chain {
    std::optional<std::span<const channel::TrackRange>> fence;
    std::optional<channel::TrackRange> extent;
    std::uint8_t attributes = 0;
    std::uint16_t block_bytes = 0;
    std::uint8_t file_mask = 0;
    bool file_mask_set = false;
    Domain domain;

    std::uint8_t command = 0;
    std::uint8_t previous_command = 0;
    Found found = Found::nothing;
    bool has_track = false;
    bool index_passed = false;

    Field field = Field::home_address;
    Count count;                      // of the record at the head
    std::size_t record_at = 0;        // its place in the track image
    std::size_t next_at = 0;          // the next record's
    std::size_t costed_to = 0;        // the records before this place...
    std::uint32_t capacity_used = 0;  // ...take this much of the track
  };

  // Helpers that give false have prepared the sense bytes for a unit check.
  bool refuse(Check why);
  Ending unit_check(Check why);
  bool host_failed(const Error& error);
  bool admits(const Command& command);
  bool in_domain() const { return chain_.domain.commands_left > 0; }
  bool is_multitrack() const { return (chain_.command & channel::dasd::multitrack) != 0; }
  bool take_argument(Transfer& transfer, Buffer argument);

  // orientation.cpp
  bool move_to(std::uint32_t track);
  bool switch_head();
  void pass_home_address();
  bool pass_index();
  bool at_end_of_track() const;
  bool pass_count();
  bool find_count(Records which);
  bool settle();

  // seek.cpp
  Ending seek(Transfer& transfer);
  Ending recalibrate(Transfer& transfer);
  Ending set_file_mask(Transfer& transfer);
  Ending set_sector(Transfer& transfer);
  Ending read_sector(Transfer& transfer);
  Ending no_operation(Transfer& transfer);

  // search.cpp
  Ending search_home_address(Transfer& transfer);
  Ending search_id(Transfer& transfer);
  Ending search_key(Transfer& transfer);
  Ending compare(Transfer& transfer, Bytes field, Found if_equal);

  // read.cpp
  Ending read_home_address(Transfer& transfer);
  Ending read_record_zero(Transfer& transfer);
  Ending read_count(Transfer& transfer);
  Ending read_data(Transfer& transfer);
  Ending read_key_data(Transfer& transfer);
  Ending read_count_key_data(Transfer& transfer);
  Ending read_multiple(Transfer& transfer);
  Ending read_track(Transfer& transfer);
  Ending read_ipl(Transfer& transfer);
  bool return_to_home_address();
  Ending give_record(Transfer& transfer, std::size_t skipped_bytes);
  Ending give_rest_of_track(Transfer& transfer, std::size_t marker_bytes);

  // write.cpp
  Ending write_data(Transfer& transfer);
  Ending write_update(Transfer& transfer);
  Ending write_home_address(Transfer& transfer);
  Ending write_record_zero(Transfer& transfer);
  Ending write_count_key_data(Transfer& transfer);
  Ending write_on_next_track(Transfer& transfer);
  Ending erase(Transfer& transfer);
  bool replaces_key() const;
  bool may_add_record();
  bool has_room_for(const Count& count);
  bool end_track_here();
  Ending replace_record(Transfer& transfer);
  Ending add_record(Transfer& transfer);

  // locate.cpp
  Ending define_extent(Transfer& transfer);
  Ending locate_record(Transfer& transfer);
  std::optional<Domain> parse_domain(Bytes argument) const;
  bool orient_to(Bytes id);

  // sense.cpp
  Ending sense(Transfer& transfer);
  Ending sense_id(Transfer& transfer);
  Ending read_device_characteristics(Transfer& transfer);
  Ending read_configuration_data(Transfer& transfer);
  Ending read_buffered_log(Transfer& transfer);

  const channel::DiskGeometry geometry_;
  const bool read_only_;
  TrackBuffer buffer_;
  std::uint32_t track_ = 0;
  Chain chain_;
  Check check_;
  std::optional<Error> host_error_;
  // The image's files are checked after a chain that writes, has a No Operation, or reads the
  // volume label as every OPEN does. After other chains they are checked only from time to time.
  bool must_check_files_ = false;
  CheckTimer check_timer_;
};

}  // namespace vse::devices
