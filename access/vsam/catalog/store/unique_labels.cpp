#include "access/vsam/catalog/store/unique_labels.h"

#include <map>

namespace vse::vsam {
namespace {

// By volume, then by component.
using UniqueSpace = std::map<std::string, std::map<std::string, std::vector<channel::TrackRange>>>;

UniqueSpace unique_space_of(const Cluster* cluster) {
  UniqueSpace space;
  if (cluster == nullptr) return space;
  for (const Component* component : cluster->components()) {
    if (!component->unique) continue;
    for (const Extent& extent : component->extents)
      space[extent.volser][component->name].push_back(extent.tracks);
  }
  return space;
}

}  // namespace

access::FileLabel vsam_label(const access::Task& task, std::string file_id,
                             const std::string& volser,
                             const std::vector<channel::TrackRange>& extents) {
  access::FileLabel label{.file_id = std::move(file_id),
                          .file_serial = volser,
                          .created = task.clock.now().date(),
                          .expires = {1999, 366},
                          .organisation = access::Organisation::vsam,
                          .data_secured = true};
  for (const channel::TrackRange tracks : extents) {
    label.extents.push_back({tracks, 1, static_cast<std::uint8_t>(label.extents.size())});
  }
  return label;
}

Result<> update_unique_labels(access::Task& task, const Cluster* before, const Cluster* now) {
  UniqueSpace old_space = unique_space_of(before);
  UniqueSpace new_space = unique_space_of(now);
  for (const auto& [volser, components] : old_space) new_space.try_emplace(volser);
  for (const auto& [volser, components] : new_space) {
    if (components == old_space[volser]) continue;
    const access::Volume volume = TRY(access::find_volume(task, volser));
    access::Vtoc vtoc = TRY(access::Vtoc::open(task, volume));
    for (const auto& [name, extents] : old_space[volser]) vtoc.scratch(name);
    for (const auto& [name, extents] : components) {
      if (vtoc.find(name) != nullptr) {
        return catalog_error(CatalogCode::name_in_vtoc,
                             "the VTOC of {} has a file named {} already", volser, name);
      }
      TRY(vtoc.store(vsam_label(task, name, volser, extents)));
    }
    TRY(vtoc.commit());
  }
  return {};
}

}  // namespace vse::vsam
