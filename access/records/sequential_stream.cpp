#include "access/records/sequential_stream.h"

#include "access/labels/open_dialogue.h"
#include "access/labels/tape_labels.h"
#include "access/liocs/sequential_file.h"
#include "access/liocs/tape/tape_unit.h"
#include "access/piocs/excp.h"
#include "access/records/medium.h"
#include "base/national_characters.h"

namespace vse::access {
namespace {

bool is_tape_drive(const Task& task, LogicalUnit unit) {
  const auto device = device_of(task, unit);
  return device && (*device)->info().device_class == channel::DeviceClass::tape;
}

class SequentialStream : public RecordStream {
 public:
  explicit SequentialStream(std::unique_ptr<RecordFile> file) : file_(std::move(file)) {}

  RecordFormat format() const final { return file_->format(); }
  Result<std::optional<Bytes>> get() final { return file_->get(); }
  Result<> put(Bytes record) final { return file_->put(record); }
  RecordFile* sequential_file() final { return file_.get(); }

 protected:
  Result<> finish(StepEnd end) override { return file_->close(end); }

 private:
  std::unique_ptr<RecordFile> file_;
};

// A DTF has one REWIND= for both OPEN and CLOSE. This adds the move that the DTF does not make.
class TapeStream final : public SequentialStream {
 public:
  TapeStream(std::unique_ptr<RecordFile> file, Task& task, const Dtfmt& dtf, Rewind at_close)
      : SequentialStream(std::move(file)),
        task_(task),
        unit_(dtf.unit),
        done_by_dtf_(dtf.rewind),
        at_close_(at_close) {}

  void set_rewind_at_close(Rewind rewind) override { at_close_ = rewind; }

 private:
  Result<> finish(StepEnd end) override {
    TRY(SequentialStream::finish(end));
    const Rewind rewind = std::exchange(at_close_, Rewind::no_rewind);
    if (rewind == done_by_dtf_ || rewind == Rewind::no_rewind || !is_tape_drive(task_, unit_))
      return {};
    return TapeUnit(task_, unit_)
        .control(rewind == Rewind::unload ? TapeControl::unload : TapeControl::rewind);
  }

  Task& task_;
  LogicalUnit unit_;
  Rewind done_by_dtf_;
  Rewind at_close_;
};

template <class Kind>
std::optional<Kind> label_as(const std::optional<Label>& label) {
  if (!label || !std::holds_alternative<Kind>(*label)) return std::nullopt;
  return std::get<Kind>(*label);
}

// Whether the next block is the HDR1 of that file. The tape ends where it was.
Result<bool> stands_before(TapeUnit& drive, const CodePage& code_page, const TapeLabel& wanted) {
  const std::uint32_t position = TRY(drive.position());
  const TapeLabelCodec codec(code_page);
  TapeFileLabel found;
  const bool at_header =
      TRY(drive.read()) == TapeUnit::ReadOutcome::block && codec.name_of(drive.block()) == "HDR1";
  if (at_header) codec.decode(drive.block(), found);
  TRY(drive.locate(position));
  return at_header && as_name(wanted.file_id, code_page).ends_with(found.file_id) &&
         wanted.file_sequence.value_or(found.file_sequence) == found.file_sequence;
}

// Errors are dropped here, because OPEN meets them again and has the proper messages.
void rewind_unless_at_file(Task& task, const Dtfmt& dtf) {
  if (dtf.use != FileUse::input || dtf.labels == TapeLabels::none || !dtf.label ||
      dtf.label->file_id.empty())
    return;
  TapeUnit drive(task, dtf.unit);
  const auto is_there = stands_before(drive, task.code_page, *dtf.label);
  if (is_there && !*is_there) static_cast<void>(drive.control(TapeControl::rewind));
}

// Makes the move before OPEN that the DTF does not make. OPEN asks for a tape that is missing.
Result<> position_tape(Task& task, const Dtfmt& dtf, TapeStart start) {
  if (start == TapeStart::stay || dtf.rewind != Rewind::no_rewind || !is_tape_drive(task, dtf.unit))
    return {};
  if (start == TapeStart::stay_if_at_file) {
    rewind_unless_at_file(task, dtf);
    return {};
  }
  TapeUnit drive(task, dtf.unit);
  return TRY(drive.is_ready()) ? drive.control(TapeControl::rewind) : Result<>{};
}

// Where the unit chose the disk, a missing DLBL may really be a missing or wrong ASSGN.
Result<> check_assignment(const Task& task, const FileRequest& request,
                          const std::optional<Label>& label) {
  if (label && std::holds_alternative<DiskLabel>(*label)) return {};
  if (request.unit) TRY(device_of(task, *request.unit));
  if (!label) return {};
  return fail(Fault::bad_request, OpenCondition::invalid_unit,
              "{} has a TLBL, so the program must name a unit that is assigned to a tape",
              request.filename);
}

}  // namespace

OpenedStream open_disk_stream(Task& task, const FileRequest& request) {
  const std::optional<Label> label = label_of(task, request);
  if (request.device == DeviceChoice::by_unit) TRY(check_assignment(task, request, label));
  Dtfsd dtf{.filename = request.filename,
            .use = request.use,
            .format = request.format,
            .unit = request.unit,
            .label = label_as<DiskLabel>(label),
            .check_format = request.check_format};
  const bool is_sam_esds = dtf.label && dtf.label->code == DiskFileCode::vsam;
  if (request.extends && dtf.label) {
    if (!is_sam_esds)
      return fail(Fault::unsupported, "a disk file can be extended only if it is in VSAM space");
    dtf.label->at_open = OpenDisposition::old_file;
  }
  if (is_sam_esds && request.may_be_unspanned && dtf.use == FileUse::input &&
      dtf.format.form == RecordForm::spanned_blocked) {
    dtf.format.form = RecordForm::variable_blocked;
  }
  return stream_of(TRY(open_disk_file(task, dtf)));
}

OpenedStream open_tape_stream(Task& task, const FileRequest& request) {
  if (!request.unit) {
    return fail(Fault::bad_request, OpenCondition::invalid_unit,
                "{} is a tape file, and its logical unit is not given", request.filename);
  }
  const TapeOptions& tape = request.tape;
  const TapeStart start = tape.direction == Direction::forward ? tape.at_open : TapeStart::stay;
  Dtfmt dtf{.filename = request.filename,
            .use = request.use,
            .format = request.format,
            .unit = *request.unit,
            .labels = tape.labels,
            .rewind = start == TapeStart::rewind ? tape.at_close : Rewind::no_rewind,
            .label = label_as<TapeLabel>(label_of(task, request)),
            .direction = tape.direction,
            .leading_tape_mark = tape.leading_tape_mark,
            .check_format = request.check_format};
  if (request.extends) {
    if (!dtf.label || tape.labels == TapeLabels::none)
      return fail(Fault::unsupported, "only a labelled tape file with a TLBL can be extended");
    if (dtf.label->disposition == TapeDisposition::create)
      dtf.label->disposition = TapeDisposition::extend;
  }
  TRY(position_tape(task, dtf, start));
  return std::make_unique<TapeStream>(TRY(open_tape_file(task, dtf)), task, dtf, tape.at_close);
}

std::unique_ptr<RecordStream> stream_of(std::unique_ptr<RecordFile> file) {
  return std::make_unique<SequentialStream>(std::move(file));
}

}  // namespace vse::access
