#include "access/library/library_space.h"

#include "access/labels/disk_space.h"
#include "access/library/page_file.h"
#include "access/sam_esds/raw_space.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/open/vsam.h"
#include "access/vtoc/vtoc.h"

namespace vse::access {
namespace {

using SpaceExtents = std::vector<LibrarySpace::Extent>;

constexpr vsam::SpaceRequest default_library_size{vsam::SpaceUnit::cylinders, 10, 10};

// The librarian finds a volume by its serial, whether the EXTENT's unit is assigned or not.
DiskSpace space_on_extents(Task& task, DiskLabel label, OpenKind kind) {
  for (ExtentInformation& extent : label.extents) {
    if (!extent.volser.empty()) extent.unit.reset();
  }
  if (!label.expiry) label.expiry = OrdinalDate{1999, 366};
  label.data_secured = false;
  return {OpenDialogue(task, kind, label.filename), label, std::nullopt};
}

Result<LibrarySpace> find_on_extents(Task& task, const DiskLabel& label) {
  DiskSpace space = space_on_extents(task, label, OpenKind::disk_input);
  const Volume first = TRY(space.first_volume());
  {
    const Vtoc vtoc = TRY(Vtoc::open(task, first));
    const FileLabel* file = vtoc.find(label.file_id);
    if (file == nullptr || file->data_secured || file->record_format != 0) return LibrarySpace{};
  }
  TRY(space.open_existing(FileClaim::Purpose::read));
  LibrarySpace found;
  for (std::uint32_t track = 0; track < space.track_count();) {
    const DiskSpace::Run run = space.run_from(track);
    found.extents.push_back({run.volume.unit, run.volume.geometry, run.tracks});
    track += run.tracks.count;
  }
  return found;
}

Result<SpaceExtents> cluster_extents(vsam::CatalogAccess& access, const vsam::FileName& file,
                                     vsam::RawRequest request) {
  const vsam::RawSpace space = TRY(vsam::raw_space(access, file, request));
  SpaceExtents extents;
  if (!space.is_stamped) return extents;
  std::optional<Volume> volume;
  for (const vsam::Extent& extent : space.extents) {
    if (!volume || volume->volser != extent.volser)
      volume = TRY(find_volume(access.task(), extent.volser));
    extents.push_back({volume->unit, volume->geometry, extent.tracks});
  }
  return extents;
}

vsam::Cluster library_cluster(const DiskLabel& label) {
  vsam::Cluster cluster{
      .header = {.name = label.file_id},
      .organisation = vsam::Organisation::esds,
      .share_region = 3,
      .sam_format = vsam::SamFormat::no_ci_format,
      .data = {.space = default_library_size, .requested_ci_bytes = PageFile::page_bytes}};
  for (const ExtentInformation& extent : label.extents) {
    if (!extent.volser.empty()) cluster.data.volumes.push_back(extent.volser);
  }
  return cluster;
}

}  // namespace

Result<LibrarySpace> find_library_space(vsam::CatalogAccess& access, const DiskLabel& label) {
  if (label.code != DiskFileCode::vsam) return find_on_extents(access.task(), label);
  const auto file = TRY(vsam::FileName::from_label(access.task(), label));
  if (!TRY(access.open(file.catalog))->uses_name(file.name)) return LibrarySpace{};
  auto extents = TRY(cluster_extents(access, file, vsam::RawRequest::look));
  return LibrarySpace{std::move(extents), [&access, file] {
                        return cluster_extents(access, file, vsam::RawRequest::extend);
                      }};
}

Result<> claim_library_space(Task& task, vsam::Vsam& vsam, const DiskLabel& label) {
  if (label.code != DiskFileCode::vsam) {
    DiskSpace space = space_on_extents(task, label, OpenKind::disk_output);
    TRY(space.create({}));
    for (bool more = true; more;) more = TRY(space.add_extent());
    return space.close({.track = space.track_count() - 1});
  }
  const auto file = TRY(vsam::FileName::from_label(task, label));
  vsam::CatalogAccess access(vsam.catalogs(), task);
  vsam::Catalog& catalog = *TRY(access.open(file.catalog));
  if (!catalog.uses_name(file.name)) {
    TRY(vsam::define_cluster(access, catalog, library_cluster(label)));
  }
  TRY(vsam::raw_space(access, file, vsam::RawRequest::stamp));
  return access.commit();
}

Result<> release_library_space(Task& task, const DiskLabel& label) {
  if (label.code == DiskFileCode::vsam) return {};
  DiskSpace space = space_on_extents(task, label, OpenKind::disk_output);
  TRY(space.open_existing(FileClaim::Purpose::replace));
  return space.scratch();
}

}  // namespace vse::access
