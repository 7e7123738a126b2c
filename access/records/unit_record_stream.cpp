#include "access/records/unit_record_stream.h"

#include "access/piocs/excp.h"
#include "access/unit_record/printer_file.h"

namespace vse::access {
namespace {

class ReaderStream final : public RecordStream {
 public:
  explicit ReaderStream(CardFile file) : file_(std::move(file)) {}
  RecordFormat format() const override {
    constexpr std::uint32_t columns = channel::unit_record::card_columns;
    return {RecordForm::fixed_unblocked, columns, columns};
  }
  Result<std::optional<Bytes>> get() override { return file_.get(); }

 private:
  CardFile file_;
};

class PunchStream final : public RecordStream {
 public:
  explicit PunchStream(CardFile file) : file_(std::move(file)) {}
  Result<> put(Bytes record) override { return file_.put(record); }

 private:
  CardFile file_;
};

// A record without a control character is printed on the next line.
class PrinterStream final : public RecordStream {
 public:
  PrinterStream(PrinterFile file, ControlCharacter control)
      : file_(std::move(file)), control_(control) {}

  Result<> put(Bytes record) override {
    // Programs written for wider printers pad their lines.
    while (record.size() > channel::unit_record::print_positions && record.back() == ebcdic_blank)
      record = record.first(record.size() - 1);
    if (control_ != ControlCharacter::none) return file_.put(record);
    line_.assign(1, asa::next_line);
    append(line_, record);
    return file_.put(line_);
  }
  PrinterFile* printer() override { return &file_; }

 private:
  PrinterFile file_;
  ControlCharacter control_;
  ByteVector line_;
};

OpenedStream open_printer_stream(Task& task, LogicalUnit unit, ControlCharacter control) {
  const bool is_machine = control == ControlCharacter::machine;
  auto printer = TRY(PrinterFile::open(task, unit, is_machine ? control : ControlCharacter::asa));
  // The carriage is still on the last line that job control printed.
  if (is_machine) TRY(printer.space(1));
  return std::make_unique<PrinterStream>(std::move(printer), control);
}

OpenedStream open_through_job_control(const FileEnvironment& environment, LogicalUnit unit,
                                      const FileRequest& request) {
  if (environment.open_system_unit) return environment.open_system_unit(unit, request);
  return fail(Fault::unsupported, "only a job step can open {}", unit.name());
}

}  // namespace

OpenedStream open_unit_record_stream(const FileEnvironment& environment, const FileRequest& request,
                                     Medium medium) {
  assert(request.unit);
  Task& task = environment.task;
  const LogicalUnit unit = *request.unit;
  if (medium == Medium::system_unit) return open_through_job_control(environment, unit, request);
  const bool reads = medium == Medium::reader;
  if (request.use != (reads ? FileUse::input : FileUse::output)) {
    return fail(Fault::unsupported, "{} is assigned to a device that can only be {}", unit.name(),
                reads ? "read" : "written");
  }
  const channel::Subchannel* device = TRY(device_of(task, unit));
  if (reads) {
    if (unit <= sysipt || device->cuu() == task.assignments.find(sysipt).cuu)
      return open_through_job_control(environment, sysipt, request);
    return std::make_unique<ReaderStream>(TRY(CardFile::open_input(task, unit)));
  }
  const channel::DeviceClass device_class = device->info().device_class;
  if (device_class == channel::DeviceClass::disk || device_class == channel::DeviceClass::tape)
    return open_through_job_control(environment, unit, request);
  if (medium == Medium::printer) return open_printer_stream(task, unit, request.control);
  return std::make_unique<PunchStream>(TRY(CardFile::open_output(task, unit, request.control)));
}

}  // namespace vse::access
