#include "programs/idcams/records/file_operand.h"

#include "access/liocs/common/record_format.h"
#include "access/records/cluster_stream.h"
#include "jcl/step/system_units.h"

namespace vse::idcams {
namespace {

using access::DeviceChoice;
using access::FileRequest;
using access::FileUse;
using access::RecordForm;
using access::Rewind;

constexpr std::array<std::string_view, 8> tape_devices{"2400", "3410", "3420", "3430",
                                                       "3480", "3490", "3590", "8809"};

std::optional<RecordForm> form_in(const Parameter& format) {
  constexpr std::array forms{std::pair{"FIXUNB", RecordForm::fixed_unblocked},
                             std::pair{"FIXBLK", RecordForm::fixed_blocked},
                             std::pair{"VARUNB", RecordForm::variable_unblocked},
                             std::pair{"VARBLK", RecordForm::variable_blocked},
                             std::pair{"SPNUNB", RecordForm::spanned_unblocked},
                             std::pair{"SPNBLK", RecordForm::spanned_blocked},
                             std::pair{"UNDEF", RecordForm::undefined}};
  for (const auto& [keyword, form] : forms) {
    if (format.has(keyword)) return form;
  }
  return std::nullopt;
}

access::RecordFormat format_in(const Parameter& environment) {
  access::RecordFormat format{form_in(environment["RECORDFORMAT"]),
                              environment["RECORDSIZE"].number().value_or(0),
                              environment["BLOCKSIZE"].number().value_or(0)};
  // Decks give the longest variable record with or without its descriptor word. The block size
  // limits it in either case.
  if (format.form && access::has_descriptors(*format.form) && format.record_bytes != 0) {
    const bool is_bounded = format.block_bytes != 0 && !access::is_spanned(*format.form);
    format.record_bytes = is_bounded ? 0 : format.record_bytes + access::descriptor_bytes;
  }
  return format;
}

// A filename without a label or an ENVIRONMENT is taken for a cluster whose DLBL was forgotten.
bool is_in_a_catalog(const Context& context, const Parameter& operand, const FileRequest& request) {
  if (!operand.keyword.ends_with("FILE") || access::has_vsam_label(context.task, request))
    return true;
  return !access::label_of(context.task, request) && !operand.has("ENVIRONMENT") &&
         !request.filename.starts_with("SYS");
}

// Marks a catalog or a data component. True if the name is a cluster's own, or is still free.
Result<bool> classify_entry(Context& context, vsam::FileName& file, FileOperand& operand) {
  vsam::CatalogAccess catalogs(context.vsam.catalogs(), context.task);
  operand.is_catalog = std::ranges::count(TRY(catalogs.names()), file.name) != 0;
  const auto catalog = catalogs.open(file.catalog);
  if (!catalog) return false;
  operand.is_component = !operand.is_catalog && operand.request.use == FileUse::input &&
                         (*catalog)->type_of(file.name) == vsam::EntryType::data;
  if (operand.is_component) file.name = (*catalog)->owner_of_component(file.name)->name();
  return !operand.is_catalog && !operand.is_component &&
         ((*catalog)->find<vsam::Cluster>(file.name) != nullptr ||
          !(*catalog)->uses_name(file.name));
}

}  // namespace

FileRequest sequential_request(std::string filename, FileUse use, std::optional<Rewind> rewind) {
  const access::TapeStart start = !rewind                       ? access::TapeStart::stay_if_at_file
                                  : rewind == Rewind::no_rewind ? access::TapeStart::stay
                                                                : access::TapeStart::rewind;
  return {.filename = std::move(filename),
          .unit = access::LogicalUnit::programmer(use == FileUse::input ? 4 : 5),
          .use = use,
          .device = DeviceChoice::label_or_disk,
          .as_cluster = access::ClusterChoice::never,
          .tape = {.at_open = start, .at_close = rewind.value_or(Rewind::no_rewind)}};
}

FileRequest sequential_request_in(const Parameter& operand, FileUse use) {
  const Parameter& environment = operand["ENVIRONMENT"];
  FileRequest request = sequential_request(operand.value().text, use, rewind_in(environment));
  request.format = format_in(environment);
  if (environment.has("NOLABEL")) {
    request.device = DeviceChoice::tape;
    request.tape.labels = access::TapeLabels::none;
  } else if (std::ranges::count(tape_devices, environment["PRIMEDATADEVICE"].value().text) != 0) {
    request.device = DeviceChoice::label_or_tape;
  }
  return request;
}

std::optional<Rewind> rewind_in(const Parameter& given) {
  if (given.has("UNLOAD")) return Rewind::unload;
  if (given.has("REWIND")) return Rewind::rewind;
  return given.has("NOREWIND") ? std::optional(Rewind::no_rewind) : std::nullopt;
}

Result<FileOperand> file_operand(Context& context, const Parameter& command,
                                 const Parameter& operand, FileUse use) {
  FileOperand named{sequential_request_in(operand, use)};
  FileRequest& request = named.request;
  if (!is_in_a_catalog(context, operand, request)) return named;

  vsam::FileName file = TRY(vsam_file(context, command, operand.keyword, operand.value()));
  const bool may_be_sam_esds = TRY(classify_entry(context, file, named));
  // With ENVIRONMENT, a SAM ESDS is opened as a sequential file, and defined if it is missing.
  // A path over one is not, so that output through it adds records and does not reset the file.
  if (operand.has("ENVIRONMENT") && may_be_sam_esds) {
    FileRequest or_cluster = request;
    or_cluster.as_cluster = access::ClusterChoice::if_defined;
    const access::Medium medium = TRY(access::medium_of({context.task, context.vsam}, or_cluster));
    if (medium != access::Medium::cluster) return named;
  }
  const std::string& password = operand.value().password;
  request.cluster_name = std::move(file);
  request.cluster.acb = {.password =
                             password.empty() ? command["CATALOG"].value().password : password};
  return named;
}

access::OpenedStream open_and_report(Context& context, FileRequest request) {
  // A tape without labels is known by its unit.
  if (!request.cluster_name && request.tape.labels == access::TapeLabels::none)
    request.filename = request.unit->name();
  auto stream = access::open_file(jcl::file_environment(context.step), request);
  if (!stream) {
    return report_open_error(context,
                             request.cluster_name ? request.cluster_name->name : request.filename,
                             stream.error());
  }
  if (const access::ClusterStream* cluster = (*stream)->cluster())
    report_open_warning(context, cluster->acb());
  return stream;
}

}  // namespace vse::idcams
