#include "access/records/medium.h"

#include "access/piocs/excp.h"
#include "access/vsam/open/vsam.h"

namespace vse::access {
namespace {

const DiskLabel* as_vsam_label(const std::optional<Label>& label) {
  const auto* disk = label ? std::get_if<DiskLabel>(&*label) : nullptr;
  return disk != nullptr && disk->code == DiskFileCode::vsam ? disk : nullptr;
}

// Nothing if there is no unit, or it is UA or IGN.
std::optional<channel::DeviceClass> device_class_of(const Task& task,
                                                    std::optional<LogicalUnit> unit) {
  if (!unit) return std::nullopt;
  const auto device = device_of(task, *unit);
  return device ? std::optional((*device)->info().device_class) : std::nullopt;
}

// Nothing for a disk, and for a unit that is not assigned. A system unit keeps its role when job
// control has it on tape or disk.
std::optional<Medium> medium_of_unit(const Task& task, LogicalUnit unit) {
  if (task.assignments.find(unit).state == Assignment::State::ignored) return Medium::ignored;
  if (unit == sysipt || unit == sysrdr) return Medium::reader;
  const auto device_class = device_class_of(task, unit);
  if (!device_class) return std::nullopt;
  if (unit == syslst) return Medium::printer;
  if (unit == syspch) return Medium::punch;
  switch (*device_class) {
    case channel::DeviceClass::disk: return std::nullopt;
    case channel::DeviceClass::tape: return Medium::tape;
    case channel::DeviceClass::reader: return Medium::reader;
    case channel::DeviceClass::punch: return Medium::punch;
    default: return Medium::printer;
  }
}

// Nothing if the catalog has no cluster, SAM ESDS or path of that name.
Result<std::optional<vsam::Cluster>> catalog_entry_for(const FileEnvironment& environment,
                                                       const DiskLabel& label) {
  const vsam::FileName file = TRY(vsam::FileName::from_label(environment.task, label));
  vsam::CatalogAccess catalogs(environment.vsam.catalogs(), environment.task);
  const vsam::Catalog* catalog = TRY(catalogs.open(file.catalog));
  const auto* cluster = catalog->find<vsam::Cluster>(catalog->base_of(file.name));
  if (cluster == nullptr) return std::nullopt;
  return *cluster;
}

Result<bool> opens_as_cluster(const FileEnvironment& environment, ClusterChoice choice,
                              const DiskLabel* vsam_label) {
  if (choice == ClusterChoice::always) return true;
  if (choice == ClusterChoice::never || vsam_label == nullptr) return false;
  const auto entry = TRY(catalog_entry_for(environment, *vsam_label));
  return entry ? entry->sam_format == vsam::SamFormat::none
               : choice == ClusterChoice::unless_sam_esds;
}

// Steps 4 to 6 of the rule.
bool is_on_tape(const Task& task, const FileRequest& request, const std::optional<Label>& label) {
  if (request.device == DeviceChoice::tape) return true;
  if (request.device == DeviceChoice::disk || request.device == DeviceChoice::by_unit) return false;
  if (label) return std::holds_alternative<TapeLabel>(*label);
  if (request.device != DeviceChoice::by_label)
    return request.device == DeviceChoice::label_or_tape;
  if (const auto device_class = device_class_of(task, request.unit))
    return device_class == channel::DeviceClass::tape;
  return request.unit && request.tape.labels == TapeLabels::none;
}

}  // namespace

Result<Medium> medium_of(const FileEnvironment& environment, const FileRequest& request) {
  const Task& task = environment.task;
  if (request.member) return Medium::member;
  if (request.cluster_name) return Medium::cluster;
  if (request.device == DeviceChoice::system_unit) return Medium::system_unit;

  if (request.device == DeviceChoice::by_unit && request.unit) {
    if (const auto medium = medium_of_unit(task, *request.unit)) return *medium;
  }
  if (request.device == DeviceChoice::by_label && request.tape.labels == TapeLabels::none &&
      device_class_of(task, request.unit) == channel::DeviceClass::tape) {
    return Medium::tape;
  }

  const std::optional<Label> label = label_of(task, request);
  const DiskLabel* vsam_label = as_vsam_label(label);
  if (TRY(opens_as_cluster(environment, request.as_cluster, vsam_label))) return Medium::cluster;
  if (is_on_tape(task, request, label)) return Medium::tape;
  return vsam_label != nullptr ? Medium::sam_esds : Medium::disk;
}

std::optional<Label> label_of(const Task& task, const FileRequest& request) {
  return request.label ? request.label : task.labels.find(request.filename);
}

bool has_vsam_label(const Task& task, const FileRequest& request) {
  return as_vsam_label(label_of(task, request)) != nullptr;
}

Result<std::optional<vsam::Cluster>> defined_cluster(const FileEnvironment& environment,
                                                     const std::string& filename) {
  const std::optional<Label> label = environment.task.labels.find(filename);
  const DiskLabel* vsam_label = as_vsam_label(label);
  if (vsam_label == nullptr) return std::nullopt;
  auto entry = TRY(catalog_entry_for(environment, *vsam_label));
  if (entry && entry->sam_format != vsam::SamFormat::none) return std::nullopt;
  return entry;
}

Result<> check_distinct(const Task& task, const std::string& input, const std::string& output) {
  const auto from = vsam::FileName::from_label(task, input);
  const auto to = vsam::FileName::from_label(task, output);
  if (!from || !to || from->name != to->name || from->catalog != to->catalog) return {};
  return fail(Fault::bad_request, "{} is both the input and the output", from->name);
}

}  // namespace vse::access
