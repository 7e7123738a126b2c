#pragma once

#include <memory>
#include <optional>
#include <string>

#include "access/labels/label_information.h"
#include "access/labels/record_form.h"
#include "access/piocs/task.h"
#include "channel/tape/commands.h"

namespace vse::access {

enum class FileUse { input, output, update, work };
enum class StepEnd { normal, abnormal };

// What CNTRL asks of a tape drive. The values are its commands.
enum class TapeControl : std::uint8_t {
  rewind = channel::tape::rewind,
  unload = channel::tape::rewind_unload,
  erase_gap = channel::tape::erase_gap,
  write_tape_mark = channel::tape::write_tape_mark,
  backspace_block = channel::tape::backspace_block,
  backspace_file = channel::tape::backspace_file,
  forward_space_block = channel::tape::forward_space_block,
  forward_space_file = channel::tape::forward_space_file,
};

// Where a block lies, as NOTE gives it. Only the file that gave it knows its meaning.
enum class BlockAddress : std::uint64_t {};

// An open sequential file as a row of blocks: what GET and PUT stand on, whatever the medium.
// Destroying one that is not closed leaves it as a cancelled job would.
class BlockFile {
 public:
  virtual ~BlockFile() = default;
  // The DTF's format, completed from the label.
  virtual RecordFormat format() const = 0;
  // The next block, good until the next call; nothing at the end of the file.
  virtual Result<std::optional<Bytes>> read() = 0;
  // Adds a block after the last one read or written, and ends the file there.
  virtual Result<> write(Bytes block) = 0;
  // Replaces the block last read with one of the same length.
  virtual Result<> rewrite(Bytes block) = 0;
  // The block last read or written.
  virtual Result<BlockAddress> note() = 0;
  // The next read gives that block, or with no address the first.
  virtual Result<> point(std::optional<BlockAddress> address) = 0;
  virtual Result<> force_end_of_volume() = 0;
  virtual Result<> control(TapeControl /*operation*/) {
    return Error{Fault::bad_request, "CNTRL moves a tape, and the file is not on one"};
  }
  // What was written is safe against a crash when this returns.
  virtual Result<> close(StepEnd end) = 0;
};

// VSAM's space management for sequential files, which takes over OPEN when a DLBL says VSAM.
class ManagedSpace {
 public:
  virtual ~ManagedSpace() = default;
  virtual Result<std::unique_ptr<BlockFile>> open(Task& task, const DiskLabel& label, FileUse use,
                                                  RecordFormat format) = 0;
};

}  // namespace vse::access
