#include "programs/sort/engine/work_space.h"

#include "access/vsam/catalog/manage/catalog_survey.h"
#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "programs/sort/engine/run_io.h"

namespace vse::sort {
namespace {

// The largest free extent of VSAM space.
struct FreeExtent {
  std::string catalog;
  access::Volume volume;
  std::uint32_t cylinders = 0;
};

Result<FreeExtent> largest_free_extent(vsam::Catalogs& catalogs, access::Task& task) {
  const std::vector<access::Volume> volumes = TRY(access::online_volumes(task));
  vsam::CatalogAccess access(catalogs, task);
  FreeExtent largest;
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access).opened) {
    if (catalog->volume().read_only) continue;
    for (const access::Volume& volume : volumes) {
      if (volume.read_only || catalog->find<vsam::OwnedVolume>(volume.volser) == nullptr) continue;
      const std::uint32_t heads = volume.geometry.type->heads;
      for (const channel::TrackRange free : catalog->free_tracks(volume.volser)) {
        const auto first = narrow<std::uint32_t>(divide_up(free.first, heads));
        const std::uint32_t cylinders = std::max(free.end() / heads, first) - first;
        if (cylinders > largest.cylinders) largest = {catalog->name(), volume, cylinders};
      }
    }
  }
  return largest;
}

}  // namespace

Result<bool> WorkSpace::add_from_files() {
  std::uint32_t first = files_.empty() ? 0 : files_.back().track_count();
  bool added = !files_.empty() && TRY(files_.back().add_extent());
  while (!added && next_file_ < options_.files.size()) {
    const auto& [filename, unit] = options_.files[next_file_++];
    const auto label = task_.labels.find(filename);
    const auto* disk = label ? std::get_if<access::DiskLabel>(&*label) : nullptr;
    if (disk == nullptr || disk->code == access::DiskFileCode::vsam) continue;
    const access::OpenDialogue dialogue(task_, access::OpenKind::work, filename);
    access::DiskLabel statements = TRY(dialogue.disk_label(*disk));
    // A work file left by a crash must not block the next job, so it expires at once.
    statements.expiry = access::RetentionDays{0};
    statements.code = access::DiskFileCode::sequential;
    access::DiskSpace file(dialogue, statements, unit);
    TRY(file.create({}));
    files_.push_back(std::move(file));
    first = 0;
    added = true;
  }
  while (added && first < files_.back().track_count()) {
    const auto [volume, tracks] = files_.back().run_from(first);
    free_.push_back({volume, tracks});
    first += tracks.count;
  }
  return added;
}

Result<> WorkSpace::add_from_catalogs(std::uint64_t bytes) {
  constexpr std::uint32_t ci_bytes = 4096;
  const FreeExtent free_extent = TRY(largest_free_extent(catalogs_, task_));
  if (free_extent.cylinders == 0) {
    return fail(Fault::bad_request,
                "the work space is full after {} tracks; give SORTWK1 more extents, or a catalog "
                "more space",
                tracks_taken());
  }
  // Each allocation costs a commit, so each is at least as large as all earlier ones together.
  const channel::DiskType& type = *free_extent.volume.geometry.type;
  const auto cylinders = narrow<std::uint32_t>(std::min<std::uint64_t>(
      divide_up(std::max(bytes, catalog_bytes_), type.heads * type.data_bytes_max),
      free_extent.cylinders));
  entries_.push_back(TRY(
      vsam::WorkEntry::create(catalogs_, task_, free_extent.catalog,
                              {.organisation = vsam::Organisation::esds,
                               .extra_large = true,
                               .data = {.space = {vsam::SpaceUnit::cylinders, cylinders, cylinders},
                                        .requested_ci_bytes = ci_bytes,
                                        .volumes = {free_extent.volume.volser}}})));
  vsam::CatalogAccess access(catalogs_, task_);
  const auto* cluster =
      TRY(access.open(free_extent.catalog))->find<vsam::Cluster>(entries_.back()->name());
  for (const vsam::Extent& extent : cluster->data.extents) {
    free_.push_back({free_extent.volume, extent.tracks});
    catalog_bytes_ += std::uint64_t{extent.tracks.count} * type.data_bytes_max;
  }
  return {};
}

Result<Run> WorkSpace::take(std::uint64_t bytes) {
  Run run{.bytes = bytes};
  while (bytes > 0) {
    if (free_.empty() && !TRY(add_from_files())) TRY(add_from_catalogs(bytes));
    channel::TrackRange& rest = free_.front().tracks;
    WorkExtent& extent = run.extents.emplace_back(free_.front());
    extent.tracks.count = narrow<std::uint32_t>(
        std::min<std::uint64_t>(divide_up(bytes, extent.track_bytes()), rest.count));
    bytes -= std::min(bytes, std::uint64_t{extent.tracks.count} * extent.track_bytes());
    taken_.push_back(extent);
    rest = {extent.tracks.end(), rest.count - extent.tracks.count};
    if (rest.count == 0) free_.pop_front();
  }
  return run;
}

void WorkSpace::give_back(const Run& run) {
  free_.insert(free_.begin(), run.extents.begin(), run.extents.end());
}

std::uint64_t WorkSpace::tracks_taken() const {
  std::uint64_t count = 0;
  for (const WorkExtent& extent : taken_) count += extent.tracks.count;
  return count;
}

WorkSpace::~WorkSpace() {
  const MemoryShield shield;
  static_cast<void>(guarded([&] { return release(); }));
}

Result<> WorkSpace::release() {
  const access::CancelShield shield(task_);
  if (std::exchange(options_.erases, false)) TRY(erase_tracks(task_, taken_));
  entries_.clear();
  for (; !files_.empty(); files_.pop_back()) TRY(files_.back().scratch());
  return {};
}

}  // namespace vse::sort
