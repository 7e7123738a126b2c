#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "channel/device.h"
#include "devices/tape/reel.h"

namespace vse::devices {

// A 3480 cartridge drive with its automatic loader. tape_drive.cpp has the table of commands and
// the operator's side, and tape_commands.cpp what each command does.
class TapeDrive final : public channel::Device {
 public:
  struct Mounted {
    std::string name;
    bool writable = false;
    std::size_t position = 0;  // blocks and tape marks since the load point
  };

  // The operator's side. Any thread may call.
  // Unloads whatever is there first.
  Result<> mount(std::unique_ptr<Reel> reel);
  // Puts a reel in the loader: it is mounted as soon as the drive is empty.
  void stack(std::unique_ptr<Reel> reel);
  // Empties the drive and the loader. What was written is safe against a crash afterwards.
  Result<> unload();
  // As it was after the last channel program. It does not wait for one that is moving the tape.
  std::optional<Mounted> mounted() const;

  channel::DeviceInfo info() const override;
  std::string_view command_name(std::uint8_t command) const override;
  void begin_chain(std::optional<std::span<const channel::TrackRange>> fence) override;
  channel::Ending execute(std::uint8_t command, channel::Transfer& transfer) override;
  bool end_chain() override;
  std::optional<Error> host_error() const override { return host_error_; }

 private:
  using Ending = channel::Ending;
  using Transfer = channel::Transfer;
  struct Command;
  static const Command* find_command(std::uint8_t code);

  // Sense bytes 0 and 1, and byte 3.
  struct Check {
    std::uint16_t bits = 0;
    std::uint8_t action = 0;
  };
  Ending unit_check(Check why);
  Ending host_failed(const Error& error);
  Result<> eject();
  void publish_mounted();

  Ending read(Transfer& transfer);
  Ending space_block(Transfer& transfer);
  Ending space_file(Transfer& transfer);
  Ending write(Transfer& transfer);
  Ending write_tape_mark(Transfer& transfer);
  Ending erase_gap(Transfer& transfer);
  Ending erase_to_end(Transfer& transfer);
  Ending rewind(Transfer& transfer);
  Ending rewind_unload(Transfer& transfer);
  Ending synchronize(Transfer& transfer);
  Ending read_block_id(Transfer& transfer);
  Ending locate_block(Transfer& transfer);
  Ending no_operation(Transfer& transfer);
  Ending accept_setting(Transfer& transfer);
  Ending sense(Transfer& transfer);
  Ending sense_id(Transfer& transfer);
  Ending pass_item(TapeFormat::Want want, Bytes& block);
  Ending after_writing(const Result<>& written);

  mutable std::mutex mutex_;  // guards the reels
  std::unique_ptr<Reel> reel_;
  std::deque<std::unique_ptr<Reel>> loader_;

  mutable std::mutex mounted_mutex_;
  std::optional<Mounted> mounted_;

  std::uint8_t command_ = 0;
  std::uint8_t previous_command_ = 0;
  bool backward_ = false;
  bool wrote_last_ = false;
  ByteVector block_;
  Check check_;
  std::optional<Error> host_error_;
};

}  // namespace vse::devices
