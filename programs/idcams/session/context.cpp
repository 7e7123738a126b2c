#include "programs/idcams/session/context.h"

#include "access/labels/label_lookup.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"

namespace vse::idcams {

Result<access::DiskLabel> disk_label(const Context& context, const std::string& filename) {
  if (const auto disk = access::find_disk_label(context.task.labels, filename)) return *disk;
  return fail(Fault::bad_request, "no DLBL has the filename {}", filename);
}

Result<CatalogChoice> choose_catalog(const Context& context, const Parameter& command,
                                     std::string_view filename) {
  if (const Parameter* given = command.find("CATALOG"))
    return CatalogChoice{given->value().text, given->value().password};
  const auto label =
      disk_label(context, filename.empty() ? command["FILE"].value().text : std::string(filename));
  auto catalog = TRY(vsam::catalog_name_for(context.task, label ? label->catalog_filename : ""));
  return CatalogChoice{std::move(catalog)};
}

Result<vsam::Catalog*> open_catalog(vsam::CatalogAccess& access, const CatalogChoice& choice,
                                    std::optional<vsam::PasswordLevel> level) {
  vsam::Catalog* catalog = TRY(access.open(choice.name));
  if (level) TRY(vsam::check_password(catalog->self().header, *level, choice.password));
  return catalog;
}

Error entry_not_found(Context& context, vsam::CatalogAccess& access, const vsam::Catalog& catalog,
                      const std::string& name) {
  context.report.say(message::not_found, name);
  const auto other = vsam::other_catalog_with(access, catalog, name);
  return vsam::catalog_error(
      vsam::CatalogCode::not_found, "catalog {} has no {}{}", catalog.name(), name,
      other ? fmt::format("; catalog {} has, so name that with CATALOG or IJSYSUC", *other) : "");
}

Error report_open_error(Context& context, const std::string& name, const Error& error) {
  if (error.fault == Fault::cancelled) return error;
  context.report.say(message::open_error, name);
  if (error.condition.as<vsam::OpenCode>())
    context.report.say(message::vsam_code, "OPEN", vsam::open_error_byte(error));
  return error;
}

void report_open_warning(Context& context, const vsam::Acb& acb) {
  if (acb.warning() == vsam::OpenCode::ok) return;
  context.report.say(message::open_warning, acb.file().name);
  context.report.explain(acb.warning_text());
}

Error report_request_error(Context& context, const std::string& name, const Error& error) {
  const auto feedback = error.condition.as<vsam::Feedback>();
  if (!feedback) return error;
  context.report.say(message::action_error, name);
  context.report.say(message::vsam_code, "I/O", vsam::reason_code(*feedback));
  return error;
}

Result<vsam::FileName> vsam_file(Context& context, const Parameter& command,
                                 std::string_view keyword, const Value& given) {
  if (!keyword.ends_with("FILE")) {
    const CatalogChoice catalog = TRY(choose_catalog(context, command));
    return vsam::FileName{vsam::expand_name(context.task, given.text), catalog.name};
  }
  auto file = vsam::FileName::from_label(context.task, given.text);
  return file ? file : report_open_error(context, given.text, file.error());
}

Result<std::unique_ptr<vsam::Acb>> open_cluster(Context& context, const vsam::FileName& file,
                                                const vsam::AcbOptions& options) {
  auto acb = vsam::Acb::open(context.vsam, context.task, file, options);
  if (!acb) return report_open_error(context, file.name, acb.error());
  report_open_warning(context, **acb);
  return acb;
}

Result<ByteVector> key_of(const Context& context, const Value& value) {
  if (value.hex) return *value.hex;
  return context.task.code_page.encode(value.text);
}

}  // namespace vse::idcams
