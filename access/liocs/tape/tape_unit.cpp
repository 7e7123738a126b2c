#include "access/liocs/tape/tape_unit.h"

#include "access/piocs/excp.h"

namespace vse::access {

namespace tape = channel::tape;

Result<> TapeUnit::run() {
  TRY(execute(task_, unit_, program_));
  return {};
}

Result<bool> TapeUnit::is_ready() {
  channel::SenseBytes sense{};
  program_.clear();
  program_.read(channel::op::sense, sense, channel::flag::suppress_length);
  TRY(run());
  return (be16(sense) & tape::sense::intervention_required) == 0;
}

// With no buffer, the command only moves the tape.
Result<TapeUnit::ReadOutcome> TapeUnit::move(std::uint8_t command, Buffer into) {
  program_.clear();
  into.empty() ? program_.control(command) : program_.read(command, into);
  const auto [ccb, sense] =
      TRY(execute(task_, unit_, program_, {}, Ccb::accept_unrecoverable_error));
  const channel::Csw csw = ccb.csw();
  if (csw.unit_exception()) return ReadOutcome::tape_mark;
  if (sense[3] == tape::action::tape_void || sense[3] == tape::action::backward_at_load_point) {
    return ReadOutcome::nothing;
  }
  if (csw.unit_check()) {
    return fail(Fault::bad_request, "0P08A INTERV REQ: no tape is mounted on {}",
                to_string(TRY(device_of(task_, unit_))->cuu()));
  }
  if (into.empty()) return ReadOutcome::block;
  if (csw.incorrect_length() && csw.residual == 0) {
    return fail(Fault::unsupported, "the tape on {} has a block of more than {} bytes",
                to_string(TRY(device_of(task_, unit_))->cuu()), into.size());
  }
  const std::size_t length = into.size() - csw.residual;
  block_ = command == tape::read_backward ? into.last(length) : into.first(length);
  return ReadOutcome::block;
}

Result<TapeUnit::ReadOutcome> TapeUnit::read() { return move(tape::read, buffer_); }

Result<TapeUnit::ReadOutcome> TapeUnit::read_backward() {
  return move(tape::read_backward, buffer_);
}

Result<bool> TapeUnit::skip_file() {
  return TRY(move(tape::forward_space_file, {})) != ReadOutcome::nothing;
}

Result<std::optional<std::size_t>> TapeUnit::write(std::span<const Bytes> blocks) {
  program_.clear();
  for (const Bytes block : blocks) program_.write(tape::write, block);
  const channel::Csw csw = TRY(execute(task_, unit_, program_)).ccb.csw();
  if (!csw.unit_exception()) return std::nullopt;
  return channel::Program::index_of(csw) + 1;
}

Result<> TapeUnit::control(TapeControl operation) {
  program_.clear();
  program_.control(static_cast<std::uint8_t>(operation));
  return run();
}

Result<std::uint32_t> TapeUnit::position() {
  std::array<std::uint8_t, 8> ids{};
  program_.clear();
  program_.read(tape::read_block_id, ids);
  TRY(run());
  return be32(ids) & tape::block_number_bits;
}

Result<> TapeUnit::locate(std::uint32_t position) {
  if (position > tape::block_number_bits) {
    return fail(Fault::unsupported, "a drive locates only the first {} blocks of a tape",
                tape::block_number_bits);
  }
  std::array<std::uint8_t, 4> id{};
  put_be32(id, 0, position);
  program_.clear();
  program_.send(tape::locate_block, id);
  return run();
}

Result<> TapeUnit::synchronize() {
  program_.clear();
  program_.control(tape::synchronize);
  return run();
}

}  // namespace vse::access
