#include "access/liocs/common/record_file.h"

#include "access/liocs/common/record_condition.h"

namespace vse::access {

RecordFile::RecordFile(std::unique_ptr<BlockFile> blocks, FileUse use, std::string filename,
                       Direction direction)
    : blocks_(std::move(blocks)),
      use_(use),
      filename_(std::move(filename)),
      direction_(direction),
      format_(blocks_->format()),
      blocker_(*blocks_, format_) {
  assert(format_.form && (format_.record_bytes > 0 || !is_fixed(*format_.form)));
}

Result<> RecordFile::check_use(std::string_view macro, bool allowed) const {
  if (!blocks_) return fail(Fault::bad_request, "{} on file {}, which is closed", macro, filename_);
  if (allowed) return {};
  return fail(Fault::bad_request, "{} on file {}, which is not open for that", macro, filename_);
}

Error RecordFile::wrong_length(std::string_view why) const {
  return fail(Fault::bad_request, RecordCondition::wrong_length,
              "WRONG LENGTH RECORD in block {} of file {}: {}. Check the record format and size",
              blocks_read_, filename_, why);
}

// Writes the current block if it was changed or is partly filled, and drops its records.
Result<> RecordFile::leave_block() {
  segments_.clear();
  next_segment_ = 0;
  if (std::exchange(is_updated_, false)) TRY(blocks_->rewrite(updated_));
  return blocker_.flush();
}

Result<bool> RecordFile::next_block() {
  TRY(leave_block());
  std::optional<Bytes> block = TRY(blocks_->read());
  if (!block) return false;
  ++blocks_read_;
  if (use_ == FileUse::update) {
    updated_.assign(block->begin(), block->end());
    block = updated_;
  }
  if (const auto split = deblock(format_, *block, segments_); !split) {
    segments_.clear();
    return wrong_length(split.error().detail);
  }
  if (direction_ == Direction::backward) std::ranges::reverse(segments_);
  return true;
}

// Null at the end of the file.
Result<const Segment*> RecordFile::next_segment() {
  while (next_segment_ == segments_.size()) {
    if (!TRY(next_block())) return nullptr;
  }
  return &segments_[next_segment_++];
}

Result<std::optional<Bytes>> RecordFile::join_segments(Segment first) {
  constexpr std::size_t record_bytes_max = 16 << 20;
  if (!first.starts_record()) return wrong_length("a spanned record lacks its first segment");
  joined_.assign(first.data.begin(), first.data.end());
  const auto first_block = TRY(blocks_->note());
  Current record{0, next_segment_ - 1, first_block};
  for (bool ended = false; !ended;) {
    const Segment* segment = TRY(next_segment());
    if (segment == nullptr || segment->starts_record()) {
      return wrong_length("a spanned record lacks its last segment");
    }
    append(joined_, segment->data);
    if (joined_.size() > record_bytes_max) return wrong_length("a record is longer than 16 MB");
    ended = segment->ends_record();
  }
  record.length = joined_.size();
  current_ = record;
  return Bytes(joined_);
}

Result<std::optional<Bytes>> RecordFile::get() {
  if (!blocks_ || use_ == FileUse::output) return check_use("GET", false).error();
  current_.reset();
  wrote_last_ = false;
  const Segment* segment = TRY(next_segment());
  if (std::exchange(skips_to_record_start_, false)) {
    while (segment != nullptr && !segment->starts_record()) segment = TRY(next_segment());
  }
  if (segment == nullptr) return std::nullopt;
  if (segment->code != SegmentCode::whole) return join_segments(*segment);
  current_ = {segment->data.size(), next_segment_ - 1};
  return segment->data;
}

Result<> RecordFile::add(Bytes record) {
  const RecordForm form = *format_.form;
  const std::size_t longest = form == RecordForm::undefined ? format_.block_bytes
                              : is_fixed(form)              ? format_.record_bytes
                                               : format_.record_bytes - descriptor_bytes;
  // A block of no bytes would be the end of the file.
  const std::size_t shortest = is_fixed(form) ? longest : has_descriptors(form) ? 0 : 1;
  if (record.size() < shortest || record.size() > longest) {
    return fail(
        Fault::bad_request, RecordCondition::wrong_length,
        "a record of {} bytes does not fit file {}, whose records have {}", record.size(),
        filename_,
        is_fixed(form) ? std::to_string(longest) : fmt::format("{} to {}", shortest, longest));
  }
  release();
  wrote_last_ = true;
  return blocker_.add(record);
}

Result<> RecordFile::replace(Bytes record) {
  if (!current_) return fail(Fault::bad_request, "PUT on file {} must follow a GET", filename_);
  if (record.size() != current_->length) {
    return fail(Fault::bad_request, RecordCondition::wrong_length,
                "an update of file {} cannot change a record from {} bytes to {}", filename_,
                current_->length, record.size());
  }
  const Current replaced = *current_;
  if (replaced.first_block) {
    TRY(point(RecordPlace{*replaced.first_block, replaced.segment}));
  } else {
    next_segment_ = replaced.segment;
  }
  do {
    const Segment* segment = TRY(next_segment());
    if (segment == nullptr || segment->data.size() > record.size()) {
      return wrong_length("the record changed while it was being updated");
    }
    // The new record may be the caller's view of the old one.
    std::memmove(updated_.data() + (segment->data.data() - updated_.data()),
                 record.empty() ? segment->data.data() : record.data(), segment->data.size());
    record = record.subspan(segment->data.size());
    is_updated_ = true;
  } while (!segments_[next_segment_ - 1].ends_record());
  current_ = replaced;
  return {};
}

Result<> RecordFile::put(Bytes record) {
  if (!blocks_ || use_ == FileUse::input) return check_use("PUT", false);
  return use_ == FileUse::update ? replace(record) : add(record);
}

void RecordFile::release() {
  next_segment_ = segments_.size();
  skips_to_record_start_ = true;
  current_.reset();
}

Result<> RecordFile::truncate() {
  TRY(check_use("TRUNC", use_ == FileUse::output || use_ == FileUse::work));
  return blocker_.flush();
}

Result<RecordPlace> RecordFile::note() {
  TRY(check_use("NOTE", direction_ == Direction::forward));
  if (current_) {
    const auto& first = current_->first_block;
    const BlockAddress block = first ? *first : TRY(blocks_->note());
    return RecordPlace{block, current_->segment};
  }
  if (!wrote_last_) {
    return fail(Fault::bad_request, "NOTE on file {} must follow a GET or a PUT", filename_);
  }
  return blocker_.note();
}

Result<> RecordFile::point(std::optional<RecordPlace> place) {
  TRY(check_use("POINT", use_ != FileUse::output && direction_ == Direction::forward));
  TRY(leave_block());
  current_.reset();
  wrote_last_ = skips_to_record_start_ = false;
  TRY(blocks_->point(place ? std::optional(place->block) : std::nullopt));
  if (!place) return {};
  if (!TRY(next_block()) || place->segment >= segments_.size()) {
    return fail(Fault::bad_request, "POINT on file {} names no record", filename_);
  }
  next_segment_ = place->segment;
  return {};
}

Result<> RecordFile::force_end_of_volume() {
  TRY(check_use("FEOV", use_ != FileUse::work));
  TRY(leave_block());
  release();
  wrote_last_ = false;
  return blocks_->force_end_of_volume();
}

Result<> RecordFile::control(TapeControl operation) {
  TRY(check_use("CNTRL", true));
  TRY(leave_block());
  release();
  wrote_last_ = false;
  return blocks_->control(operation);
}

Result<> RecordFile::close(StepEnd end) {
  if (!blocks_) return {};
  const auto left = leave_block();
  const std::unique_ptr<BlockFile> blocks = std::move(blocks_);
  // A file that lacks its last block must not look complete.
  if (!left) return left.error();
  return blocks->close(end);
}

}  // namespace vse::access
