#include "access/vsam/catalog/manage/allocation.h"

#include "access/vtoc/vtoc.h"

namespace vse::vsam {
namespace {

constexpr std::size_t pieces_max = 5;
// Index entries point to index records with three bytes.
constexpr std::uint64_t index_cis_max = 1 << 24;

// How many more tracks the component's RBAs can address.
std::uint64_t addressable_tracks(const Cluster& cluster, const Component& component) {
  const CiGeometry& geometry = component.geometry;
  std::uint64_t cis_max =
      cluster.extra_large ? UINT32_MAX : (plain_component_bytes_max - 1) / geometry.ci_bytes;
  if (&component != &cluster.data) cis_max = std::min(cis_max, index_cis_max);
  return (cis_max / geometry.cis_per_ca() - component.allocated_cas()) * geometry.tracks_per_ca;
}

std::size_t extents_left(const Cluster& cluster, const Component& component,
                         const std::string& volser) {
  const std::size_t left = extents_max - component.extents.size();
  if (!cluster.reusable && !component.unique) return left;
  const std::size_t here = std::ranges::count(component.extents, volser, &Extent::volser);
  return std::min(left, restricted_extents_max - std::min(here, restricted_extents_max));
}

// The other component's new extents are not in the VTOC yet.
Result<FreeSpace> space_outside_vsam(access::Task& task, const Cluster& cluster,
                                     const std::string& volser) {
  const access::Volume volume = TRY(access::find_volume(task, volser));
  const auto gaps = TRY(access::Vtoc::open(task, volume)).free_space();
  FreeSpace free;
  for (const channel::TrackRange gap : gaps) free.add(gap);
  for (const Component* component : cluster.components()) {
    for (const Extent& extent : component->extents) {
      if (extent.volser == volser) free.remove(extent.tracks);
    }
  }
  return free;
}

Result<bool> allocate_on(CatalogAccess& access, Catalog& catalog, const Cluster& cluster,
                         Component& component, const Extent& wanted) {
  FreeSpace outside;
  if (component.unique) outside = TRY(space_outside_vsam(access.task(), cluster, wanted.volser));
  FreeSpace& free = component.unique ? outside : catalog.free_space(wanted.volser);
  const std::uint32_t heads = channel::find_disk_type(component.device_type)->heads;
  const std::uint32_t unit = component.geometry.tracks_per_ca;
  const auto pieces =
      free.choose(wanted.tracks.count, unit, unit == heads || component.unique ? heads : 1,
                  std::min(pieces_max, extents_left(cluster, component, wanted.volser)));
  for (const channel::TrackRange tracks : pieces) {
    free.remove(tracks);
    component.extents.push_back({wanted.volser, tracks, wanted.key_range});
  }
  return !pieces.empty();
}

Error why_no_space(const Catalog& catalog, const Cluster& cluster, const Component& component,
                   const Extent* last) {
  if (last == nullptr) {
    const std::string& volser = component.volumes.front();
    std::uint32_t free = 0;
    for (const channel::TrackRange tracks : catalog.free_tracks(volser)) free += tracks.count;
    return catalog_error(
        CatalogCode::no_space, "{} needs {} tracks on {}, {}", component.name,
        component.primary_tracks, volser,
        component.unique
            ? "outside VSAM space; the volume has not that many free"
            : fmt::format("where catalog {} has {} free; ask for less, or use DEFINE SPACE",
                          catalog.name(), free));
  }
  if (component.secondary_tracks == 0) {
    return catalog_error(CatalogCode::no_space,
                         "{} is full, and was defined without a secondary amount", component.name);
  }
  if (extents_left(cluster, component, last->volser) == 0) {
    return catalog_error(
        CatalogCode::too_many_extents,
        "{} has {} extents, the most that it may; define it with a larger secondary amount",
        component.name, component.extents.size());
  }
  return catalog_error(CatalogCode::no_space,
                       "{} is full, and none of its volumes has {} more tracks", component.name,
                       component.secondary_tracks);
}

}  // namespace

Result<> add_extents(CatalogAccess& access, Catalog& catalog, const Cluster& cluster,
                     Component& component, std::uint32_t key_range) {
  std::optional<Extent> last;
  for (const Extent& extent : component.extents) {
    if (extent.key_range == key_range) last = extent;
  }
  const std::uint64_t addressable = addressable_tracks(cluster, component);
  if (addressable == 0 || (!last && addressable < component.primary_tracks)) {
    return catalog_error(CatalogCode::four_gigabytes, "{} would pass {}", component.name,
                         cluster.extra_large ? "the most CIs that a component can have"
                                             : "4 GB; define it with EXTRALARGEDATASET");
  }
  const auto allocate = [&](const std::string& volser, std::uint32_t tracks) {
    const auto count = narrow<std::uint32_t>(std::min<std::uint64_t>(tracks, addressable));
    return allocate_on(access, catalog, cluster, component, {volser, {0, count}, key_range});
  };
  if (last && component.secondary_tracks > 0 &&
      TRY(allocate(last->volser, component.secondary_tracks)))
    return {};
  // Each key range starts on a volume of its own, while there are enough volumes.
  const std::size_t count = component.volumes.size();
  for (std::size_t turn = 0; turn < count; ++turn) {
    const std::string& volser =
        component.volumes[(std::min<std::size_t>(key_range, count - 1) + turn) % count];
    const bool used = std::ranges::any_of(component.extents, [&](const Extent& extent) {
      return extent.volser == volser && extent.key_range == key_range;
    });
    if (!used && TRY(allocate(volser, component.primary_tracks))) return {};
  }
  return why_no_space(catalog, cluster, component, last ? &*last : nullptr);
}

void reset_cluster(Cluster& cluster, bool keep_primary) {
  cluster.clear_contents();
  cluster.open_for_output = false;
  cluster.is_unfinished.reset();
  for (Component* component : cluster.components()) {
    // The primary space of key ranges lies in several places, so they keep all that they have.
    if (keep_primary && !cluster.key_ranges.empty()) continue;
    std::size_t kept = 0;
    for (std::uint32_t tracks = 0;
         keep_primary && tracks < component->primary_tracks && kept < component->extents.size();
         ++kept) {
      tracks += component->extents[kept].tracks.count;
    }
    component->extents.resize(kept);
  }
}

Result<> reset_sphere(Catalog& catalog, const std::string& name, bool keep_primary) {
  Cluster cluster = *catalog.find<Cluster>(name);
  for (const std::string& dependent : catalog.dependents(name)) {
    if (catalog.find<Cluster>(dependent) != nullptr) TRY(reset_sphere(catalog, dependent));
  }
  reset_cluster(cluster, keep_primary);
  return catalog.put(std::move(cluster));
}

}  // namespace vse::vsam
