#pragma once

#include <vector>

#include "access/liocs/common/record_format.h"

namespace vse::access {

// Byte 2 of a segment descriptor word.
enum class SegmentCode : std::uint8_t { whole = 0, first = 1, last = 2, middle = 3 };

// A record, or a part of a spanned one, without its descriptor word.
struct Segment {
  Bytes data;
  SegmentCode code = SegmentCode::whole;

  bool starts_record() const { return code == SegmentCode::whole || code == SegmentCode::first; }
  bool ends_record() const { return code == SegmentCode::whole || code == SegmentCode::last; }
};

// Where a record lies, as NOTE gives it.
struct RecordPlace {
  BlockAddress block{};
  std::size_t segment = 0;
};

// Replaces `segments` with those of `block`. The error says what is wrong with the block.
Result<> deblock(const RecordFormat& format, Bytes block, std::vector<Segment>& segments);

// Gathers records into blocks, and writes each block when no more will go into it.
class Blocker {
 public:
  Blocker(BlockFile& file, const RecordFormat& format) : file_(file), format_(format) {}

  // The caller has checked the record's length.
  Result<> add(Bytes record);
  Result<> flush();
  // Ends the block, and says where the record last added starts.
  Result<RecordPlace> note();

 private:
  std::size_t room() const;
  void add_segment(Segment segment);

  BlockFile& file_;
  RecordFormat format_;
  ByteVector block_;
  std::size_t segment_count_ = 0;
  std::optional<RecordPlace> spanned_start_;
};

}  // namespace vse::access
