#include "daemon/replay/site/stand_in.h"

#include "access/liocs/common/record_format.h"
#include "base/paths.h"
#include "base/whole_files.h"
#include "daemon/system/forms/record_forms.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/messages/messages.h"
#include "jcl/step/system_units.h"

namespace vse::daemon {
namespace {

using access::RecordForm;

Result<access::FileRequest> file_on_unit(const std::string& filename, const std::string& unit) {
  access::FileRequest file{.filename = filename};
  if (!unit.empty()) file.unit = TRY(jcl::parse_unit(unit));
  return file;
}

access::OpenedStream open_output(jcl::Step& step, const std::string& filename,
                                 const conf::StandInOutput& output, access::RecordFormat format) {
  const access::FileEnvironment environment = jcl::file_environment(step);
  for (const access::LogicalUnit unit : {access::syslst, access::syspch}) {
    if (filename == unit.name())
      return access::open_file(environment, access::system_unit_request(unit));
  }
  access::FileRequest file = TRY(file_on_unit(filename, output.unit));
  file.use = access::FileUse::output;
  const auto cluster = TRY(access::defined_cluster(environment, filename));
  file.cluster.acb.reset = cluster && cluster->reusable;
  if (file.unit && !step.task.labels.find(filename)) file.tape.labels = access::TapeLabels::none;
  if (output.block_bytes != 0) format.block_bytes = output.block_bytes;
  file.format = format;
  return access::open_file(environment, file);
}

access::RecordFormat format_for_size(std::uint32_t record_bytes) {
  if (record_bytes == 0) return {RecordForm::variable_blocked};
  return {RecordForm::fixed_blocked, record_bytes};
}

Result<> copy_file(jcl::Step& step, const std::string& filename,
                   const conf::StandInOutput& output) {
  access::FileRequest from = TRY(file_on_unit(output.copied_filename, output.copied_unit));
  if (output.records.record_bytes != 0) from.format = format_for_size(output.records.record_bytes);
  const auto reader = TRY(access::open_file(jcl::file_environment(step), from));
  access::RecordFormat format = reader->format();
  format.block_bytes = 0;
  const auto writer = TRY(open_output(step, filename, output, format));
  while (const auto record = TRY(reader->get())) TRY(writer->put(*record));
  TRY(reader->close());
  return writer->close();
}

Result<> write_output(jcl::Step& step, const std::string& filename,
                      const conf::StandInOutput& output) {
  if (!output.copied_filename.empty()) return copy_file(step, filename, output);
  const conf::HostRecords& records = output.records;
  const auto form = TRY(parse_host_form(records.form));
  HostFormat format{form, step.task.code_page};
  if (records.record_bytes != 0) format.lengths = RecordLengths::exactly(records.record_bytes);
  const auto writer =
      TRY(open_output(step, filename, output, format_for_size(records.record_bytes)));
  if (!records.path.empty()) {
    const auto read = read_host_records(format, source_of(TRY(read_bytes(records.path))),
                                        [&](Bytes record) { return writer->put(record); });
    if (!read)
      return fail(read.error().fault, read.error().condition, "{}: {}", file_name_of(records.path),
                  read.error().detail);
  }
  return writer->close();
}

}  // namespace

Result<jcl::StepOutcome> run_stand_in(jcl::Step& step, const std::string& name,
                                      const conf::StandIn& stand_in) {
  const std::string notice = jcl::message(jcl::Message::stood_in, name);
  step.task.console.tell(notice);
  if (step.task.assignments.find(access::syslst).state == access::Assignment::State::assigned)
    TRY(step.syslst.print(notice));
  for (bool reads = stand_in.reads_cards; reads;) reads = TRY(step.sysipt.read()).has_value();
  for (const auto& [filename, output] : stand_in.outputs) TRY(write_output(step, filename, output));
  return jcl::StepOutcome{stand_in.return_code};
}

}  // namespace vse::daemon
