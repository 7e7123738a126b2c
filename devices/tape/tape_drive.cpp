#include "devices/tape/tape_drive.h"

#include <array>

#include "channel/ccw.h"
#include "channel/tape/commands.h"

namespace vse::devices {
namespace {

namespace tape = channel::tape;

enum TapeTrait : std::uint8_t {
  without_tape = 0x01,  // the drive need not be ready
  without_data = 0x02,
  moves_forward = 0x04,
  moves_backward = 0x08,
  records = 0x10,
};

}  // namespace

struct TapeDrive::Command {
  std::uint8_t code;
  std::string_view name;
  Ending (TapeDrive::*run)(Transfer&);
  int traits = 0;
};

const TapeDrive::Command* TapeDrive::find_command(std::uint8_t code) {
  constexpr int forward = without_data | moves_forward;
  constexpr int backward = without_data | moves_backward;
  static constexpr auto commands = std::to_array<Command>({
      {tape::read, "Read", &TapeDrive::read, moves_forward},
      {tape::write, "Write", &TapeDrive::write, moves_forward | records},
      {tape::read_backward, "Read Backward", &TapeDrive::read, moves_backward},
      {tape::write_tape_mark, "Write Tape Mark", &TapeDrive::write_tape_mark, forward | records},
      {tape::erase_gap, "Erase Gap", &TapeDrive::erase_gap, forward | records},
      {tape::data_security_erase, "Data Security Erase", &TapeDrive::erase_to_end,
       forward | records},
      {tape::forward_space_block, "Forward Space Block", &TapeDrive::space_block, forward},
      {tape::backspace_block, "Backspace Block", &TapeDrive::space_block, backward},
      {tape::forward_space_file, "Forward Space File", &TapeDrive::space_file, forward},
      {tape::backspace_file, "Backspace File", &TapeDrive::space_file, backward},
      {tape::rewind, "Rewind", &TapeDrive::rewind, backward},
      {tape::rewind_unload, "Rewind Unload", &TapeDrive::rewind_unload, backward},
      {tape::read_block_id, "Read Block ID", &TapeDrive::read_block_id},
      {tape::locate_block, "Locate Block", &TapeDrive::locate_block, moves_forward},
      {tape::synchronize, "Synchronize", &TapeDrive::synchronize, without_data},
      {tape::mode_set, "Mode Set", &TapeDrive::accept_setting},
      {tape::load_display, "Load Display", &TapeDrive::accept_setting, without_tape},
      {0xC3, "Set Density 1600", &TapeDrive::no_operation, without_data},
      {0xCB, "Set Density 800", &TapeDrive::no_operation, without_data},
      {0xD3, "Set Density 6250", &TapeDrive::no_operation, without_data},
      {channel::op::no_operation, "No Operation", &TapeDrive::no_operation, without_data},
      {channel::op::sense, "Sense", &TapeDrive::sense, without_tape},
      {channel::op::sense_id, "Sense ID", &TapeDrive::sense_id, without_tape},
  });
  const auto* found = std::ranges::find(commands, code, &Command::code);
  return found == commands.end() ? nullptr : found;
}

Result<> TapeDrive::eject() {
  const std::unique_ptr<Reel> reel = std::move(reel_);
  publish_mounted();
  return reel ? reel->sync() : Result<>{};
}

Result<> TapeDrive::mount(std::unique_ptr<Reel> reel) {
  const std::lock_guard lock(mutex_);
  TRY(eject());
  reel_ = std::move(reel);
  publish_mounted();
  return {};
}

void TapeDrive::stack(std::unique_ptr<Reel> reel) {
  const std::lock_guard lock(mutex_);
  if (reel_) {
    loader_.push_back(std::move(reel));
  } else {
    reel_ = std::move(reel);
    publish_mounted();
  }
}

Result<> TapeDrive::unload() {
  const std::lock_guard lock(mutex_);
  loader_.clear();
  return eject();
}

void TapeDrive::publish_mounted() {
  const std::lock_guard lock(mounted_mutex_);
  if (!reel_) return mounted_.reset();
  if (!mounted_) mounted_ = Mounted{reel_->name()};
  mounted_->writable = !reel_->protection();
  mounted_->position = reel_->position();
}

std::optional<TapeDrive::Mounted> TapeDrive::mounted() const {
  const std::lock_guard lock(mounted_mutex_);
  return mounted_;
}

// Takes no lock, because a reel in VSAM space calls info() on all devices during a command, to find
// its disks.
channel::DeviceInfo TapeDrive::info() const { return {channel::DeviceClass::tape, "3480"}; }

std::string_view TapeDrive::command_name(std::uint8_t command) const {
  const Command* known = find_command(command);
  return known != nullptr ? known->name : "(unknown)";
}

void TapeDrive::begin_chain(std::optional<std::span<const channel::TrackRange>> /*fence*/) {
  command_ = 0;
  host_error_.reset();
}

channel::Ending TapeDrive::execute(std::uint8_t command, Transfer& transfer) {
  const std::lock_guard lock(mutex_);
  previous_command_ = std::exchange(command_, command);
  const Command* known = find_command(command);
  if (known == nullptr) {
    check_ = {tape::sense::command_reject, tape::action::command_reject};
    return Ending::not_started;
  }
  if ((known->traits & without_data) != 0) transfer.immediate();
  if (!reel_ && (known->traits & without_tape) == 0) {
    check_ = {tape::sense::intervention_required, tape::action::drive_not_ready};
    return Ending::not_started;
  }
  if (command != channel::op::sense) check_ = {};
  if ((known->traits & moves_forward) != 0 && reel_->position() == 0) {
    auto changed = reel_->reopen_if_changed();
    if (!changed) return host_failed(changed.error());
    if (*changed) reel_ = *std::move(changed);
  }
  if ((known->traits & records) != 0 && reel_->protection()) {
    // If the tape was mounted for writing, the user is told why it is file protected.
    if (reel_->protection()->fault != Fault::bad_request) host_error_ = reel_->protection();
    return unit_check({tape::sense::command_reject, tape::action::file_protected});
  }
  if ((known->traits & records) != 0 && reel_->is_full()) {
    return unit_check({tape::sense::equipment_check, tape::action::physical_end_of_tape});
  }
  if ((known->traits & (moves_forward | moves_backward)) != 0) {
    backward_ = (known->traits & moves_backward) != 0;
    wrote_last_ = (known->traits & records) != 0;
  }
  return (this->*known->run)(transfer);
}

bool TapeDrive::end_chain() {
  const std::lock_guard lock(mutex_);
  if (!reel_) return true;
  const auto flushed = reel_->flush();
  publish_mounted();
  if (!flushed) host_failed(flushed.error());
  return static_cast<bool>(flushed);
}

channel::Ending TapeDrive::unit_check(Check why) {
  check_ = why;
  return Ending::unit_check;
}

channel::Ending TapeDrive::host_failed(const Error& error) {
  host_error_ = error;
  if (error.fault == Fault::damaged) {
    return unit_check({tape::sense::data_check, tape::action::read_data_check});
  }
  return unit_check({tape::sense::equipment_check, tape::action::permanent_equipment_check});
}

}  // namespace vse::devices
