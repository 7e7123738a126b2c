#include "daemon/replay/check/exec_check.h"

#include "access/labels/label_lookup.h"
#include "daemon/replay/check/step_data.h"

namespace vse::daemon {

Result<> ExecCheck::check_exec(const jcl::Operands& operands, FaultLog::Cards cards) {
  const auto rexx = operands.find("REXX");
  const jcl::ExecRequest request =
      rexx ? jcl::ExecRequest{std::string(*rexx)} : TRY(jcl::parse_exec(operands));
  const std::string& name = request.program;
  if (name.empty() && !has_linked_)
    return jcl::invalid("EXEC without a name runs what was just link-edited, and nothing was");
  devices_.place_volumes();
  std::string why_foreign = rexx ? "it is REXX" : "";
  if ((name.empty() || name == "LNKEDT") && !foreign_translator_.empty())
    why_foreign = fmt::format("its input comes from {}", foreign_translator_);
  const jcl::ProgramTable& programs = context_.shared.programs;
  const bool is_foreign_translator = programs.unsupported_language(name).has_value();
  if (is_foreign_translator) foreign_translator_ = name;
  const std::string shown = name.empty() ? std::string(conf::linked_program_name) : name;
  const bool is_noted = !name.empty() || !why_foreign.empty();
  const bool is_stood_in = is_noted && inventory_.program(shown, why_foreign).is_stood_in;
  const jcl::Program* program = is_stood_in ? nullptr : programs.find_built_in(name);
  if (check_data(program, request.parm, cards) && is_noted)
    inventory_.program(shown, why_foreign).reads_cards = true;
  if (name == "LNKEDT" || request.goes) note_link();
  if (request.goes) check_data(nullptr, "", cards);
  if (is_stood_in) note_stand_in(shown);
  using enum jcl::LabelUse;
  note_files(program != nullptr      ? program->labels
             : is_stood_in           ? named_by_cards
             : is_foreign_translator ? for_later_step
                                     : its_files);
  return {};
}

void ExecCheck::note_link() {
  has_linked_ = true;
  for (const std::string& phase : std::exchange(phases_, {})) {
    if (context_.job.options.switches.contains("CATAL"))
      inventory_.makes_phase(phase, !foreign_translator_.empty());
  }
}

bool ExecCheck::check_data(const jcl::Program* program, const std::string& parm,
                           FaultLog::Cards exec) {
  if (devices_.sysipt_is_elsewhere()) return false;
  StepData data(context_, inventory_, log_, exec, parm);
  if (program == nullptr || program->check == nullptr) return data.skip_unknown_cards();
  program->check(data);
  return false;
}

void ExecCheck::note_stand_in(const std::string& name) {
  for (const auto& [filename, output] : inventory_.site().stand_ins.at(name).outputs) {
    if (!output.copied_filename.empty())
      inventory_.labelled_file(output.copied_filename, Inventory::Use::input);
    inventory_.labelled_file(filename, Inventory::Use::output);
  }
}

void ExecCheck::note_files(jcl::LabelUse use) {
  context_.labels.end_step();
  if (use == jcl::LabelUse::for_later_step) return;
  const std::vector<std::string> filenames = std::exchange(new_filenames_, {});
  if (use != jcl::LabelUse::its_files) return;
  std::set<std::string> catalog_filenames{"IJSYSUC", "IJSYSCT"};
  for (const std::string& filename : filenames) {
    if (const auto disk = access::find_disk_label(context_.labels, filename))
      catalog_filenames.insert(disk->catalog_filename);
  }
  for (const std::string& filename : filenames) {
    const auto disk = access::find_disk_label(context_.labels, filename);
    if (!catalog_filenames.contains(filename) && !(disk && inventory_.is_catalog_or_library(*disk)))
      inventory_.labelled_file(filename, Inventory::Use::unknown);
  }
}

void ExecCheck::note_extent() {
  if (new_filenames_.empty()) return;
  const auto disk = access::find_disk_label(context_.labels, new_filenames_.back());
  if (disk && !disk->extents.empty()) devices_.note_extent(disk->extents.back());
}

}  // namespace vse::daemon
