#include "daemon/replay/check/exec_check.h"

#include "access/labels/label_lookup.h"
#include "programs/program_table.h"

namespace vse::daemon {

Result<> ExecCheck::check_exec(const jcl::Operands& operands,
                               const std::vector<PlacedCard>& cards) {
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
  if (programs::program_table().unsupported_language(name)) foreign_translator_ = name;
  const std::string shown = name.empty() ? std::string(conf::linked_program_name) : name;
  const bool is_noted = !name.empty() || !why_foreign.empty();
  const bool is_stood_in = is_noted && inventory_.program(shown, why_foreign).is_stood_in;
  const std::vector<PlacedCard> data = take_data_of(is_stood_in ? "" : name);
  const auto looks_like_statement = [&](const PlacedCard& each) {
    return each.card.text(context_.task.code_page).starts_with("//");
  };
  if (is_noted && std::ranges::any_of(data, looks_like_statement))
    inventory_.program(shown, why_foreign).reads_cards = true;
  if (name == "LNKEDT" || request.goes) note_link();
  if (request.goes) take_data_of("");
  check_step(is_stood_in ? "" : name, request.parm, cards, data);
  if (is_stood_in) note_stand_in(shown);
  note_files(is_stood_in ? "IEFBR14" : name);
  return {};
}

void ExecCheck::note_link() {
  has_linked_ = true;
  for (const std::string& phase : std::exchange(phases_, {})) {
    if (context_.job.options.switches.contains("CATAL"))
      inventory_.makes_phase(phase, !foreign_translator_.empty());
  }
}

std::vector<PlacedCard> ExecCheck::take_data_of(const std::string& program) {
  if (devices_.sysipt_is_elsewhere() ||
      jcl::is_one_of(program, {"IEFBR14", "LNKEDT", "LVTOC", "LISTLOG"}))
    return {};
  if (program == "LIBR") return walk_.take_data(CardWalk::Data::members);
  if (jcl::is_one_of(program, {"IDCAMS", "DITTO"}))
    return walk_.take_data(CardWalk::Data::commands);
  return walk_.take_data(jcl::is_one_of(program, {"IGYCRCTL", "FCOBOL"}) ? CardWalk::Data::all
                                                                         : CardWalk::Data::unknown);
}

void ExecCheck::check_step(const std::string& program, const std::string& parm,
                           const std::vector<PlacedCard>& cards,
                           const std::vector<PlacedCard>& data) {
  const StepToCheck step{inventory_, context_.task.code_page, parm, data,
                         [&](std::size_t card, std::size_t column, const std::string& message) {
                           if (card < data.size())
                             return walk_.fault({data[card]}, message, column);
                           walk_.fault(cards, message);
                         }};
  if (devices_.sysipt_is_elsewhere()) return;
  if (program == "IDCAMS") check_idcams_step(step);
  if (program == "SORT") check_sort_step(step);
  if (program == "LIBR") check_libr_step(step);
}

void ExecCheck::note_stand_in(const std::string& name) {
  for (const auto& [filename, output] : inventory_.site().stand_ins.at(name).outputs) {
    if (!output.copied_filename.empty())
      inventory_.labelled_file(output.copied_filename, Inventory::Use::input);
    inventory_.labelled_file(filename, Inventory::Use::output);
  }
}

// The labels just before a program of the user's are taken to be its files.
void ExecCheck::note_files(const std::string& program) {
  const bool is_utility =
      program != "DITTO" && programs::program_table().find_built_in(program) != nullptr;
  const bool takes_labels = jcl::is_one_of(program, {"IGYCRCTL", "FCOBOL", "LNKEDT"}) ||
                            programs::program_table().unsupported_language(program);

  context_.labels.end_step();
  if (takes_labels) return;
  for (const std::string& filename : std::exchange(new_filenames_, {})) {
    if (!is_utility && !jcl::is_one_of(filename, {"IJSYSUC", "IJSYSCT"}) &&
        !is_catalog_label(filename))
      inventory_.labelled_file(filename, Inventory::Use::unknown);
  }
}

bool ExecCheck::is_catalog_label(const std::string& filename) const {
  const auto disk = access::find_disk_label(context_.labels, filename);
  return disk && (disk->file_id.ends_with("CATALOG") || disk->file_id.ends_with("LIBRARY"));
}

void ExecCheck::note_extent() {
  if (new_filenames_.empty()) return;
  const auto disk = access::find_disk_label(context_.labels, new_filenames_.back());
  if (disk && !disk->extents.empty()) devices_.note_extent(disk->extents.back());
}

}  // namespace vse::daemon
