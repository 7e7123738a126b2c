#include "access/vsam/build/index_builder.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/records/sink.h"

namespace vse::idcams {
namespace {

constexpr std::size_t external_sort_bytes = 256 << 10;
constexpr std::size_t unindexed_listed_max = 100;

void report_unindexed(Context& context, const vsam::UnindexedRecord& unindexed) {
  const CodePage& code_page = context.task.code_page;
  const std::string record = unindexed.pointer_is_rba
                                 ? std::to_string(vsam::number_in(unindexed.pointer))
                                 : key_text(code_page, unindexed.pointer);
  using enum vsam::UnindexedRecord::Kind;
  if (unindexed.kind == no_key) context.report.say(message::key_missing, record);
  if (unindexed.kind == not_unique)
    context.report.say(message::key_not_unique, key_text(code_page, unindexed.key), record);
  if (unindexed.kind == too_many)
    context.report.say(message::too_many_pointers, unindexed.count,
                       key_text(code_page, unindexed.key));
}

Result<> build_one(Context& context, const Parameter& command, vsam::Acb& base,
                   const vsam::FileName& index, const std::string& password) {
  std::size_t unindexed_count = 0;
  vsam::BuildOptions options{.password = password, .work_volumes = command["WORKVOLUMES"].texts()};
  if (command.has("EXTERNALSORT")) options.sort_bytes = external_sort_bytes;
  options.on_unindexed = [&](const vsam::UnindexedRecord& unindexed) {
    if (++unindexed_count <= unindexed_listed_max) report_unindexed(context, unindexed);
  };
  const auto built = vsam::build_index(context.vsam, context.task, base, index, options);
  if (!built) return built.error();
  if (unindexed_count > unindexed_listed_max)
    context.report.explain(fmt::format("and {} more", unindexed_count - unindexed_listed_max));
  context.report.say(unindexed_count == 0 ? message::built : message::built_with_errors, *built);
  return {};
}

}  // namespace

Result<> build_index(Context& context, const Parameter& command) {
  const Parameter& input = command.has("INFILE") ? command["INFILE"] : command["INDATASET"];
  const Parameter& outputs = command.has("OUTFILE") ? command["OUTFILE"] : command["OUTDATASET"];
  const vsam::FileName base_file = TRY(vsam_file(context, command, input.keyword, input.value()));
  const auto base = TRY(
      open_cluster(context, base_file, {.password = input.value().password, .exclusive = true}));
  for (const Value& output : outputs.values) {
    const vsam::FileName index = TRY(vsam_file(context, command, outputs.keyword, output));
    TRY(build_one(context, command, *base, index, output.password));
  }
  return base->close();
}

}  // namespace vse::idcams
