#include "access/liocs/common/blocking.h"

#include <array>

namespace vse::access {
namespace {

Result<> deblock_variable(RecordForm form, Bytes block, std::vector<Segment>& segments) {
  // Tape blocks are padded to 18 bytes, below which a drive takes them for noise.
  constexpr std::size_t padded_bytes = 18;
  const std::size_t stated = block.size() < descriptor_bytes ? 0 : be16(block);
  if (stated < descriptor_bytes || stated > block.size() ||
      (stated < block.size() && block.size() > padded_bytes)) {
    return fail(Fault::bad_request, "it has {} bytes, and its descriptor word says {}",
                block.size(), stated);
  }
  for (std::size_t at = descriptor_bytes; at < stated;) {
    const std::size_t length = stated - at < descriptor_bytes ? 0 : be16(block, at);
    if (length < descriptor_bytes || length > stated - at) {
      return fail(Fault::bad_request, "the record at byte {} has the impossible length {}", at,
                  length);
    }
    const auto code = static_cast<SegmentCode>(block[at + 2] & 0x03);
    if (code != SegmentCode::whole && !is_spanned(form)) {
      return fail(Fault::bad_request, "the record at byte {} is spanned, and the file is not", at);
    }
    segments.push_back({block.subspan(at + descriptor_bytes, length - descriptor_bytes), code});
    at += length;
  }
  return {};
}

}  // namespace

Result<> deblock(const RecordFormat& format, Bytes block, std::vector<Segment>& segments) {
  segments.clear();
  const RecordForm form = *format.form;
  if (has_descriptors(form)) return deblock_variable(form, block, segments);
  const std::size_t length = is_fixed(form) ? format.record_bytes : block.size();
  if (length != block.size() && (!is_blocked(form) || block.size() % length != 0)) {
    return fail(Fault::bad_request, "it has {} bytes, and the file has {} records of {}",
                block.size(), is_blocked(form) ? "blocked" : "unblocked", length);
  }
  segments.resize(block.empty() ? 0 : block.size() / length);
  for (std::size_t index = 0; index < segments.size(); ++index) {
    segments[index].data = block.subspan(index * length, length);
  }
  return {};
}

std::size_t Blocker::room() const {
  const std::size_t descriptors = has_descriptors(*format_.form) ? descriptor_bytes : 0;
  return format_.block_bytes - std::max(block_.size(), descriptors);
}

void Blocker::add_segment(Segment segment) {
  if (block_.empty()) segment_count_ = 0;
  ++segment_count_;
  if (has_descriptors(*format_.form)) {
    if (block_.empty()) block_.resize(descriptor_bytes);
    std::array<std::uint8_t, descriptor_bytes> word{0, 0, static_cast<std::uint8_t>(segment.code)};
    put_be16(word, 0, segment.data.size() + descriptor_bytes);
    append(block_, word);
  }
  append(block_, segment.data);
}

Result<> Blocker::add(Bytes record) {
  const RecordForm form = *format_.form;
  const std::size_t overhead = has_descriptors(form) ? descriptor_bytes : 0;
  if (form == RecordForm::fixed_blocked && !block_.empty() && record.size() <= room()) {
    ++segment_count_;
    append(block_, record);
    return {};
  }
  spanned_start_.reset();
  while (record.size() + overhead > room()) {
    assert(is_spanned(form) || !block_.empty());
    const bool splits = is_spanned(form) && room() > overhead;
    if (splits) {
      const Bytes part = record.first(room() - overhead);
      add_segment({part, spanned_start_ ? SegmentCode::middle : SegmentCode::first});
      record = record.subspan(part.size());
    }
    TRY(flush());
    if (splits && !spanned_start_) spanned_start_ = TRY(note());
  }
  add_segment({record, spanned_start_ ? SegmentCode::last : SegmentCode::whole});
  return is_blocked(form) ? Result<>{} : flush();
}

Result<RecordPlace> Blocker::note() {
  TRY(flush());
  if (spanned_start_) return *spanned_start_;
  const auto block = TRY(file_.note());
  return RecordPlace{block, segment_count_ - 1};
}

Result<> Blocker::flush() {
  if (block_.empty()) return {};
  if (has_descriptors(*format_.form)) put_be16(block_, 0, block_.size());
  auto written = file_.write(block_);
  block_.clear();
  return written;
}

}  // namespace vse::access
