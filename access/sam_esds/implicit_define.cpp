#include "access/sam_esds/implicit_define.h"

#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/passwords.h"

namespace vse::vsam {
namespace {

using access::RecordForm;

constexpr int default_retention_days = 7;
constexpr std::uint32_t default_secondary_percent = 20;
constexpr std::uint32_t implicit_ci_bytes_min = 4096;

constexpr std::array sam_forms{
    std::pair{SamFormat::fixed_unblocked, RecordForm::fixed_unblocked},
    std::pair{SamFormat::fixed_blocked, RecordForm::fixed_blocked},
    std::pair{SamFormat::variable_unblocked, RecordForm::variable_unblocked},
    std::pair{SamFormat::variable_blocked, RecordForm::variable_blocked},
    std::pair{SamFormat::undefined, RecordForm::undefined},
};

void apply_format(Cluster& cluster, access::RecordFormat format) {
  for (const auto& [sam_format, form] : sam_forms) {
    if (form == format.form) cluster.sam_format = sam_format;
  }
  const bool is_variable =
      format.form == RecordForm::variable_blocked || format.form == RecordForm::variable_unblocked;
  cluster.sam_record_bytes = format.form == RecordForm::fixed_blocked ? format.record_bytes : 0;
  cluster.record_bytes_max =
      format.block_bytes != 0 ? format.block_bytes : format.record_bytes + (is_variable ? 4 : 0);
  cluster.average_record_bytes = cluster.record_bytes_max;
}

// RECORDS counts logical records of RECSIZE bytes, but the cluster's records are blocks.
SpaceRequest space_for(const access::DiskLabel& label, const Cluster& cluster) {
  const std::uint64_t primary = *label.primary_records;
  const std::uint64_t secondary =
      label.secondary_records.value_or(divide_up(primary * default_secondary_percent, 100));
  const bool is_blocked = cluster.sam_format == SamFormat::fixed_blocked ||
                          cluster.sam_format == SamFormat::variable_blocked;
  const std::uint32_t record_bytes =
      std::max({label.record_bytes.value_or(0), cluster.sam_record_bytes, 1U});
  const std::uint32_t per_block =
      is_blocked ? std::max(cluster.record_bytes_max / record_bytes, 1U) : 1;
  return {SpaceUnit::records, narrow<std::uint32_t>(divide_up(primary, per_block)),
          narrow<std::uint32_t>(divide_up(secondary, per_block))};
}

Result<> define_from_label(CatalogAccess& access, Catalog& catalog, const FileName& file,
                           access::RecordFormat format) {
  const access::DiskLabel& label = file.label;
  Cluster cluster{.organisation = Organisation::esds, .sam_format = SamFormat::undefined};
  if (const Cluster* model = default_model(catalog, cluster)) cluster = attributes_of(*model);
  apply_format(cluster, format);
  if (cluster.record_bytes_max == 0)
    return catalog_error(CatalogCode::missing_parameter,
                         "the program gives no record or block size");
  cluster.header = {.name = file.name,
                    .expires = access::expiration_date(
                        label.expiry.value_or(access::RetentionDays{default_retention_days}),
                        access.task().clock.now().date())};
  cluster.implicit = cluster.reusable = true;
  cluster.no_allocation = false;
  cluster.is_unfinished = label.at_open == access::OpenDisposition::new_file;
  cluster.data.requested_ci_bytes =
      std::max(cluster.data.requested_ci_bytes, implicit_ci_bytes_min);
  if (label.primary_records) cluster.data.space = space_for(label, cluster);
  std::vector<std::string> volumes;
  for (const access::ExtentInformation& extent : label.extents) {
    if (!extent.volser.empty()) volumes.push_back(extent.volser);
  }
  if (!volumes.empty()) cluster.data.volumes = volumes;
  if (cluster.data.volumes.empty() || cluster.data.space.primary == 0) {
    return catalog_error(CatalogCode::volume_not_owned,
                         "catalog {} has no DEFAULT.MODEL.ESDS.SAM, so give RECORDS= and RECSIZE= "
                         "on the DLBL, and a volume on an EXTENT",
                         catalog.name());
  }
  TRY(define_cluster(access, catalog, std::move(cluster)));
  return {};
}

}  // namespace

access::RecordFormat record_format_of(const Cluster& cluster) {
  access::RecordFormat format{.record_bytes = cluster.record_bytes_max,
                              .block_bytes = cluster.record_bytes_max};
  for (const auto& [sam_format, form] : sam_forms) {
    if (sam_format == cluster.sam_format) format.form = form;
  }
  if (format.form == RecordForm::fixed_blocked) {
    format.record_bytes = cluster.sam_record_bytes;
    format.block_bytes -= format.block_bytes % format.record_bytes;
  }
  if (format.form == RecordForm::variable_blocked || format.form == RecordForm::variable_unblocked)
    format.record_bytes -= 4;
  return format;
}

Result<> define_implicitly(Vsam& vsam, access::Task& task, const FileName& file,
                           access::RecordFormat format) {
  CatalogAccess access(vsam.catalogs(), task);
  const auto opened = access.open(file.catalog);
  // OPEN reports a missing catalog, and a file that is in use.
  if (!opened || !access.require_closed(**opened, file.name)) return {};
  Catalog& catalog = **opened;
  if (catalog.uses_name(file.name)) {
    const auto* old = catalog.find<Cluster>(file.name);
    Cluster wanted;
    apply_format(wanted, format);
    if (old == nullptr || !old->implicit || !format.form || wanted.record_bytes_max == 0 ||
        has_passwords(old->header.protection) ||
        file.label.at_open != access::OpenDisposition::new_file ||
        !catalog.dependents(file.name).empty() ||
        std::tie(old->sam_format, old->sam_record_bytes, old->record_bytes_max) ==
            std::tie(wanted.sam_format, wanted.sam_record_bytes, wanted.record_bytes_max)) {
      return {};
    }
    TRY(catalog.erase(*old));
  }
  Result<> defined = define_from_label(access, catalog, file, format);
  if (defined) return access.commit();
  const auto code = static_cast<unsigned>(
      defined.error().condition.as<CatalogCode>().value_or(CatalogCode::damaged));
  task.console.tell(fmt::format("4A37I FILE {} CATALOG ERROR DURING IMPLICIT DEFINE - {},BX,{:03}",
                                file.label.filename, code >> 8, code & 0xFF));
  return open_error(OpenCode::implicit_define_failed, file, defined.error().detail,
                    defined.error().fault);
}

}  // namespace vse::vsam
