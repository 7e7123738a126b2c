#pragma once

#include <memory>
#include <vector>

#include "access/liocs/common/blocking.h"

namespace vse::access {

enum class Direction { forward, backward };

// The imperative macros of a sequential file, on any medium. Records never include their RDW.
// Destroying one that is not closed leaves it as a cancelled job would.
class RecordFile {
 public:
  // `blocks` has a complete format. Going backward, it gives the last block first.
  RecordFile(std::unique_ptr<BlockFile> blocks, FileUse use, std::string filename = {},
             Direction direction = Direction::forward);

  const RecordFormat& format() const { return format_; }

  // GET. The record is good until the next call; nothing at the end of the file.
  Result<std::optional<Bytes>> get();
  // PUT. It adds a record, and in a file open for update replaces the one last read.
  Result<> put(Bytes record);
  // RELSE: the next GET starts a new block.
  void release();
  // TRUNC: the next PUT starts a new block.
  Result<> truncate();
  // NOTE: the record last read or written. After a PUT it ends the block.
  Result<RecordPlace> note();
  // POINTR: the next GET gives that record. POINTS, with no place: it gives the first.
  // In a work file, a PUT after that GET continues the file after the record's block, as POINTW.
  Result<> point(std::optional<RecordPlace> place = std::nullopt);
  Result<> force_end_of_volume();
  Result<> control(TapeControl operation);
  // What was written is safe against a crash when this returns. A second CLOSE does nothing.
  // After an abnormal end, a new file is left unfinished, as if it had not been closed.
  Result<> close(StepEnd end = StepEnd::normal);

 private:
  Result<> check_use(std::string_view macro, bool allowed) const;
  Error wrong_length(std::string_view why) const;
  Result<bool> next_block();
  Result<const Segment*> next_segment();
  Result<std::optional<Bytes>> join_segments(Segment first);
  Result<> add(Bytes record);
  Result<> replace(Bytes record);
  Result<> leave_block();

  std::unique_ptr<BlockFile> blocks_;  // null once closed
  FileUse use_;
  std::string filename_;
  Direction direction_;
  RecordFormat format_;
  Blocker blocker_;

  std::vector<Segment> segments_;
  std::size_t next_segment_ = 0;
  std::uint64_t blocks_read_ = 0;
  bool skips_to_record_start_ = false;
  ByteVector joined_;

  // The record last read, if nothing has happened since. Its block is known only if it is spanned.
  struct Current {
    std::size_t length = 0;
    std::size_t segment = 0;
    std::optional<BlockAddress> first_block;
  };
  std::optional<Current> current_;
  bool wrote_last_ = false;
  // A file open for update keeps its own copy of the block.
  ByteVector updated_;
  bool is_updated_ = false;
};

}  // namespace vse::access
