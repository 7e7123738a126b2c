#include "access/vsam/catalog/manage/catalog_check.h"

#include "access/vtoc/vtoc.h"

namespace vse::vsam {
namespace {

class CatalogCheck {
 public:
  CatalogCheck(CatalogAccess& access, const Catalog& catalog)
      : access_(access), catalog_(catalog) {}

  std::vector<std::string> run() && {
    for (const auto& [volser, owned] : catalog_.all<OwnedVolume>()) {
      for (const DataSpace& space : owned.spaces)
        expected_[volser].labels.emplace_back(space.label, space.extents);
    }
    expected_[catalog_.volume().volser].uses.push_back(
        {{catalog_.anchor_track(), 1}, catalog_.name()});
    check_cluster(catalog_.self());
    for (const auto& [name, cluster] : catalog_.all<Cluster>()) check_cluster(cluster);
    for (const auto& [name, path] : catalog_.all<Path>()) {
      if (catalog_.find<Cluster>(path.target) == nullptr)
        fault("path {} leads to {}, which is not in the catalog", name, path.target);
    }
    for (auto& [volser, expected] : expected_) {
      check_overlaps(volser, expected.uses);
      if (const auto checked = check_vtoc(volser, expected); !checked)
        fault("volume {} cannot be checked: {}", volser, checked.error().detail);
    }
    return std::move(faults_);
  }

 private:
  struct Use {
    channel::TrackRange tracks;
    std::string owner;
  };
  struct Expected {
    std::vector<std::pair<std::string, std::vector<channel::TrackRange>>> labels;
    std::vector<Use> uses;
  };

  template <class... Args>
  void fault(fmt::format_string<Args...> format, Args&&... args) {
    faults_.push_back(fmt::format(format, std::forward<Args>(args)...));
  }

  bool is_in_data_space(const Extent& extent) const {
    FreeSpace outside;
    outside.add(extent.tracks);
    if (const auto* owned = catalog_.find<OwnedVolume>(extent.volser)) {
      for (const DataSpace& space : owned->spaces) {
        for (const channel::TrackRange tracks : space.extents) outside.remove(tracks);
      }
    }
    return outside.ranges().empty();
  }

  void check_cluster(const Cluster& cluster) {
    if (cluster.relation && catalog_.find<Cluster>(cluster.relation->base) == nullptr &&
        !cluster.name().starts_with("DEFAULT.MODEL.")) {
      fault("alternate index {} is over {}, which is not in the catalog", cluster.name(),
            cluster.relation->base);
    }
    for (const Component* component : cluster.components()) {
      if (&cluster != &catalog_.self() && catalog_.owner_of_component(component->name) != &cluster)
        fault("two clusters have a component named {}", component->name);
      if (component->high_used_rba() > component->high_allocated_rba())
        fault("{} is said to use more space than it has", component->name);
      std::map<std::string, std::vector<channel::TrackRange>> own_space;
      for (const Extent& extent : component->extents) {
        expected_[extent.volser].uses.push_back({extent.tracks, component->name});
        if (component->unique) {
          own_space[extent.volser].push_back(extent.tracks);
        } else if (!is_in_data_space(extent)) {
          fault("{} has tracks from {} of {}, outside the catalog's data spaces", component->name,
                extent.tracks.first, extent.volser);
        }
      }
      for (auto& [volser, extents] : own_space)
        expected_[volser].labels.emplace_back(component->name, std::move(extents));
    }
  }

  void check_overlaps(const std::string& volser, std::vector<Use>& uses) {
    std::ranges::stable_sort(uses, {}, [](const Use& use) { return use.tracks.first; });
    const Use* furthest = nullptr;
    for (const Use& use : uses) {
      if (furthest != nullptr && use.tracks.overlaps(furthest->tracks))
        fault("{} and {} both have track {} of {}", furthest->owner, use.owner, use.tracks.first,
              volser);
      if (furthest == nullptr || use.tracks.end() > furthest->tracks.end()) furthest = &use;
    }
  }

  Result<> check_vtoc(const std::string& volser, const Expected& expected) {
    const access::Volume volume = TRY(access::find_volume(access_.task(), volser));
    const access::Vtoc vtoc = TRY(access::Vtoc::open(access_.task(), volume));
    for (const std::string& damage : vtoc.damage()) fault("the VTOC of {}: {}", volser, damage);
    const std::vector<access::FileLabel> files = vtoc.files();
    for (const auto& [name, extents] : expected.labels) {
      const access::FileLabel* label = vtoc.find(name);
      if (label == nullptr) {
        fault("the VTOC of {} has no label for {}", volser, name);
      } else if (!std::ranges::equal(label->extents, extents, {}, &access::FileExtent::tracks)) {
        fault("the VTOC of {} and the catalog give {} different extents", volser, name);
      }
      for (const access::FileLabel& other : files) {
        if (other.file_id != name && overlaps(other, extents))
          fault("file {} on {} lies on tracks of {}", other.file_id, volser, name);
      }
    }
    return {};
  }

  static bool overlaps(const access::FileLabel& file,
                       const std::vector<channel::TrackRange>& extents) {
    for (const access::FileExtent& extent : file.extents) {
      for (const channel::TrackRange tracks : extents) {
        if (tracks.overlaps(extent.tracks)) return true;
      }
    }
    return false;
  }

  CatalogAccess& access_;
  const Catalog& catalog_;
  std::map<std::string, Expected> expected_;
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> check_catalog(CatalogAccess& access, const Catalog& catalog) {
  return CatalogCheck(access, catalog).run();
}

}  // namespace vse::vsam
