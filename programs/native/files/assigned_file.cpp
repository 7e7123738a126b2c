#include "programs/native/files/assigned_file.h"

#include "access/liocs/tape/tape_unit.h"
#include "access/piocs/excp.h"
#include "jcl/cards/operands.h"
#include "jcl/step/system_files.h"

namespace vse::native {
namespace {

using access::ControlCharacter;
using access::FileUse;
using access::Rewind;
using OpenedFile = Result<std::unique_ptr<AssignedFile>>;

class IgnoredFile final : public AssignedFile {
 public:
  Result<std::optional<Bytes>> get() override { return std::nullopt; }
  Result<> put(Bytes /*record*/) override { return {}; }
};

class StoredFile final : public AssignedFile {
 public:
  StoredFile(std::unique_ptr<access::RecordFile> records, access::Task& task,
             std::optional<access::LogicalUnit> drive, Rewind own_rewind)
      : records_(std::move(records)), task_(task), drive_(drive), own_rewind_(own_rewind) {}

  Result<std::optional<Bytes>> get() override { return records_->get(); }
  Result<> put(Bytes record) override { return records_->put(record); }
  Result<> force_end_of_volume() override { return records_->force_end_of_volume(); }
  Result<> close(access::StepEnd end, Rewind rewind) override {
    TRY(records_->close(end));
    if (!drive_ || rewind == own_rewind_ || rewind == Rewind::no_rewind) return {};
    return access::TapeUnit(task_, *drive_)
        .control(rewind == Rewind::unload ? access::TapeControl::unload
                                          : access::TapeControl::rewind);
  }

 private:
  std::unique_ptr<access::RecordFile> records_;
  access::Task& task_;
  std::optional<access::LogicalUnit> drive_;
  Rewind own_rewind_;
};

class SysiptFile final : public AssignedFile {
 public:
  explicit SysiptFile(jcl::Step& step) : step_(step) {}

  Result<std::optional<Bytes>> get() override {
    const auto text = TRY(step_.sysipt.read());
    if (!text) return std::nullopt;
    step_.task.code_page.encode_field(*text, card_);
    return Bytes(card_);
  }

 private:
  jcl::Step& step_;
  std::array<std::uint8_t, channel::unit_record::card_columns> card_{};
};

// SYSLST or SYSPCH on a tape or disk, which job control has open.
class SystemOutput final : public AssignedFile {
 public:
  SystemOutput(access::DeviceIndependentFile& file, std::optional<std::uint8_t> control)
      : file_(file), control_(control) {}

  Result<> put(Bytes record) override {
    if (!control_) return file_.put(record);
    ByteVector whole{*control_};
    append(whole, record);
    return file_.put(whole);
  }

 private:
  access::DeviceIndependentFile& file_;
  std::optional<std::uint8_t> control_;
};

class Cards final : public AssignedFile {
 public:
  Cards(access::CardFile file, bool reads) : file_(std::move(file)), reads_(reads) {}
  Result<std::optional<Bytes>> get() override { return reads_ ? file_.get() : AssignedFile::get(); }
  Result<> put(Bytes record) override {
    return reads_ ? AssignedFile::put(record) : file_.put(record);
  }

 private:
  access::CardFile file_;
  bool reads_;
};

class PrintFile final : public AssignedFile {
 public:
  PrintFile(access::PrinterFile file, ControlCharacter control)
      : file_(std::move(file)), control_(control) {}

  Result<> put(Bytes record) override {
    // Programs written for wider printers pad their lines.
    while (record.size() > channel::unit_record::print_positions && record.back() == ebcdic_blank)
      record = record.first(record.size() - 1);
    if (control_ != ControlCharacter::none) return file_.put(record);
    line_.assign(1, access::asa::next_line);
    append(line_, record);
    return file_.put(line_);
  }
  bool overflowed() override { return file_.overflowed(12); }

