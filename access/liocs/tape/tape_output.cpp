#include "access/liocs/tape/tape_volumes.h"
#include "base/national_characters.h"

namespace vse::access {

Result<std::uint64_t> TapeVolumes::open_output(const RecordFormat& format) {
  TRY(begin());
  const OrdinalDate today = dialogue_.task().clock.now().date();
  label_ = {.file_id = wanted_.file_id.empty() ? dtf_.filename : wanted_.file_id,
            .file_sequence = wanted_.file_sequence.value_or(1),
            .generation = wanted_.generation,
            .version = wanted_.version,
            .created = today,
            .expires = expiration_date(wanted_.expiry.value_or(RetentionDays{0}), today),
            .record_format = std::string(letters_of(*format.form)),
            .block_bytes = format.block_bytes,
            .record_bytes = format.form == RecordForm::undefined ? 0 : format.record_bytes};
  if (wanted_.disposition != TapeDisposition::create) {
    if (const auto blocks = TRY(go_to_end_of_old_file())) return *blocks;
  }
  TRY(open_volume());
  return 0U;
}

// Gives the file's block count. If DISP=MOD finds no such file, the tape is back where it stood.
Result<std::optional<std::uint64_t>> TapeVolumes::go_to_end_of_old_file() {
  const std::uint32_t start = TRY(drive_.position());
  Group header = TRY(read_group());
  if (header.first_name == "HDR1") header = TRY(skip_to_file(header));
  const TapeFileLabel& old = header.label;
  if (header.first_name != "HDR1" ||
      !same_name(old.file_id, label_.file_id, dialogue_.task().code_page)) {
    TRY(drive_.locate(start));
    if (wanted_.disposition == TapeDisposition::extend_or_create) return std::nullopt;
    return dialogue_.cancel(
        OpenCondition::no_hdr1,
        fmt::format("DISP=OLD extends '{}', which is not at this place on the tape",
                    label_.file_id));
  }
  if (TRY(check_volser(header)) == Verdict::refused) {
    return dialogue_.cancel(OpenCondition::volume_serial,
                            "the file to extend is on another volume");
  }
  if (!old.record_format.empty() &&
      (old.record_format != label_.record_format || old.record_bytes != label_.record_bytes ||
       old.block_bytes < label_.block_bytes)) {
    return dialogue_.cancel(
        OpenCondition::header_label,
        fmt::format("the file has {} records of {} bytes in blocks of {}; extend it with the same",
                    old.record_format, old.record_bytes, old.block_bytes));
  }
  TRY(drive_.skip_file());
  const std::uint32_t end_of_data = TRY(drive_.position()) - 1;
  const Group trailer = TRY(read_group());
  if (trailer.first_name != "EOF1") {
    return dialogue_.cancel(OpenCondition::no_trailer_label,
                            "the file does not end on this volume");
  }
  if (TRY(overwrite(TRY(read_group()), end_of_data)) == Verdict::refused) {
    return dialogue_.cancel(OpenCondition::file_unexpired, "extending would destroy the next file");
  }
  const TapeFileLabel fresh = std::exchange(label_, old);
  if (old.record_format.empty()) {
    label_.record_format = fresh.record_format;
    label_.record_bytes = fresh.record_bytes;
    label_.block_bytes = fresh.block_bytes;
  }
  return trailer.label.block_count;
}

Result<TapeVolumes::Verdict> TapeVolumes::accept_unlabelled_output() {
  if (TRY(drive_.position()) != 0) return Verdict::accepted;
  if (!TRY(read_group()).volser.empty() &&
      TRY(query(OpenCondition::vol1_found, "unlabelled output would destroy the tape's labels")) ==
          Verdict::refused) {
    return Verdict::refused;
  }
  TRY(drive_.control(TapeControl::rewind));
  if (dtf_.leading_tape_mark) TRY(drive_.control(TapeControl::write_tape_mark));
  return Verdict::accepted;
}

// Leaves the tape at `position`, where `header` starts, unless its file must be kept.
Result<TapeVolumes::Verdict> TapeVolumes::overwrite(const Group& header, std::uint32_t position) {
  const TapeFileLabel& old = header.label;
  if (header.first_name == "HDR1" && old.expires.protects_on(label_.created) &&
      TRY(query(OpenCondition::file_unexpired, fmt::format("'{}' expires on {}/{:03}", old.file_id,
                                                           old.expires.year, old.expires.day))) ==
          Verdict::refused) {
    return Verdict::refused;
  }
  TRY(drive_.locate(position));
  return Verdict::accepted;
}

Result<TapeVolumes::Verdict> TapeVolumes::accept_first_output() {
  header_position_ = 0;
  Group header = TRY(read_group());
  const bool has_vol1 = !header.volser.empty();
  if (!has_vol1 && !header.is_blank &&
      TRY(query(OpenCondition::no_vol1,
                "the tape holds unlabelled data, which IGNORE would destroy")) ==
          Verdict::refused) {
    return Verdict::refused;
  }
  if (has_vol1 && volumes_done_ == 0 && TRY(check_volser(header)) == Verdict::refused) {
    return Verdict::refused;
  }
  // On a tape without labels, the TLBL's sequence number only goes into the new label.
  if (has_vol1) header = TRY(skip_to_file(header));
  if (TRY(overwrite(header, header_position_)) == Verdict::refused) return Verdict::refused;
  if (!has_vol1) {
    volser_ = volumes_done_ == 0 && !wanted_.volser.empty()
                  ? wanted_.volser
                  : fmt::format("SCR{:03}", (volumes_done_ + 1) % 1000);
    const TapeLabelBlock vol1 = codec_.encode_volume(volser_);
    TRY(drive_.write(std::array{Bytes(vol1)}));
    dialogue_.tell("the tape had no label, and is now volume " + volser_);
  }
  if (volumes_done_ == 0) {
    label_.file_serial = volser_;
    label_.volume_sequence = wanted_.volume_sequence.value_or(1);
  }
  return Verdict::accepted;
}

// The trailer of the file before says which volume this is, and which file comes next.
Result<TapeVolumes::Verdict> TapeVolumes::accept_further_output() {
  const std::uint32_t position = TRY(drive_.position());
  const bool follows_mark = TRY(drive_.read_backward()) == TapeUnit::ReadOutcome::tape_mark;
  const Group trailer = follows_mark ? TRY(read_group(Direction::backward)) : Group{};
  TRY(drive_.locate(position));
  if (trailer.first_name != "EOF1") {
    return dialogue_.cancel(OpenCondition::file_sequence,
                            "the tape stands neither at its load point nor just after a file");
  }
  if (TRY(check_volser(trailer)) == Verdict::refused) return Verdict::refused;
  label_.file_serial = trailer.label.file_serial;
  label_.volume_sequence = trailer.label.volume_sequence;
  label_.file_sequence = wanted_.file_sequence.value_or(trailer.label.file_sequence + 1);
  return overwrite(TRY(read_group()), position);
}

Result<TapeVolumes::Verdict> TapeVolumes::accept_output() {
  const Verdict verdict =
      TRY(TRY(drive_.position()) == 0 ? accept_first_output() : accept_further_output());
  if (verdict == Verdict::refused) return verdict;
  if (volumes_done_ > 0) ++label_.volume_sequence;
  label_.block_count = 0;
  TRY(write_group("HDR"));
  return verdict;
}

// One at a time, since the end-of-tape marker would stop a chain.
Result<> TapeVolumes::write_group(std::string_view name) {
  for (const TapeLabelBlock& block :
       {codec_.encode_first(name, label_),
        codec_.encode_second(name, label_, dialogue_.task().job_name)}) {
    TRY(drive_.write(std::array{Bytes(block)}));
  }
  return drive_.control(TapeControl::write_tape_mark);
}

// Two tape marks end the recording, and a following file's header takes the place of the second.
Result<> TapeVolumes::write_trailer(Ending ending, std::uint64_t blocks) {
  TRY(drive_.control(TapeControl::write_tape_mark));
  label_.block_count = blocks;
  if (is_labelled_) TRY(write_group(ending == Ending::file ? "EOF" : "EOV"));
  if (ending == Ending::volume) return {};
  TRY(drive_.control(TapeControl::write_tape_mark));
  return drive_.control(TapeControl::backspace_block);
}

}  // namespace vse::access
