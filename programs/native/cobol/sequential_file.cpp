#include "access/labels/open_dialogue.h"
#include "access/liocs/common/record_format.h"
#include "access/piocs/excp.h"
#include "access/unit_record/printer_file.h"
#include "access/vsam/model/feedback.h"
#include "jcl/step/system_units.h"
#include "programs/native/cobol/carriage.h"
#include "programs/native/cobol/open_file.h"

namespace vse::cobol {
namespace {

using access::ControlCharacter;
using access::Medium;
using access::RecordForm;

class AbsentFile final : public OpenFile {
 public:
  Result<Outcome> serve(const CobolRequest& request, Bytes /*data*/) override {
    if (request.verb == Verb::write || request.verb == Verb::space) return Outcome{};
    if (request.verb != Verb::read_next) return Outcome{23};
    return std::exchange(has_ended_, true) ? Outcome{46} : Outcome{10};
  }
  Result<Outcome> close(Verb /*how*/, access::StepEnd /*end*/) override { return Outcome{}; }
  bool may_read_ahead() const override { return false; }

 private:
  bool has_ended_ = false;
};

class SequentialFile final : public OpenFile {
 public:
  SequentialFile(const FileContext& context, const access::FileRequest& request, Medium medium,
                 std::unique_ptr<access::RecordStream> file)
      : description_(context.description),
        cause_(context.cause),
        request_(request),
        medium_(medium),
        file_(std::move(file)),
        stored_(file_->sequential_file()),
        printer_(file_->printer()),
        carriage_(request.control, [this](Bytes record) { return put(record); }) {}

  Result<Outcome> serve(const CobolRequest& request, Bytes data) override {
    const auto last_length = std::exchange(last_length_, std::nullopt);
    switch (request.verb) {
      case Verb::read_next: return read();
      case Verb::write: return write(request, data);
      case Verb::space: carriage_.space(request.amount); return Outcome{};
      case Verb::rewrite:
        if (!last_length) return Outcome{43};
        if (data.size() != *last_length) return Outcome{44};
        return outcome_of(file_->put(data));
      case Verb::close_reel:
        if (!is_stored()) return Outcome{7};
        return outcome_of(stored_->force_end_of_volume());
      default: return Outcome{90};
    }
  }

  Result<Outcome> close(Verb how, access::StepEnd end) override {
    file_->set_rewind_at_close(how == Verb::close_lock ? access::Rewind::unload
                               : how == Verb::close    ? access::Rewind::rewind
                                                       : access::Rewind::no_rewind);
    Outcome outcome = TRY(outcome_of(file_->close(end)));
    if (outcome.succeeded() && how == Verb::close_no_rewind && medium_ != Medium::tape)
      outcome.status = 7;
    return outcome;
  }

  bool may_read_ahead() const override {
    return is_stored() && request_.use == access::FileUse::input && !description_.positions_tape;
  }
  bool checks_lengths() const override { return is_stored(); }

 private:
  bool is_stored() const { return stored_ != nullptr; }

  Result<Outcome> outcome_of(const Result<>& done) {
    if (done) return Outcome{};
    if (!is_stored() || !description_.handles_errors || done.error().fault == Fault::cancelled)
      return done.error();
    cause_ = done.error().detail;
    const ErrorCondition& condition = done.error().condition;
    const bool is_full = condition.is(access::OpenCondition::no_more_extents) ||
                         condition.is(vsam::Feedback::cannot_extend);
    return is_full ? Outcome{34} : Outcome{30};
  }

  Result<Outcome> read() {
    if (has_ended_) return Outcome{46};
    const auto record = file_->get();
    has_ended_ = !record || !*record;
    if (!record) return outcome_of(record.error());
    if (!*record) return Outcome{10};
    last_length_ = (*record)->size();
    return Outcome{.record = **record};
  }

  Result<> put(Bytes record) {
    const std::size_t length = request_.format.record_bytes;
    if (!is_stored() || !access::is_fixed(*request_.format.form) || record.size() >= length)
      return file_->put(record);
    padded_.assign(length, ebcdic_blank);
    copy_bytes(record, padded_);
    return file_->put(padded_);
  }

  Result<Outcome> write(const CobolRequest& request, Bytes record) {
    const bool skips_first = description_.has_control_byte && !record.empty();
    Outcome outcome =
        TRY(outcome_of(request_.control == ControlCharacter::none
                           ? put(record)
                           : carriage_.write(request, record.subspan(skips_first ? 1 : 0))));
    outcome.is_end_of_page = printer_ != nullptr && printer_->overflowed(12);
    // If every failure is an abend, the program need not wait for the status of later WRITEs.
    if (!is_stored() || !description_.handles_errors) outcome.credit = UINT32_MAX;
    return outcome;
  }

