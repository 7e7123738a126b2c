#pragma once

#include "access/liocs/common/block_file.h"
#include "channel/program.h"

namespace vse::access {

// The channel programs of one tape drive.
class TapeUnit {
 public:
  // What a read met. `nothing` is blank tape, or backward the load point.
  enum class ReadOutcome { block, tape_mark, nothing };

  TapeUnit(Task& task, LogicalUnit unit) : task_(task), unit_(unit) {}

  LogicalUnit unit() const { return unit_; }
  void switch_to(LogicalUnit unit) { unit_ = unit; }

  Result<bool> is_ready();
  Result<ReadOutcome> read();
  Result<ReadOutcome> read_backward();
  // The block last read, good until the next read.
  Bytes block() const { return block_; }
  // Gives the number written up to and with the one that met the end-of-tape marker, if one did.
  Result<std::optional<std::size_t>> write(std::span<const Bytes> blocks);
  Result<> control(TapeControl operation);
  // Goes past the next tape mark. False if the recording ends first.
  Result<bool> skip_file();
  // Blocks and tape marks since the load point.
  Result<std::uint32_t> position();
  Result<> locate(std::uint32_t position);
  Result<> synchronize();

 private:
  Result<ReadOutcome> move(std::uint8_t command, Buffer into);
  Result<> run();

  Task& task_;
  LogicalUnit unit_;
  channel::Program program_;
  ByteVector buffer_ = ByteVector(channel::ccw_count_max);
  Bytes block_;
};

}  // namespace vse::access
