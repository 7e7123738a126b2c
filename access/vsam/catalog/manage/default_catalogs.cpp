#include "access/vsam/catalog/manage/default_catalogs.h"

#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/define_space.h"

namespace vse::vsam {
Result<> define_default_models(CatalogAccess& access, Catalog& catalog,
                               const std::vector<std::string>& volumes) {
  const auto model = [&](std::string_view suffix, Organisation organisation) {
    return Cluster{.header = {.name = fmt::format("DEFAULT.MODEL.{}", suffix)},
                   .organisation = organisation,
                   .no_allocation = true,
                   .data = {.space = {SpaceUnit::cylinders, 1, 1}, .volumes = volumes}};
  };
  std::vector models{model("KSDS", Organisation::ksds), model("ESDS", Organisation::esds),
                     model("RRDS", Organisation::rrds), model("VRDS", Organisation::vrds),
                     model("AIX", Organisation::ksds),  model("ESDS.SAM", Organisation::esds)};
  models.back().sam_format = SamFormat::undefined;
  for (Cluster& cluster : models) TRY(define_cluster(access, catalog, std::move(cluster)));
  return {};
}

Result<> install_default_catalogs(Catalogs& catalogs, access::Task& task,
                                  const std::string& master_volser, const std::string& user_volser,
                                  std::uint32_t first_cylinder) {
  CatalogAccess access(catalogs, task);
  for (const bool is_master : {true, false}) {
    const std::vector volumes{is_master ? master_volser : user_volser,
                              is_master ? user_volser : master_volser};
    std::vector<SpaceDefinition> spaces;
    for (const std::string& volser : volumes) {
      const channel::DiskGeometry disk = TRY(access::find_volume(task, volser)).geometry;
      if (disk.cylinders < first_cylinder + 2) {
        return fail(Fault::bad_request, "volume {} needs at least {} cylinders for the catalogs",
                    volser, first_cylinder + 2);
      }
      // Each volume's lower half goes to the catalog that resides on it.
      const std::uint32_t middle = (first_cylinder + disk.cylinders) / 2;
      const auto [first, end] =
          spaces.empty() ? std::pair{first_cylinder, middle} : std::pair{middle, disk.cylinders};
      spaces.push_back({volser, (end - first) * disk.type->heads, first * disk.type->heads});
    }
    const EntryHeader header{
        .name = std::string(is_master ? default_master_catalog : default_user_catalog)};
    Catalog* catalog = TRY(define_catalog(access, {header, is_master, spaces[0]}));
    TRY(define_space(access, *catalog, spaces[1]));
    TRY(define_default_models(access, *catalog, volumes));
  }
  return access.commit();
}

}  // namespace vse::vsam
