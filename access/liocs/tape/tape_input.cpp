#include "access/liocs/tape/tape_volumes.h"
#include "base/national_characters.h"

namespace vse::access {

Result<> TapeVolumes::open_input() {
  TRY(begin());
  return open_volume();
}

Result<TapeVolumes::Verdict> TapeVolumes::check_header(const TapeFileLabel& found) const {
  const bool is_later = volumes_done_ > 0;
  const std::string& file_id = is_later ? label_.file_id : wanted_.file_id;
  if (!file_id.empty() && !same_name(file_id, found.file_id, dialogue_.task().code_page) &&
      TRY(query(OpenCondition::file_id,
                fmt::format("file {} of the tape is '{}', not '{}'; the TLBL's sixth operand "
                            "chooses another file",
                            found.file_sequence, found.file_id, file_id))) == Verdict::refused) {
    return Verdict::refused;
  }
  if (is_later && found.file_serial != label_.file_serial) {
    return query(OpenCondition::volume_serial, fmt::format("this volume continues {}, not {}",
                                                           found.file_serial, label_.file_serial));
  }
  const auto volume = is_later ? label_.volume_sequence + 1 : wanted_.volume_sequence;
  if (volume && volume != found.volume_sequence) {
    return query(
        OpenCondition::volume_sequence,
        fmt::format("this is volume {} of the file, not {}", found.volume_sequence, *volume));
  }
  const auto* created = wanted_.expiry ? std::get_if<OrdinalDate>(&*wanted_.expiry) : nullptr;
  // A TLBL that is also used for output may give "never expires", which is no creation date.
  const bool date_differs = created != nullptr && !created->never_expires() &&
                            *created != found.created && *created != found.expires;
  if (!is_later &&
      (date_differs || (wanted_.generation && wanted_.generation != found.generation) ||
       (wanted_.version && wanted_.version != found.version))) {
    return query(OpenCondition::header_label,
                 fmt::format("the file is generation {} version {}, created on {}/{:03}",
                             found.generation.value_or(0), found.version.value_or(0),
                             found.created.year, found.created.day));
  }
  return Verdict::accepted;
}

Result<TapeVolumes::Verdict> TapeVolumes::accept_input() {
  const bool at_load_point = TRY(drive_.position()) == 0;
  if (!is_labelled_) {
    // An unlabelled tape may start with a tape mark.
    if (at_load_point && TRY(drive_.read()) == TapeUnit::ReadOutcome::block) TRY(drive_.locate(0));
    return Verdict::accepted;
  }
  Group header = TRY(read_group());
  if (at_load_point && header.volser.empty()) {
    if (TRY(query(OpenCondition::no_vol1,
                  header.is_blank ? "the tape is empty" : "the tape has no standard labels")) ==
        Verdict::refused) {
      return Verdict::refused;
    }
    is_labelled_ = false;
    TRY(drive_.locate(0));
    return accept_input();
  }
  if (volumes_done_ == 0 && TRY(check_volser(header)) == Verdict::refused) return Verdict::refused;
  header = TRY(skip_to_file(header));
  if (header.first_name != "HDR1" || header.label.file_id.starts_with("00000000000000000")) {
    return dialogue_.cancel(OpenCondition::no_hdr1, "no file starts at this place on the tape");
  }
  const Verdict verdict = TRY(check_header(header.label));
  if (verdict == Verdict::accepted) label_ = header.label;
  return verdict;
}

Result<> TapeVolumes::check_count(const TapeFileLabel& trailer,
                                  std::optional<std::uint64_t> blocks) const {
  if (!blocks || trailer.counts(*blocks)) return {};
  TRY(dialogue_.ask(
      OpenCondition::block_count,
      fmt::format("{} blocks were read, and the label says {}", *blocks, trailer.block_count)));
  return {};
}

Result<bool> TapeVolumes::read_trailer(std::optional<std::uint64_t> blocks) {
  if (!is_labelled_) return false;
  const Group trailer = TRY(read_group());
  if (!trailer.first_name.starts_with("EO")) {
    return TRY(dialogue_.ask(OpenCondition::no_trailer_label,
                             "the file has no trailer label, so it may be cut short")) == "EOV";
  }
  TRY(check_count(trailer.label, blocks));
  return trailer.first_name == "EOV1";
}

Result<> TapeVolumes::open_backward() {
  TRY(begin());
  const auto met = TRY(drive_.read_backward());
  if (!is_labelled_) {
    return met == TapeUnit::ReadOutcome::block ? drive_.control(TapeControl::forward_space_block)
                                               : Result<>{};
  }
  const Group trailer =
      met == TapeUnit::ReadOutcome::tape_mark ? TRY(read_group(Direction::backward)) : Group{};
  if (trailer.first_name != "EOF1") {
    return dialogue_.cancel(
        OpenCondition::no_hdr1,
        "to be read backward, the tape must stand just after the file's trailer "
        "label and its tape mark");
  }
  if (TRY(check_volser(trailer)) == Verdict::refused ||
      TRY(check_header(trailer.label)) == Verdict::refused) {
    return dialogue_.cancel(OpenCondition::no_hdr1, "a new tape cannot be read backward");
  }
  label_ = trailer.label;
  return {};
}

Result<> TapeVolumes::read_header_backward(std::optional<std::uint64_t> blocks) {
  if (!is_labelled_) return {};
  if (TRY(read_group(Direction::backward)).first_name != "HDR1") {
    return dialogue_.cancel(OpenCondition::no_hdr1, "no header label stands before the data");
  }
  if (label_.volume_sequence > 1) {
    return dialogue_.cancel(OpenCondition::volume_sequence,
                            "the file begins on another volume, and only one is read backward");
  }
  return check_count(label_, blocks);
}

}  // namespace vse::access
