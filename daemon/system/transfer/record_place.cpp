#include "daemon/system/transfer/record_place.h"

#include "access/vsam/catalog/manage/catalog_survey.h"

namespace vse::daemon {

FoundPlace find_record_place(Transfer& transfer) {
  const TransferOptions& options = transfer.options;
  const std::array named{!options.catalog.empty(), options.is_member, !options.volume.empty()};
  const std::array finders{find_cluster, find_member, find_disk_file};
  const auto named_count = std::ranges::count(named, true);
  if (named_count > 1) return jcl::invalid("give only one of --catalog, --member and --volume");
  for (std::size_t index = 0; index < finders.size(); ++index) {
    if (named_count == 1 && !named.at(index)) continue;
    if (auto place = TRY(finders.at(index)(transfer))) return place;
  }
  vsam::CatalogAccess access(transfer.system.vsam().catalogs(), transfer.task);
  if (const auto whole = vsam::survey_catalogs(access).require_whole(); !whole)
    return fail(whole.error().fault, "{} was not found, and {}", transfer.name,
                whole.error().detail);
  return jcl::invalid(
      "{} is in no catalog and on no volume. IDCAMS defines a cluster, `vse put --volume VOLSER` "
      "makes a disk file, and a library member is named LIB.SUBLIB.NAME.TYPE",
      transfer.name);
}

}  // namespace vse::daemon
