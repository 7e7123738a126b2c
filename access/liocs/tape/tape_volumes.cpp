#include "access/liocs/tape/tape_volumes.h"

#include "access/labels/open_observer.h"
#include "access/piocs/excp.h"

namespace vse::access {

TapeVolumes::TapeVolumes(OpenDialogue dialogue, const Dtfmt& dtf)
    : dialogue_(std::move(dialogue)),
      dtf_(dtf),
      is_labelled_(dtf.labels == TapeLabels::standard && dtf.use != FileUse::work),
      codec_(dialogue_.task().code_page),
      drive_(dialogue_.task(), dtf.unit) {}

RecordFormat TapeVolumes::labelled_format() const {
  return {form_from_letters(label_.record_format), label_.record_bytes, label_.block_bytes};
}

Result<> TapeVolumes::begin() {
  dialogue_.set_place(dtf_.unit);
  if (is_labelled_) wanted_ = TRY(dialogue_.tape_label(dtf_.label));
  // A label holds only the last 17 characters of a longer file-id.
  if (wanted_.file_id.size() > tape_file_id_characters) {
    wanted_.file_id.erase(0, wanted_.file_id.size() - tape_file_id_characters);
  }
  wanted_.file_id.erase(wanted_.file_id.find_last_not_of(' ') + 1);
  const auto device = device_of(dialogue_.task(), dtf_.unit);
  if (!device || (*device)->info().device_class != channel::DeviceClass::tape) {
    return dialogue_.cancel(
        OpenCondition::invalid_unit,
        fmt::format("the unit is not assigned to a tape drive; add // ASSGN {},cuu",
                    dtf_.unit.name()));
  }
  TRY(call_for_tape(
      dialogue_.task(),
      {.drive = (*device)->cuu(),
       .volser = wanted_.volser,
       .file_id = wanted_.file_id,
       .writes = dtf_.use != FileUse::input,
       .adds_to_tape = wanted_.file_sequence > 1U || wanted_.disposition != TapeDisposition::create,
       .rewinds = dtf_.rewind != Rewind::no_rewind}));
  const std::string cuu = to_string((*device)->cuu());
  const std::string not_ready = fmt::format(
      "0P08A INTERV REQ {0}={1}: file {2} needs a tape, and none is mounted. Use 'vse mount {1} "
      "FILE', or --tape {1}=FILE with 'vse run'",
      dtf_.unit.name(), cuu, dtf_.filename);
  while (!TRY(drive_.is_ready())) {
    const std::string question = not_ready + ". Reply NEWTAP when it is, or CANCEL";
    if (dialogue_.task().console.ask(question, "CANCEL").starts_with("CANCEL")) {
      return Error{Fault::bad_request, not_ready};
    }
  }
  const bool rewinds = dtf_.rewind != Rewind::no_rewind && dtf_.direction == Direction::forward;
  return rewinds ? drive_.control(TapeControl::rewind) : Result<>{};
}

Result<> TapeVolumes::wait_for_tape() {
  while (!TRY(drive_.is_ready())) {
    TRY(dialogue_.ask(OpenCondition::mount_next_volume,
                      fmt::format("mount volume {} of the file", volumes_done_ + 1)));
  }
  return drive_.control(TapeControl::rewind);
}

Result<> TapeVolumes::open_volume() {
  const auto accept = dtf_.use == FileUse::input ? &TapeVolumes::accept_input
                      : is_labelled_             ? &TapeVolumes::accept_output
                                                 : &TapeVolumes::accept_unlabelled_output;
  for (;;) {
    volser_.clear();
    if (TRY((this->*accept)()) == Verdict::accepted) return {};
    // The operator may have changed the tape already; if not, it is unloaded.
    if (TRY(drive_.is_ready()) && TRY(drive_.position()) != 0) {
      TRY(drive_.control(TapeControl::unload));
    }
    TRY(wait_for_tape());
  }
}

Result<> TapeVolumes::next_volume() {
  TRY(drive_.control(TapeControl::unload));
  ++volumes_done_;
  const Task& task = dialogue_.task();
  const std::vector<channel::Cuu> alternates = task.assignments.find(dtf_.unit).alternates;
  const std::size_t turn = volumes_done_ % (alternates.size() + 1);
  const auto index = turn == 0 ? std::nullopt : task.devices.index_of(alternates[turn - 1]);
  drive_.switch_to(index ? LogicalUnit::physical(*index) : dtf_.unit);
  dialogue_.set_place(drive_.unit());
  const channel::Subchannel* subchannel = TRY(device_of(task, drive_.unit()));
  TRY(call_for_tape(task, {.drive = subchannel->cuu(),
                           .file_id = label_.file_id,
                           .writes = dtf_.use != FileUse::input,
                           .later_volume = label_.volume_sequence + 1}));
  TRY(wait_for_tape());
  return open_volume();
}

void TapeVolumes::report_open(std::uint32_t data_position, const RecordFormat& format) const {
  const auto device = device_of(dialogue_.task(), drive_.unit());
  if (!device) return;
  report_opened(dialogue_.task(), {.medium = OpenedFile::Medium::tape,
                                   .file_id = is_labelled_ ? label_.file_id : "",
                                   .writes = dtf_.use != FileUse::input,
                                   .drive = (*device)->cuu(),
                                   .position = data_position,
                                   .format = format});
}

Result<> TapeVolumes::close() {
  if (!TRY(drive_.is_ready())) return {};
  if (dtf_.rewind == Rewind::no_rewind) return drive_.synchronize();
  return drive_.control(dtf_.rewind == Rewind::unload ? TapeControl::unload : TapeControl::rewind);
}

Result<TapeVolumes::Verdict> TapeVolumes::query(OpenCondition condition,
                                                std::string_view detail) const {
  return TRY(dialogue_.ask(condition, detail)) == "NEWTAP" ? Verdict::refused : Verdict::accepted;
}

// Stops after the tape mark, or after the first block that is no label.
Result<TapeVolumes::Group> TapeVolumes::read_group(Direction direction) {
  Group group;
  for (bool is_first = true;; is_first = false) {
    const auto met = TRY(direction == Direction::forward ? drive_.read() : drive_.read_backward());
    group.is_blank = is_first && met == TapeUnit::ReadOutcome::nothing;
    const std::string name =
        met == TapeUnit::ReadOutcome::block ? codec_.name_of(drive_.block()) : "";
    if (name.empty()) return group;
    if (name == "VOL1") {
      group.volser = volser_ = codec_.volser_of(drive_.block());
      dialogue_.set_place(drive_.unit(), volser_);
    }
    if (name.starts_with("VOL") || name.starts_with("UVL")) ++header_position_;
    if (name == "HDR1" || name == "EOF1" || name == "EOV1") group.first_name = name;
    codec_.decode(drive_.block(), group.label);
  }
}

// Goes on from `header` to the file that the TLBL numbers. Where the tape's files end just before
// that one, the group has no label 1.
Result<TapeVolumes::Group> TapeVolumes::skip_to_file(Group header) {
  if (!wanted_.file_sequence || volumes_done_ > 0) return header;
  // An initialised tape has a header of zeros, and no file.
  unsigned number = header.first_name == "HDR1" ? std::max(header.label.file_sequence, 1U) : 1;
  for (; number < *wanted_.file_sequence; ++number) {
    if (header.first_name != "HDR1" || !TRY(drive_.skip_file()) ||
        TRY(read_group()).first_name != "EOF1") {
      return dialogue_.cancel(
          OpenCondition::file_sequence,
          fmt::format("the TLBL asks for file {}, and the tape's last whole file is {}",
                      *wanted_.file_sequence, number - 1));
    }
    header_position_ = TRY(drive_.position());
    header = TRY(read_group());
  }
  if (number == *wanted_.file_sequence) return header;
  return dialogue_.cancel(OpenCondition::file_sequence,
                          fmt::format("the TLBL asks for file {}, and the tape stands at file {}",
                                      *wanted_.file_sequence, number));
}

// The TLBL's serial is that of a file's first volume, which the headers on later ones repeat.
Result<TapeVolumes::Verdict> TapeVolumes::check_volser(const Group& header) const {
  const bool may_be_later = dtf_.use == FileUse::input || header.volser.empty();
  if (wanted_.volser.empty() || wanted_.volser == header.volser ||
      (may_be_later && wanted_.volser == header.label.file_serial)) {
    return Verdict::accepted;
  }
  return query(OpenCondition::volume_serial,
               fmt::format("the TLBL asks for volume {}, and this is {}", wanted_.volser,
                           header.volser.empty() ? header.label.file_serial : header.volser));
}

}  // namespace vse::access
