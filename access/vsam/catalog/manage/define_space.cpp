#include "access/vsam/catalog/manage/define_space.h"

#include "access/vsam/catalog/manage/cluster_sizes.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/store/catalog_file.h"
#include "access/vsam/catalog/store/unique_labels.h"
#include "access/vsam/format/ci_geometry.h"

namespace vse::vsam {
namespace {

constexpr std::uint32_t catalog_ca_bytes_min = 80 << 10;
constexpr std::uint32_t catalog_primary_tracks = 72;
constexpr std::uint32_t catalog_secondary_tracks = 150;
constexpr std::uint32_t catalog_index_tracks = 2;

Result<access::Volume> online_volume(access::Task& task, const std::string& volser) {
  auto volume = access::find_volume(task, volser);
  if (!volume) return catalog_error(CatalogCode::volume_not_online, "{}", volume.error().detail);
  return volume;
}

Result<std::vector<channel::TrackRange>> choose_extents(const access::Vtoc& vtoc,
                                                        const SpaceDefinition& definition) {
  std::vector<channel::TrackRange> gaps = vtoc.free_space();
  std::vector<channel::TrackRange> extents = definition.extents;
  if (definition.dedicate) {
    std::ranges::stable_sort(gaps, std::greater{}, &channel::TrackRange::count);
    extents.assign(gaps.begin(), gaps.begin() + std::min(gaps.size(), restricted_extents_max));
  } else if (extents.empty() && definition.origin) {
    extents = {{*definition.origin, definition.tracks}};
  } else if (extents.empty()) {
    FreeSpace free;
    for (const channel::TrackRange gap : gaps) free.add(gap);
    const std::uint32_t heads = vtoc.volume().geometry.type->heads;
    extents = free.choose(definition.tracks, 1, definition.tracks % heads == 0 ? heads : 1, 1);
  }
  if (extents.empty())
    return catalog_error(CatalogCode::no_space, "volume {} has not enough free tracks in one piece",
                         definition.volser);
  for (auto extent = extents.begin(); extent != extents.end(); ++extent) {
    const auto holds = [&](channel::TrackRange gap) {
      return gap.contains(extent->first) && extent->count <= gap.end() - extent->first;
    };
    const auto overlaps = [&](channel::TrackRange earlier) { return earlier.overlaps(*extent); };
    if (extent->count == 0 || std::ranges::none_of(gaps, holds) ||
        std::any_of(extents.begin(), extent, overlaps)) {
      return catalog_error(
          CatalogCode::no_space,
          "the {} tracks from track {} of volume {} are not all free; LVTOC shows what is there",
          extent->count, extent->first, definition.volser);
    }
  }
  return extents;
}

Result<DataSpace> label_space(access::Task& task, const access::Volume& volume,
                              const SpaceDefinition& definition, std::string_view prefix) {
  access::Vtoc vtoc = TRY(access::Vtoc::open(task, volume));
  auto extents = TRY(choose_extents(vtoc, definition));
  DataSpace space{{}, std::move(extents), definition.space_class};
  for (std::uint64_t stamp = task.clock.now().tod() >> 8;
       space.label.empty() || vtoc.find(space.label) != nullptr; ++stamp) {
    space.label = fmt::format("{}T{:07X}.T{:07X}", prefix, stamp >> 28, stamp & 0xFFF'FFFF);
  }
  TRY(vtoc.store(vsam_label(task, space.label, volume.volser, space.extents)));
  TRY(vtoc.commit());
  return space;
}

Result<> own_volume(access::Task& task, Catalog& catalog, const access::Volume& volume,
                    std::optional<DataSpace> space) {
  OwnedVolume owned{{.name = volume.volser, .created = task.clock.now().date()},
                    std::string(volume.geometry.type->name)};
  if (const auto* before = catalog.find<OwnedVolume>(volume.volser)) owned = *before;
  if (space) owned.spaces.push_back(*std::move(space));
  return catalog.put(std::move(owned));
}

// The anchor, the index and the data follow each other at the start of the space.
Result<Cluster> describe_catalog(const CatalogDefinition& definition, const access::Volume& volume,
                                 channel::TrackRange space) {
  const channel::DiskType& disk = *volume.geometry.type;
  CiGeometry geometry = lay_out_cis(disk, CatalogFile::ci_bytes, 1);
  while (geometry.ca_bytes() < catalog_ca_bytes_min && geometry.tracks_per_ca < disk.heads)
    ++geometry.tracks_per_ca;
  const std::uint32_t ca_tracks = geometry.tracks_per_ca;
  const std::uint32_t overhead = 1 + catalog_index_tracks;
  if (space.count < overhead + ca_tracks) {
    return catalog_error(CatalogCode::no_space, "a catalog on a {} needs at least {} tracks",
                         disk.name, overhead + ca_tracks);
  }
  const std::uint32_t wanted = definition.own_tracks != 0
                                   ? definition.own_tracks
                                   : std::min(catalog_primary_tracks, space.count / 2);
  const std::uint32_t tracks =
      std::max(std::min(wanted, space.count - overhead) / ca_tracks, 1U) * ca_tracks;
  const Component part{.device_type = std::string(disk.name), .volumes = {volume.volser}};
  Cluster self{.header = definition.header,
               .key_bytes = CatalogFile::key_bytes,
               .average_record_bytes = 512,
               .record_bytes_max = geometry.cis_per_ca() *
                                   narrow<std::uint32_t>(geometry.ci_bytes - segment_overhead),
               .share_region = 3,
               .spanned = true,
               .tuning = definition.tuning,
               .data = part,
               .index = part};
  self.data.name = "VSAM.CATALOG.BASE.DATA.RECORD";
  self.data.requested_ci_bytes = CatalogFile::ci_bytes;
  self.data.space = {SpaceUnit::tracks, tracks, ca_tracks};
  self.index->name = "VSAM.CATALOG.BASE.INDEX.RECORD";
  self.index->space = {SpaceUnit::tracks, catalog_index_tracks, 4 * catalog_index_tracks};
  TRY(lay_out_cluster(self));
  self.data.space.secondary = self.data.secondary_tracks =
      catalog_secondary_tracks / ca_tracks * ca_tracks;
  self.index->extents = {{volume.volser, {space.first + 1, catalog_index_tracks}}};
  self.data.extents = {{volume.volser, {space.first + overhead, tracks}}};
  return self;
}

Result<> link_catalog(access::Task& task, Catalog& master, const std::string& name,
                      const access::Volume& volume) {
  TRY(check_new_name(master, name));
  return master.put(CatalogLink{{.name = name, .created = task.clock.now().date()},
                                volume.volser,
                                std::string(volume.geometry.type->name)});
}

}  // namespace

Result<> define_space(CatalogAccess& access, Catalog& catalog, const SpaceDefinition& definition) {
  const access::Volume volume = TRY(online_volume(access.task(), definition.volser));
  std::optional<DataSpace> space;
  if (definition.tracks != 0 || definition.dedicate || !definition.extents.empty()) {
    space = TRY(label_space(access.task(), volume, definition, data_space_label));
  }
  return own_volume(access.task(), catalog, volume, std::move(space));
}

Result<Catalog*> define_catalog(CatalogAccess& access, const CatalogDefinition& definition) {
  const std::string& name = definition.header.name;
  TRY(check_entry_name(name));
  const access::Volume volume = TRY(online_volume(access.task(), definition.space.volser));
  auto master = access.open({});
  if (definition.is_master && master) {
    return catalog_error(CatalogCode::duplicate_name,
                         "this system has its master catalog already: {}", (*master)->name());
  }
  if (!master && (!definition.is_master ||
                  master.error().condition.as<CatalogCode>() != CatalogCode::cannot_open))
    return master;
  if (!definition.is_master) TRY(link_catalog(access.task(), **master, name, volume));
  const std::vector<access::FileLabel> labels =
      TRY(access::Vtoc::open(access.task(), volume)).files();
  for (const access::FileLabel& label : labels) {
    if (label.file_id.starts_with(user_catalog_label) ||
        label.file_id.starts_with(master_catalog_label)) {
      return catalog_error(CatalogCode::name_in_vtoc,
                           "volume {} has a catalog already, and can hold only one", volume.volser);
    }
  }
  DataSpace space =
      TRY(label_space(access.task(), volume, definition.space,
                      definition.is_master ? master_catalog_label : user_catalog_label));
  Cluster self = TRY(describe_catalog(definition, volume, space.extents.front()));
  self.header.created = access.task().clock.now().date();
  Catalog* catalog = TRY(
      access.create(volume, space.extents.front().first, std::move(self), definition.is_master));
  TRY(own_volume(access.task(), *catalog, volume, std::move(space)));
  return catalog;
}

Result<> connect_catalog(CatalogAccess& access, const std::string& name,
                         const std::string& volser) {
  const access::Volume volume = TRY(online_volume(access.task(), volser));
  TRY(link_catalog(access.task(), *TRY(access.open({})), name, volume));
  if (!access.task().storage_control.snapshot_source(volser)) TRY(access.open(name));
  return {};
}

}  // namespace vse::vsam
