#include "access/labels/file_claim.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vsam/open/vsam.h"
#include "base/national_characters.h"
#include "base/text.h"
#include "programs/utilities/tool_run.h"
#include "programs/utilities/vsam_tools.h"
#include "programs/utilities/vtoc_listing.h"

namespace vse::utilities {
namespace {

Result<> list_vtoc(jcl::Step& step, idcams::Report& report, const access::Volume& volume) {
  const access::Vtoc vtoc = TRY(access::Vtoc::open(step.task, volume));
  for (std::string& line : vtoc_listing(vtoc)) report.line(std::move(line));
  if (!vtoc.damage().empty()) report.raise(8);
  return {};
}

// Scratching a catalog's space would leave the catalog using tracks that the VTOC shows as free.
Result<> check_unowned(vsam::CatalogAccess& access, const std::string& volser,
                       const std::string& file_id) {
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access).opened) {
    const auto* owned = catalog->find<vsam::OwnedVolume>(volser);
    const vsam::Cluster* owner = catalog->owner_of_component(file_id);
    const auto lies_here = [&](const vsam::Component* component) {
      return component->name == file_id && component->unique &&
             std::ranges::count(component->extents, volser, &vsam::Extent::volser) != 0;
    };
    if ((owned != nullptr &&
         std::ranges::count(owned->spaces, file_id, &vsam::DataSpace::label) != 0) ||
        (owner != nullptr && std::ranges::any_of(owner->components(), lies_here))) {
      return fail(
          Fault::bad_request,
          "{} belongs to catalog {}; use IDCAMS DELETE, or first EXPORT DISCONNECT the catalog",
          file_id, catalog->name());
    }
  }
  return {};
}

// No `file_id` means every file.
Result<> scratch(jcl::Step& step, idcams::Report& report, const access::Volume& volume,
                 std::optional<std::string> file_id) {
  vsam::CatalogAccess access(step.vsam.catalogs(), step.task);
  access::Vtoc vtoc = TRY(access::Vtoc::open(step.task, volume));
  if (file_id && vtoc.find(*file_id) == nullptr)
    return fail(Fault::bad_request, "the VTOC of {} has no file {}", volume.volser, *file_id);
  std::vector<access::FileLabel> files = vtoc.files();
  std::erase_if(files, [&](const access::FileLabel& file) {
    return file_id && !same_name(file.file_id, *file_id, step.task.code_page);
  });
  for (const access::FileLabel& file : files) {
    TRY(check_unowned(access, volume.volser, file.file_id));
    TRY(access::FileClaim::make(step.task, volume, file.file_id,
                                access::FileClaim::Purpose::replace));
    vtoc.scratch(file.file_id);
  }
  TRY(vtoc.commit());
  TRY(access.commit());
  for (const access::FileLabel& file : files) report.explain(file.file_id + " SCRATCHED");
  return {};
}

Result<> run_vtoc_command(jcl::Step& step, idcams::Report& report, const access::Volume& volume,
                          std::string_view command) {
  const std::string_view verb = command.substr(0, command.find(' '));
  std::string_view operand = trim(command.substr(verb.size()));
  if (verb == "LIST") return list_vtoc(step, report, volume);
  if (verb == "SCRATCH" && operand == "VTOC") return scratch(step, report, volume, std::nullopt);
  if (verb == "SCRATCH" && operand.starts_with("DSN=")) {
    operand.remove_prefix(4);
    if (operand.size() > 1 && operand.front() == '\'' && operand.back() == '\'')
      operand = operand.substr(1, operand.size() - 2);
    return scratch(step, report, volume, std::string(operand));
  }
  if (verb != "RESET" || operand != "OWNERSHIP")
    return fail(Fault::unsupported,
                "IKQVDU takes LIST, SCRATCH DSN=file-id, SCRATCH VTOC, RESET OWNERSHIP and END");
  report.explain("the ownership mark goes by itself with the last VSAM label");
  return {};
}

}  // namespace

Result<jcl::StepOutcome> run_vtoc_listing(jcl::Step& step) {
  return run_tool(step, "LVTOC  VOLUME TABLE OF CONTENTS", [&](idcams::Report& report) -> Result<> {
    return list_vtoc(step, report,
                     TRY(access::read_volume(step.task, access::LogicalUnit::programmer(4))));
  });
}

Result<jcl::StepOutcome> run_vtoc_maintenance(jcl::Step& step) {
  return run_tool(step, "IKQVDU  VTOC MAINTENANCE", [&](idcams::Report& report) -> Result<> {
    const access::Volume volume =
        TRY(access::read_volume(step.task, access::LogicalUnit::programmer(0)));
    ToolCommands commands(step, "IKQVDU");
    for (auto command = TRY(commands.next(report)); command; command = TRY(commands.next(report)))
      TRY(run_vtoc_command(step, report, volume, *command));
    return {};
  });
}

}  // namespace vse::utilities