 private:
  access::PrinterFile file_;
  ControlCharacter control_;
  ByteVector line_;
};

OpenedFile open_printer(access::Task& task, const FileRequest& request) {
  const bool is_machine = request.control == ControlCharacter::machine;
  auto printer = TRY(access::PrinterFile::open(
      task, *request.unit, is_machine ? request.control : ControlCharacter::asa));
  // The carriage still stands on the last line that job control printed.
  if (is_machine) TRY(printer.space(1));
  return std::make_unique<PrintFile>(std::move(printer), request.control);
}

OpenedFile open_system_output(jcl::Step& step, const FileRequest& request) {
  constexpr std::uint8_t first_stacker = 0xE5;
  if (request.control == ControlCharacter::machine) {
    return fail(Fault::unsupported,
                "{} on tape or disk takes only lines that advance before printing",
                request.unit->name());
  }
  std::optional<std::uint8_t> control;
  if (request.control == ControlCharacter::none)
    control = request.unit == access::syslst ? access::asa::next_line : first_stacker;
  return std::make_unique<SystemOutput>(*TRY(step.system_files.file(*request.unit)), control);
}

template <class Label>
std::optional<Label> label_named(const access::Task& task, const std::string& filename) {
  const auto label = task.labels.find(filename);
  if (!label || !std::holds_alternative<Label>(*label)) return std::nullopt;
  return std::get<Label>(*label);
}

OpenedFile open_on_tape(access::Task& task, const FileRequest& request) {
  const bool rewinds_first =
      request.rewinds_at_open && request.direction == access::Direction::forward;
  access::Dtfmt dtf{.filename = request.filename,
                    .use = request.use,
                    .format = request.format,
                    .unit = *request.unit,
                    .labels = request.labels,
                    .rewind = rewinds_first && request.always_rewinds_at_close ? Rewind::rewind
                                                                               : Rewind::no_rewind,
                    .label = label_named<access::TapeLabel>(task, request.filename),
                    .direction = request.direction,
                    .check_format = request.check_format};
  if (request.extends && (!dtf.label || request.labels == access::TapeLabels::none))
    return fail(Fault::unsupported, "only a labelled tape file with a TLBL can be extended");
  if (request.extends && dtf.label->disposition == access::TapeDisposition::create)
    dtf.label->disposition = access::TapeDisposition::extend;
  access::TapeUnit drive(task, dtf.unit);
  if (rewinds_first && dtf.rewind == Rewind::no_rewind && TRY(drive.is_ready()))
    TRY(drive.control(access::TapeControl::rewind));
  return std::make_unique<StoredFile>(TRY(access::open_tape_file(task, dtf)), task, dtf.unit,
                                      dtf.rewind);
}

OpenedFile open_on_disk(access::Task& task, const FileRequest& request) {
  access::Dtfsd dtf{.filename = request.filename,
                    .use = request.use,
                    .format = request.format,
                    .unit = request.unit,
                    .label = label_named<access::DiskLabel>(task, request.filename),
                    .check_format = request.check_format};
  if (!dtf.label && request.unit) TRY(access::device_of(task, *request.unit));
  if (label_named<access::TapeLabel>(task, request.filename)) {
    return jcl::invalid("{} has a TLBL, so the program must name a unit that is assigned to a tape",
                        request.filename);
  }
  if (request.extends && dtf.label) {
    if (dtf.label->code != access::DiskFileCode::vsam)
      return fail(Fault::unsupported, "a disk file can be extended only if it is in VSAM space");
    dtf.label->at_open = access::OpenDisposition::old_file;
  }
  return std::make_unique<StoredFile>(TRY(access::open_disk_file(task, dtf)), task, std::nullopt,
                                      Rewind::no_rewind);
}

}  // namespace

Result<std::optional<Bytes>> AssignedFile::get() {
  return jcl::invalid("GET on a file that is open for output");
}

Result<> AssignedFile::put(Bytes /*record*/) {
  return jcl::invalid("PUT on a file that is open for input");
}

Medium medium_of(const access::Task& task, std::optional<access::LogicalUnit> unit) {
  if (!unit) return Medium::disk;
  if (task.assignments.find(*unit).state == access::Assignment::State::ignored)
    return Medium::ignored;
  if (unit == access::sysipt || unit == access::sysrdr) return Medium::reader;
  const auto device = access::device_of(task, *unit);
  if (!device) return Medium::disk;
  if (unit == access::syslst) return Medium::printer;
  if (unit == access::syspch) return Medium::punch;
  switch ((*device)->info().device_class) {
    case channel::DeviceClass::tape: return Medium::tape;
    case channel::DeviceClass::reader: return Medium::reader;
    case channel::DeviceClass::punch: return Medium::punch;
    case channel::DeviceClass::disk: return Medium::disk;
    default: return Medium::printer;
  }
}

Result<std::unique_ptr<AssignedFile>> open_assigned_file(jcl::Step& step,
                                                         const FileRequest& request) {
  access::Task& task = step.task;
  const Medium medium = medium_of(task, request.unit);
  if (medium == Medium::ignored) return std::make_unique<IgnoredFile>();
  if (medium == Medium::disk) return open_on_disk(task, request);
  if (medium == Medium::tape) return open_on_tape(task, request);
  const access::LogicalUnit unit = *request.unit;
  const bool reads = medium == Medium::reader;
  if (request.use != (reads ? FileUse::input : FileUse::output)) {
    return fail(Fault::unsupported, "{} is assigned to a device that can only be {}", unit.name(),
                reads ? "read" : "written");
  }
  const channel::Subchannel* device = TRY(access::device_of(task, unit));
  if (reads &&
      (unit <= access::sysipt || device->cuu() == task.assignments.find(access::sysipt).cuu))
    return std::make_unique<SysiptFile>(step);
  if (reads) return std::make_unique<Cards>(TRY(access::CardFile::open_input(task, unit)), true);
  if (jcl::SystemFiles::has(unit) && device->info().device_class <= channel::DeviceClass::tape)
    return open_system_output(step, request);
  if (medium == Medium::printer) return open_printer(task, request);
  return std::make_unique<Cards>(TRY(access::CardFile::open_output(task, unit, request.control)),
                                 false);
}

}  // namespace vse::native
