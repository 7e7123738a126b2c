#include "access/vsam/catalog/store/catalog.h"

#include "access/vsam/catalog/store/catalog_file.h"
#include "access/vsam/catalog/store/unique_labels.h"

namespace vse::vsam {

Catalog::Catalog(RequestContext& context) : context_(context) {}
Catalog::~Catalog() = default;

Result<std::unique_ptr<Catalog>> Catalog::open(RequestContext& context, BufferPool& pool,
                                               const access::Volume& volume,
                                               std::uint32_t anchor_track,
                                               std::optional<Cluster> fresh) {
  std::unique_ptr<Catalog> catalog(new Catalog(context));
  const CatalogFile::Place place{volume, anchor_track};
  catalog->changed_ = fresh.has_value();
  if (!fresh) fresh = TRY(CatalogFile::read_anchor(*context.task, place));
  const auto extend = [self = catalog.get()](const Cluster&, Component& component, std::uint32_t) {
    return self->extend_self(component);
  };
  catalog->file_ = TRY(CatalogFile::open(context, pool, place, *std::move(fresh), extend));
  TRY(catalog->file_->for_each([&](Entry entry) { catalog->remember(std::move(entry)); }));
  return catalog;
}

const Cluster& Catalog::self() const { return file_->cluster().cluster(); }
const access::Volume& Catalog::volume() const { return file_->place().volume; }
std::uint32_t Catalog::anchor_track() const { return file_->place().anchor_track; }

void Catalog::set_header(EntryHeader header) {
  file_->cluster().cluster().header = std::move(header);
  changed_ = true;
}

const Cluster* Catalog::owner_of_component(std::string_view name) const {
  const auto found = component_owners_.find(name);
  return found == component_owners_.end() ? nullptr : find<Cluster>(found->second);
}

bool Catalog::uses_name(std::string_view name) const {
  return name == self().name() || all<Cluster>().contains(name) || all<Path>().contains(name) ||
         all<NonVsam>().contains(name) || all<CatalogLink>().contains(name) ||
         component_owners_.contains(name);
}

std::vector<std::string> Catalog::names_starting(const std::string& prefix) const {
  std::vector<std::string> names;
  const auto add_from = [&](const auto& table) {
    for (auto next = table.lower_bound(prefix);
         next != table.end() && next->first.starts_with(prefix); ++next)
      names.push_back(next->first);
  };
  add_from(all<Cluster>());
  add_from(all<Path>());
  add_from(all<NonVsam>());
  add_from(all<CatalogLink>());
  add_from(component_owners_);
  return names;
}

std::optional<EntryType> Catalog::type_of(std::string_view name) const {
  if (const auto* cluster = find<Cluster>(name))
    return cluster->relation ? EntryType::alternate_index : EntryType::cluster;
  if (const Cluster* owner = owner_of_component(name))
    return owner->data.name == name ? EntryType::data : EntryType::index;
  if (all<Path>().contains(name)) return EntryType::path;
  if (all<NonVsam>().contains(name)) return EntryType::non_vsam;
  if (all<CatalogLink>().contains(name)) return EntryType::user_catalog;
  return std::nullopt;
}

const EntryHeader* Catalog::header_of(std::string_view name) const {
  if (const auto* cluster = find<Cluster>(name)) return &cluster->header;
  if (const Cluster* owner = owner_of_component(name)) return &owner->header;
  if (const auto* path = find<Path>(name)) return &path->header;
  if (const auto* other = find<NonVsam>(name)) return &other->header;
  if (const auto* link = find<CatalogLink>(name)) return &link->header;
  return nullptr;
}

std::vector<std::string> Catalog::dependents(std::string_view name) const {
  std::vector<std::string> names;
  for (auto next = dependencies_.lower_bound({std::string(name), {}});
       next != dependencies_.end() && next->first == name; ++next) {
    names.push_back(next->second);
  }
  return names;
}

std::string Catalog::base_of(std::string name) const {
  if (const Cluster* owner = owner_of_component(name)) name = owner->name();
  if (const auto* path = find<Path>(name)) name = path->target;
  const auto* cluster = find<Cluster>(name);
  return cluster != nullptr && cluster->relation ? cluster->relation->base : name;
}

FreeSpace& Catalog::free_space(const std::string& volser) {
  changed_ = true;
  return free_space_[volser];
}

std::vector<channel::TrackRange> Catalog::free_tracks(const std::string& volser) const {
  const auto found = free_space_.find(volser);
  return found == free_space_.end() ? std::vector<channel::TrackRange>{} : found->second.ranges();
}

void Catalog::take_space_of(const Cluster& cluster) {
  for (const Component* component : cluster.components()) {
    for (const Extent& extent : component->extents)
      free_space_[extent.volser].remove(extent.tracks);
  }
}

void Catalog::rebuild_free_space(const std::string& volser) {
  FreeSpace& free = free_space_[volser] = {};
  if (const auto* owned = find<OwnedVolume>(volser)) {
    for (const DataSpace& space : owned->spaces) {
      for (const channel::TrackRange tracks : space.extents) free.add(tracks);
    }
  }
  if (volser == volume().volser) free.remove({anchor_track(), 1});
  take_space_of(self());
  for (const auto& [name, cluster] : all<Cluster>()) take_space_of(cluster);
}

void Catalog::remember(Entry entry) {
  const std::string name = name_of(entry);
  if (const std::string target = target_of(entry); !target.empty())
    dependencies_.insert({target, name});
  if (const auto* cluster = std::get_if<Cluster>(&entry)) {
    take_space_of(*cluster);
    for (const Component* component : cluster->components())
      component_owners_[component->name] = name;
  }
  const bool is_volume = std::holds_alternative<OwnedVolume>(entry);
  std::visit([&]<class T>(T& value) { std::get<Table<T>>(tables_)[name] = std::move(value); },
             entry);
  if (is_volume) rebuild_free_space(name);
}

void Catalog::forget(const Entry& entry) {
  const std::string& name = name_of(entry);
  dependencies_.erase({target_of(entry), name});
  if (const auto* cluster = std::get_if<Cluster>(&entry)) {
    for (const Component* component : cluster->components()) {
      component_owners_.erase(component->name);
      if (component->unique) continue;
      for (const Extent& extent : component->extents) free_space_[extent.volser].add(extent.tracks);
    }
  }
  std::visit([&]<class T>(const T&) { std::get<Table<T>>(tables_).erase(name); }, entry);
  if (std::holds_alternative<OwnedVolume>(entry)) rebuild_free_space(name);
}

Result<> Catalog::put(Entry entry) {
  changed_ = true;
  const std::string name = name_of(entry);
  const std::optional<Entry> old = std::visit(
      [&]<class T>(const T&) {
        return find<T>(name) != nullptr ? std::optional<Entry>(*find<T>(name)) : std::nullopt;
      },
      entry);
  TRY(update_unique_labels(*context_.task, old ? std::get_if<Cluster>(&*old) : nullptr,
                           std::get_if<Cluster>(&entry)));
  if (old) forget(*old);
  // The catalog may have to extend itself to store the entry, so the entry's space is taken first.
  remember(entry);
  return file_->store(entry, name, !old);
}

Result<> Catalog::erase(
    Entry entry) {  // NOLINT(performance-unnecessary-value-param): outlives the original
  changed_ = true;
  TRY(update_unique_labels(*context_.task, std::get_if<Cluster>(&entry), nullptr));
  forget(entry);
  return file_->erase(entry.index(), name_of(entry));
}

// Takes less than the secondary amount if that is all there is.
Result<> Catalog::extend_self(Component& component) {
  const std::uint32_t unit = component.geometry.tracks_per_ca;
  FreeSpace& free = free_space(volume().volser);
  for (std::uint32_t cas = component.secondary_tracks / unit;
       cas > 0 && component.extents.size() < restricted_extents_max; cas /= 2) {
    for (const channel::TrackRange tracks : free.choose(cas * unit, unit, 1, 1)) {
      free.remove(tracks);
      component.extents.push_back({volume().volser, tracks});
      return {};
    }
  }
  return catalog_error(CatalogCode::catalog_full,
                       "catalog {} is full; it grows on {} only, to {} extents", name(),
                       volume().volser, restricted_extents_max);
}

Result<> Catalog::write() { return file_->write(); }

void Catalog::committed() {
  file_->committed();
  changed_ = false;
}

}  // namespace vse::vsam
