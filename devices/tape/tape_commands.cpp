#include <array>

#include "channel/tape/commands.h"
#include "devices/tape/tape_drive.h"

namespace vse::devices {

namespace tape = channel::tape;

channel::Ending TapeDrive::pass_item(TapeFormat::Want want, Bytes& block) {
  const auto item = backward_ ? reel_->read_backward(want) : reel_->read_forward(want);
  if (!item) return host_failed(item.error());
  block = item->block;
  switch (item->kind) {
    case TapeItem::Kind::block: return Ending::normal;
    case TapeItem::Kind::tape_mark: return Ending::unit_exception;
    case TapeItem::Kind::nothing: break;
  }
  return unit_check(backward_ ? Check{0, tape::action::backward_at_load_point}
                              : Check{tape::sense::data_check, tape::action::tape_void});
}

channel::Ending TapeDrive::read(Transfer& transfer) {
  Bytes block;
  const Ending ending = pass_item(TapeFormat::Want::content, block);
  if (ending == Ending::normal) transfer.give(block);
  return ending;
}

channel::Ending TapeDrive::space_block(Transfer& /*transfer*/) {
  Bytes unread;
  return pass_item(TapeFormat::Want::extent, unread);
}

channel::Ending TapeDrive::space_file(Transfer& transfer) {
  Ending ending = Ending::normal;
  while (ending == Ending::normal) ending = space_block(transfer);
  return ending == Ending::unit_exception ? Ending::normal : ending;
}

channel::Ending TapeDrive::after_writing(const Result<>& written) {
  if (!written) return host_failed(written.error());
  return reel_->is_past_end_marker() ? Ending::unit_exception : Ending::normal;
}

channel::Ending TapeDrive::write(Transfer& transfer) {
  std::size_t length = 0;
  do {
    if (length == block_.size()) block_.resize(length + UINT16_MAX + 1);
    length += transfer.take_some(Buffer(block_).subspan(length));
  } while (length == block_.size() && length <= tape_block_bytes_max);
  if (length == 0 || length > tape_block_bytes_max) {
    return unit_check({tape::sense::command_reject, tape::action::command_reject});
  }
  return after_writing(reel_->write_block(Bytes(block_).first(length)));
}

channel::Ending TapeDrive::write_tape_mark(Transfer& /*transfer*/) {
  return after_writing(reel_->write_tape_mark());
}

// An image has no gaps, so Erase Gap writes nothing.
channel::Ending TapeDrive::erase_gap(Transfer& /*transfer*/) { return after_writing({}); }

channel::Ending TapeDrive::erase_to_end(Transfer& /*transfer*/) {
  if (previous_command_ != tape::erase_gap) {
    return unit_check({tape::sense::command_reject, tape::action::command_reject});
  }
  const auto erased = reel_->erase_to_end();
  return erased ? Ending::normal : host_failed(erased.error());
}

channel::Ending TapeDrive::synchronize(Transfer& /*transfer*/) {
  const auto synced = reel_->sync();
  return synced ? Ending::normal : host_failed(synced.error());
}

channel::Ending TapeDrive::rewind(Transfer& transfer) {
  const Ending ending = synchronize(transfer);
  reel_->rewind();
  return ending;
}

// The drive reports with a unit check that it is no longer ready.
channel::Ending TapeDrive::rewind_unload(Transfer& /*transfer*/) {
  if (const auto ejected = eject(); !ejected) return host_failed(ejected.error());
  if (!loader_.empty()) {
    reel_ = std::move(loader_.front());
    loader_.pop_front();
  }
  return unit_check({tape::sense::intervention_required, tape::action::unloaded});
}

// Returns the channel's position and the tape's. They differ only on a real, buffered drive.
channel::Ending TapeDrive::read_block_id(Transfer& transfer) {
  constexpr std::uint32_t first_segment = 0x0100'0000;
  std::array<std::uint8_t, 8> ids{};
  for (const std::size_t at : {0, 4}) {
    put_be32(ids, at, first_segment | (reel_->position() & tape::block_number_bits));
  }
  transfer.give(ids);
  return Ending::normal;
}

channel::Ending TapeDrive::locate_block(Transfer& transfer) {
  std::array<std::uint8_t, 4> id{};
  if (transfer.take(id) < id.size()) {
    return unit_check({tape::sense::command_reject, tape::action::command_reject});
  }
  const std::size_t wanted = be32(id) & tape::block_number_bits;
  backward_ = wanted < reel_->position();
  while (reel_->position() != wanted) {
    if (space_block(transfer) != Ending::unit_check) continue;
    if (host_error_) return Ending::unit_check;
    return unit_check({tape::sense::equipment_check, tape::action::locate_unsuccessful});
  }
  return Ending::normal;
}

channel::Ending TapeDrive::no_operation(Transfer& /*transfer*/) { return Ending::normal; }

// Neither the recording mode nor the operator's display changes an image.
channel::Ending TapeDrive::accept_setting(Transfer& transfer) {
  std::array<std::uint8_t, 17> setting{};
  transfer.take(Buffer(setting).first(command_ == tape::mode_set ? 1 : setting.size()));
  return Ending::normal;
}

channel::Ending TapeDrive::sense(Transfer& transfer) {
  int bits = check_.bits | tape::sense::online;
  if (!reel_) bits |= tape::sense::intervention_required;
  if (!reel_ || reel_->protection()) bits |= tape::sense::file_protected;
  if (reel_ && reel_->position() == 0) bits |= tape::sense::load_point;
  if (reel_ && wrote_last_) bits |= tape::sense::write_mode;
  std::array<std::uint8_t, 32> bytes{};
  put_be16(bytes, 0, bits);
  bytes[2] = 0x20;  // the channel adapter
  bytes[3] = check_.action;
  bytes[7] = 0x20;  // the format of the rest
  transfer.give(bytes);
  check_ = {};
  return Ending::normal;
}

channel::Ending TapeDrive::sense_id(Transfer& transfer) {
  constexpr std::array<std::uint8_t, 7> id{0xFF, 0x34, 0x80, 0x31, 0x34, 0x80, 0x31};
  transfer.give(id);
  return Ending::normal;
}

}  // namespace vse::devices
