#include "access/vsam/catalog/manage/work_entries.h"

#include "access/piocs/disk_program.h"
#include "access/vsam/catalog/manage/define_cluster.h"

namespace vse::vsam {
namespace {

// One record of the largest size covers whatever the track held.
Result<> erase_track(access::Task& task, const access::Volume& volume, std::uint32_t track,
                     Bytes zeros) {
  const std::uint32_t cchh = volume.geometry.cchh(track);
  const std::array extent{channel::TrackRange{track, 1}};
  channel::Program program;
  access::add_search_for(program, cchh, 1);
  program.control(channel::op::no_operation);
  // A damaged track cannot be searched, but it can be overwritten.
  const auto searched = access::execute(task, volume.unit, program, extent);
  if (!searched && searched.error().fault != Fault::damaged) return searched.error();
  if (searched && searched->ccb.has(access::Ccb::no_record_found)) return {};
  program.clear();
  access::add_search_for(program, cchh, 0);
  program.send(channel::dasd::write_count_key_data,
               channel::dasd::Count{cchh, 1, 0, narrow<std::uint16_t>(zeros.size())}.encode(),
               channel::flag::chain_data);
  program.write(channel::dasd::write_count_key_data, zeros);
  return access::execute_whole(task, volume.unit, program, extent);
}

// The index holds keys, so it is erased too.
Result<> erase_contents(access::Task& task, const Cluster& cluster) {
  for (const Component* component : cluster.components()) {
    for (const Extent& extent : component->extents) {
      const access::Volume volume = TRY(access::find_volume(task, extent.volser));
      const ByteVector zeros(volume.geometry.type->data_bytes_max);
      for (std::uint32_t track = extent.tracks.first; track < extent.tracks.end(); ++track)
        TRY(erase_track(task, volume, track, zeros));
    }
  }
  return {};
}

}  // namespace

void name_as_work_entry(const Catalog& catalog, Cluster& cluster) {
  std::string name;
  for (unsigned number = 1; name.empty() || catalog.uses_name(name); ++number)
    name = fmt::format("?WORK.N{}", number);
  cluster.header.name = name;
  cluster.data.name = name + ".DATA";
  if (cluster.index) cluster.index->name = name + ".INDEX";
  cluster.relation.reset();
}

Result<> sweep_work_entries(Catalogs& catalogs, access::Task& task, const std::string& catalog) {
  const access::CancelShield shield(task);
  std::vector<Cluster> left;
  std::vector<std::unique_ptr<SphereInUse>> holds;
  {
    CatalogAccess access(catalogs, task);
    const Catalog* opened = TRY(access.open(catalog));
    const auto& clusters = opened->all<Cluster>();
    for (auto next = clusters.lower_bound("?");
         next != clusters.end() && is_work_entry(next->first); ++next) {
      if (opened->volume().read_only || !access.require_closed(*opened, next->first)) continue;
      left.push_back(next->second);
      holds.push_back(std::make_unique<SphereInUse>(access, *opened, next->first));
    }
  }
  if (left.empty()) return {};
  for (const Cluster& cluster : left) {
    if (cluster.erase) TRY(erase_contents(task, cluster));
  }
  CatalogAccess access(catalogs, task);
  Catalog* opened = TRY(access.open(catalog));
  for (const Cluster& cluster : left) TRY(opened->erase(cluster));
  return access.commit();
}

Result<std::unique_ptr<WorkEntry>> WorkEntry::create(Catalogs& catalogs, access::Task& task,
                                                     const std::string& catalog, Cluster cluster) {
  TRY(sweep_work_entries(catalogs, task, catalog));
  std::unique_ptr<WorkEntry> entry(new WorkEntry(catalogs, task, catalog));
  CatalogAccess access(catalogs, task);
  Catalog* opened = TRY(access.open(catalog));
  name_as_work_entry(*opened, cluster);
  entry->name_ = TRY(create_cluster(access, *opened, std::move(cluster)))->name();
  TRY(access.commit());
  entry->hold_ = std::make_unique<SphereInUse>(access, *opened, entry->name_);
  return entry;
}

// If this sweep fails, a later one does its work.
WorkEntry::~WorkEntry() {
  if (std::exchange(hold_, nullptr))
    static_cast<void>(sweep_work_entries(catalogs_, task_, catalog_));
}

}  // namespace vse::vsam
