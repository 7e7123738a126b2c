#include "access/vsam/catalog/manage/delete_entries.h"

#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "access/vsam/catalog/store/unique_labels.h"

namespace vse::vsam {
namespace {

Result<> check_expired(const CatalogAccess& access, const EntryHeader& header,
                       const Deletion& deletion) {
  if (deletion.purge || !header.expires.protects_on(access.task().clock.now().date())) return {};
  return catalog_error(CatalogCode::unexpired, "{} is kept until {}.{:03}; PURGE deletes it sooner",
                       header.name, header.expires.year, header.expires.day);
}

Result<> remove_with_dependents(CatalogAccess& access, Catalog& catalog, const std::string& name,
                                std::optional<bool> erase, std::vector<NamedEntry>& removed) {
  for (const std::string& dependent : catalog.dependents(name))
    TRY(remove_with_dependents(access, catalog, dependent, erase, removed));
  const EntryType type = *catalog.type_of(name);
  if (type == EntryType::path) TRY(catalog.erase(*catalog.find<Path>(name)));
  if (type == EntryType::non_vsam) TRY(catalog.erase(*catalog.find<NonVsam>(name)));
  if (const auto* stored = catalog.find<Cluster>(name)) {
    Cluster cluster = *stored;
    access.note_emptied(catalog, cluster);
    removed.push_back({EntryType::data, cluster.data.name});
    if (cluster.index) removed.push_back({EntryType::index, cluster.index->name});
    TRY(catalog.erase(cluster));
    if ((cluster.erase = erase.value_or(cluster.erase))) {
      name_as_work_entry(catalog, cluster);
      TRY(catalog.put(std::move(cluster)));
    }
  }
  removed.push_back({type, name});
  return {};
}

bool has_extent_in(const Cluster& cluster, const std::string& volser, const DataSpace* space) {
  return std::ranges::any_of(cluster.components(), [&](const Component* component) {
    return std::ranges::any_of(component->extents, [&](const Extent& extent) {
      const auto overlaps = [&](channel::TrackRange tracks) {
        return tracks.overlaps(extent.tracks);
      };
      return extent.volser == volser &&
             (space == nullptr || std::ranges::any_of(space->extents, overlaps));
    });
  });
}

Result<> scratch_spaces(access::Task& task, const std::string& volser,
                        const std::vector<DataSpace>& spaces) {
  if (spaces.empty()) return {};
  const auto volume = access::find_volume(task, volser);
  if (!volume) return catalog_error(CatalogCode::volume_not_online, "{}", volume.error().detail);
  access::Vtoc vtoc = TRY(access::Vtoc::open(task, *volume));
  for (const DataSpace& space : spaces) vtoc.scratch(space.label);
  return vtoc.commit();
}

Result<> delete_clusters_on(CatalogAccess& access, Catalog& catalog, const std::string& volser) {
  std::vector<std::string> names;
  for (const auto& [name, cluster] : catalog.all<Cluster>()) {
    if (has_extent_in(cluster, volser, nullptr)) names.push_back(name);
  }
  for (const std::string& name : names) {
    std::vector<NamedEntry> removed;
    TRY(access.require_closed(catalog, name));
    if (catalog.uses_name(name)) TRY(remove_with_dependents(access, catalog, name, false, removed));
  }
  return {};
}

// No component may keep as a candidate a volume that the catalog gives up.
Result<> drop_candidate(CatalogAccess& access, Catalog& catalog, const std::string& volser) {
  std::vector<Cluster> changed;
  for (auto [name, cluster] : catalog.all<Cluster>()) {
    std::size_t dropped = 0;
    for (Component* component : cluster.components()) {
      if (!component->unique && component->volumes.size() > 1)
        dropped += std::erase(component->volumes, volser);
    }
    if (dropped > 0) changed.push_back(std::move(cluster));
  }
  for (Cluster& cluster : changed) {
    TRY(access.require_closed(catalog, cluster.name()));
    TRY(catalog.put(std::move(cluster)));
  }
  return {};
}

std::optional<std::string> any_content(const Catalog& catalog) {
  for (const auto& [name, cluster] : catalog.all<Cluster>()) {
    if (!name.starts_with("DEFAULT.MODEL.") && !is_work_entry(name)) return name;
  }
  if (!catalog.all<NonVsam>().empty()) return catalog.all<NonVsam>().begin()->first;
  return std::nullopt;
}

}  // namespace

Result<> check_deletable(CatalogAccess& access, const Catalog& catalog, const std::string& name,
                         const Deletion& deletion) {
  const EntryHeader& header = *catalog.header_of(name);
  TRY(check_password(header, PasswordLevel::master, deletion.password, &catalog.self().header));
  TRY(check_expired(access, header, deletion));
  return access.require_closed(catalog, name);
}

Result<std::vector<NamedEntry>> delete_entry(CatalogAccess& access, Catalog& catalog,
                                             const std::string& name, const Deletion& deletion) {
  TRY(check_deletable(access, catalog, name, deletion));
  std::vector<NamedEntry> removed;
  TRY(remove_with_dependents(access, catalog, name, deletion.erase, removed));
  return removed;
}

Result<bool> delete_space(CatalogAccess& access, Catalog& catalog, const std::string& volser,
                          bool force) {
  if (catalog.find<OwnedVolume>(volser) == nullptr) {
    return catalog_error(CatalogCode::not_found, "catalog {} has no space on volume {}",
                         catalog.name(), volser);
  }
  if (force && volser == catalog.volume().volser) {
    return catalog_error(CatalogCode::not_empty,
                         "FORCE cannot clear {}, because catalog {} itself is there", volser,
                         catalog.name());
  }
  if (force) TRY(delete_clusters_on(access, catalog, volser));
  OwnedVolume owned = *catalog.find<OwnedVolume>(volser);
  std::vector<DataSpace> empty;
  std::erase_if(owned.spaces, [&](const DataSpace& space) {
    const auto lies_there = [&](const auto& named) {
      return has_extent_in(named.second, volser, &space);
    };
    if (has_extent_in(catalog.self(), volser, &space) ||
        std::ranges::any_of(catalog.all<Cluster>(), lies_there))
      return false;
    empty.push_back(space);
    return true;
  });
  if (empty.empty() && !owned.spaces.empty()) {
    return catalog_error(CatalogCode::not_empty,
                         "no data space on {} is empty; FORCE deletes its clusters too", volser);
  }
  TRY(scratch_spaces(access.task(), volser, empty));
  const bool gives_up = owned.spaces.empty();
  if (gives_up) TRY(drop_candidate(access, catalog, volser));
  TRY(gives_up ? catalog.erase(owned) : catalog.put(owned));
  return gives_up;
}

Result<> delete_catalog(CatalogAccess& access, Catalog& catalog, const Deletion& deletion,
                        bool force) {
  const std::string name = catalog.name();
  TRY(check_password(catalog.self().header, PasswordLevel::master, deletion.password));
  TRY(check_expired(access, catalog.self().header, deletion));
  TRY(access.require_closed(catalog, {}));
  if (!catalog.all<CatalogLink>().empty()) {
    return catalog_error(CatalogCode::not_empty, "user catalog {} is still connected to {}",
                         catalog.all<CatalogLink>().begin()->first, name);
  }
  if (const auto content = any_content(catalog); content && !force) {
    return catalog_error(CatalogCode::not_empty,
                         "catalog {} still holds {}; FORCE deletes it with all its entries", name,
                         *content);
  }
  for (const auto& [cluster_name, cluster] : catalog.all<Cluster>())
    TRY(update_unique_labels(access.task(), &cluster, nullptr));
  for (const auto& [volser, owned] : catalog.all<OwnedVolume>())
    TRY(scratch_spaces(access.task(), volser, owned.spaces));
  if (TRY(access.open({})) != &catalog) return disconnect_catalog(access, name);
  access.unload(name);
  return {};
}

Result<> disconnect_catalog(CatalogAccess& access, const std::string& name) {
  Catalog* master = TRY(access.open({}));
  const auto* link = master->find<CatalogLink>(name);
  if (link == nullptr) {
    return catalog_error(CatalogCode::not_found, "no user catalog {} is connected to {}", name,
                         master->name());
  }
  if (const auto opened = access.open(name)) TRY(access.require_closed(**opened, {}));
  access.unload(name);
  return master->erase(*link);
}

}  // namespace vse::vsam
