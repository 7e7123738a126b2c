#include "access/sam_esds/raw_space.h"

#include "access/vsam/catalog/manage/allocation.h"

namespace vse::vsam {

Result<RawSpace> raw_space(CatalogAccess& access, const FileName& file, RawRequest request) {
  Catalog* catalog = TRY(access.open(file.catalog));
  const auto* stored = catalog->find<Cluster>(file.name);
  if (stored == nullptr)
    return open_error(OpenCode::not_in_catalog, file,
                      fmt::format("{} is not in catalog {}", file.name, catalog->name()));
  if (stored->sam_format != SamFormat::no_ci_format) {
    return open_error(
        OpenCode::conflicting_options, file,
        fmt::format("{} was not defined with NONINDEXED RECORDFORMAT(NOCIFORMAT)", file.name));
  }
  Cluster cluster = *stored;
  if (request != RawRequest::look) {
    TRY(access.require_closed(*catalog, file.name));
    if (request == RawRequest::extend || cluster.data.extents.empty()) {
      TRY(add_extents(access, *catalog, cluster, cluster.data));
    }
    cluster.data.statistics.closed_at_tod = access.task().clock.now().tod();
    TRY(catalog->put(cluster));
  }
  return RawSpace{cluster.data.extents, cluster.data.statistics.closed_at_tod != 0};
}

}  // namespace vse::vsam