  const FileDescription& description_;
  std::string& cause_;
  access::FileRequest request_;
  Medium medium_;
  std::unique_ptr<access::RecordStream> file_;
  access::RecordFile* stored_;    // null unless the file is on disk or tape
  access::PrinterFile* printer_;  // null unless it is on a printer
  Carriage carriage_;
  bool has_ended_ = false;
  std::optional<std::size_t> last_length_;  // of the record just read
  ByteVector padded_;
};

access::RecordFormat format_of(const FileDescription& file, const CobolOpening& opening) {
  const bool writes = opening.mode == CobolMode::output || opening.mode == CobolMode::extend;
  const char mode = file.recording_mode != '\0'           ? file.recording_mode
                    : opening.shortest == opening.longest ? 'F'
                                                          : 'V';
  const std::uint32_t control_bytes =
      writes && file.advancing != Advancing::never && !file.has_control_byte ? 1 : 0;
  const std::uint32_t data_bytes = opening.longest + control_bytes;
  if (mode == 'U') return {RecordForm::undefined, 0, writes ? data_bytes : 0};
  const std::uint32_t prefix = mode == 'F' ? 0 : access::descriptor_bytes;
  const std::uint32_t record_bytes = data_bytes + prefix;
  // Input accepts any block size.
  const std::uint32_t block_bytes = !writes                 ? 0
                                    : file.block_bytes != 0 ? file.block_bytes
                                    : file.block_records != 0
                                        ? file.block_records * record_bytes + prefix
                                        : 0;
  const bool is_blocked = !writes || file.block_records != 1;
  if (mode == 'S') return {RecordForm::spanned_blocked, writes ? record_bytes : 0, block_bytes};
  if (mode == 'V') {
    return {is_blocked ? RecordForm::variable_blocked : RecordForm::variable_unblocked,
            writes ? record_bytes : 0, block_bytes};
  }
  return {is_blocked ? RecordForm::fixed_blocked : RecordForm::fixed_unblocked, record_bytes,
          block_bytes};
}

// A program that has a CLOSE REEL or NO REWIND decides at each CLOSE whether the tape is rewound.
access::TapeOptions tape_options_of(const FileDescription& file, const CobolOpening& opening) {
  return {.labels = file.is_unlabelled ? access::TapeLabels::none : access::TapeLabels::standard,
          .at_open = opening.no_rewind ? access::TapeStart::stay : access::TapeStart::rewind,
          .at_close = file.positions_tape ? access::Rewind::no_rewind : access::Rewind::rewind,
          .direction = opening.reversed ? access::Direction::backward : access::Direction::forward};
}

// A label with no record format, or with undefined records, fits any FD. An FD may also read each
// of the label's records as a block of shorter ones, or each of its blocks as one record.
Result<> check_fixed_records(const FileDescription& file, std::uint32_t length,
                             const access::RecordFormat& label) {
  if (!label.form || label.form == RecordForm::undefined) return {};
  if (!access::is_fixed(*label.form)) {
    return fail(Fault::bad_request, access::FormatCondition::conflict,
                "file {} cannot have fixed records: its label says that they vary", file.filename);
  }
  const bool is_reblocked =
      file.block_records != 1 && length != 0 && label.record_bytes % length == 0;
  if (label.record_bytes == 0 || label.record_bytes == length || label.block_bytes == length ||
      is_reblocked)
    return {};
  return fail(Fault::bad_request, access::FormatCondition::conflict,
              "file {} cannot have records of {} bytes: its label says {}", file.filename, length,
              label.record_bytes);
}

std::uint8_t open_status_of(const Error& error) {
  if (error.fault == Fault::unsupported) return 37;
  const ErrorCondition& condition = error.condition;
  if (condition.is(access::OpenCondition::no_label_information) ||
      condition.is(access::OpenCondition::no_format_1) ||
      condition.is(access::UnitCondition::not_assigned) ||
      condition.is(vsam::OpenCode::not_in_catalog) || condition.is(vsam::OpenCode::empty_input)) {
    return 35;
  }
  return condition.is(access::FormatCondition::conflict) ? 39 : 30;
}

}  // namespace

std::unique_ptr<OpenFile> make_absent_file() { return std::make_unique<AbsentFile>(); }

Result<Opened> open_sequential_file(const FileContext& context,
                                    std::optional<access::LogicalUnit> unit, Medium medium) {
  const auto& [step, description, opening, cause] = context;
  const bool writes = opening.mode == CobolMode::output || opening.mode == CobolMode::extend;
  access::FileRequest request{.filename = description.filename,
                              .unit = unit,
                              .use = writes                              ? access::FileUse::output
                                     : opening.mode == CobolMode::update ? access::FileUse::update
                                                                         : access::FileUse::input,
                              .device = access::DeviceChoice::by_unit,
                              .as_cluster = access::ClusterChoice::never,
                              .format = format_of(description, opening),
                              .extends = opening.mode == CobolMode::extend,
                              .tape = tape_options_of(description, opening)};
  if (!writes && access::is_fixed(*request.format.form)) {
    request.check_format = [file = &context.description,
                            length = context.opening.longest](const access::RecordFormat& label) {
      return check_fixed_records(*file, length, label);
    };
  }
  if (writes && description.advancing != Advancing::never) {
    const bool is_machine = description.advancing == Advancing::either && medium != Medium::punch;
    request.control = is_machine ? ControlCharacter::machine : ControlCharacter::asa;
  }
  auto file = opening.reversed && medium != Medium::tape
                  ? fail(Fault::unsupported, "only a tape can be opened REVERSED")
                  : access::open_file(jcl::file_environment(step), request);
  if (file)
    return Opened{{}, std::make_unique<SequentialFile>(context, request, medium, std::move(*file))};
  if (file.error().fault == Fault::cancelled) return file.error();
  const std::uint8_t status = open_status_of(file.error());
  if (status == 35 && opening.is_optional && opening.mode == CobolMode::input)
    return Opened{{5}, make_absent_file()};
  cause = file.error().detail;
  return Opened{{status}};
}

}  // namespace vse::cobol
