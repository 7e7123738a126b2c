#include "access/vsam/examine/examination.h"
#include "programs/idcams/commands.h"

namespace vse::idcams {

Result<> examine(Context& context, const Parameter& command) {
  const Value& name = command["NAME"].value();
  const vsam::FileName file = TRY(vsam_file(context, command, "NAME", name));
  Report& report = context.report;
  const bool tests_data = command.has("DATATEST");
  // The data is reached through the index, so its test includes the index's.
  for (const bool data : {false, true}) {
    if (data ? !tests_data : command.has("NOINDEXTEST")) continue;
    report.say(data ? message::data_test : message::index_test);
    vsam::ExamineOptions options{.data = data, .password = name.password};
    options.faults_max = command["ERRORLIMIT"].number().value_or(options.faults_max);
    const auto findings = vsam::examine(context.vsam, context.task, file, options);
    if (!findings) return report_open_error(context, file.name, findings.error());
    for (const std::string& fault : findings->faults) report.explain(fault);
    if (findings->fault_count > findings->faults.size())
      report.explain(fmt::format("and {} more", findings->fault_count - findings->faults.size()));
    if (findings->fault_count > 0) {
      report.say(message::examine_fault, data ? "DATATEST" : "INDEXTEST");
      return {};
    }
    if (data) report.say(message::data_records, findings->records);
    for (const std::string& index : findings->alternate_indexes_checked)
      report.explain(fmt::format("{} agrees with its base", index));
    report.say(data ? message::data_sound : message::index_sound);
  }
  return {};
}

// The journal has already made the cluster sound, so only its mark is left to clear.
Result<> verify(Context& context, const Parameter& command) {
  const Parameter& operand = command.has("FILE") ? command["FILE"] : command["DATASET"];
  vsam::FileName file = TRY(vsam_file(context, command, operand.keyword, operand.value()));
  file.label = {.filename = file.label.filename, .catalog_filename = file.label.catalog_filename};
  const auto acb = vsam::Acb::open(context.vsam, context.task, file,
                                   {.output = true,
                                    .password = operand.value().password,
                                    .allow_empty = true,
                                    .load_mode = false,
                                    .accepts_unfinished = true,
                                    .quiet = true});
  if (!acb) return report_open_error(context, file.name, acb.error());
  return (*acb)->close();
}

}  // namespace vse::idcams
