#include "access/vsam/catalog/store/catalogs.h"

#include <exception>

#include "access/vsam/exit/exit.h"
#include "access/vtoc/vtoc.h"

namespace vse::vsam {
namespace {

constexpr std::size_t catalog_pool_bytes = 4 << 20;

// A catalog stays in memory, so no read would notice that its volume has changed.
Result<Catalog*> if_unchanged(access::Task& task, Catalog& catalog) {
  TRY(access::check_unchanged(task, catalog.volume()));
  return &catalog;
}

}  // namespace

Catalogs::Catalogs() : pool_(catalog_pool_bytes) {}
Catalogs::~Catalogs() = default;

CatalogAccess::CatalogAccess(Catalogs& catalogs, access::Task& task)
    : catalogs_(catalogs),
      task_(task),
      lock_(catalogs.context_.latch),
      shield_(task),
      group_(task.storage_control) {
  catalogs.context_.begin(task);
}

// What was changed in memory but not committed is read again at its next use. After an exception,
// that may be any catalog.
CatalogAccess::~CatalogAccess() {
  const bool has_thrown = std::uncaught_exceptions() > 0;
  if (catalogs_.master_ && (has_thrown || catalogs_.master_->changed())) catalogs_.master_.reset();
  std::erase_if(catalogs_.user_catalogs_,
                [&](const auto& named) { return has_thrown || named.second->changed(); });
}

Result<std::unique_ptr<Catalog>> CatalogAccess::read_from(const access::Volume& volume,
                                                          std::string_view label_prefix) {
  const std::vector<access::FileLabel> labels = TRY(access::Vtoc::open(task_, volume)).files();
  for (const access::FileLabel& label : labels) {
    if (!label.file_id.starts_with(label_prefix) || label.extents.empty()) continue;
    return Catalog::open(catalogs_.context_, catalogs_.pool_, volume,
                         label.extents.front().tracks.first);
  }
  return nullptr;
}

Result<Catalog*> CatalogAccess::master() {
  if (catalogs_.master_) return if_unchanged(task_, *catalogs_.master_);
  std::optional<Error> damage;
  const std::vector<access::Volume> volumes = TRY(access::online_volumes(task_, &damage));
  for (const access::Volume& volume : volumes) {
    // A volume without a VTOC, or with a catalog of IBM's, is no obstacle.
    if (const auto vtoc = access::Vtoc::open(task_, volume); !vtoc) {
      if (!vtoc.error().condition.is(access::VtocCondition::missing)) damage = vtoc.error();
      continue;
    }
    auto found = read_from(volume, master_catalog_label);
    if (!found && found.error().fault == Fault::unsupported && &volume != &volumes.front())
      continue;
    catalogs_.master_ = TRY(std::move(found));
    if (catalogs_.master_) return catalogs_.master_.get();
  }
  if (damage) {
    return fail(damage->fault, "no master catalog was found, and one volume cannot be read: {}",
                damage->detail);
  }
  return catalog_error(
      CatalogCode::cannot_open,
      "no online volume has a master catalog; define one with DEFINE MASTERCATALOG");
}

Result<Catalog*> CatalogAccess::open(std::string_view name) {
  Catalog* master_catalog = TRY(master());
  if (name.empty() || name == master_catalog->name()) return master_catalog;
  const auto* link = master_catalog->find<CatalogLink>(name);
  if (link == nullptr) {
    return catalog_error(
        CatalogCode::cannot_open,
        "catalog {} is not known to the master catalog; DEFINE USERCATALOG makes one, "
        "and IMPORT CONNECT connects one",
        name);
  }
  if (const auto found = catalogs_.user_catalogs_.find(name);
      found != catalogs_.user_catalogs_.end())
    return if_unchanged(task_, *found->second);
  const auto volume = access::find_volume(task_, link->volser);
  if (!volume && volume.error().fault == Fault::damaged) return volume.error();
  if (!volume)
    return catalog_error(CatalogCode::cannot_open, "catalog {} cannot be opened: {}", name,
                         volume.error().detail);
  if (task_.storage_control.snapshot_source(volume->volser)) {
    return catalog_error(CatalogCode::cannot_open,
                         "catalog {} is on a snapshot, which only BACKUP with SYNONYMLIST reads",
                         name);
  }
  auto catalog = TRY(read_from(*volume, user_catalog_label));
  if (!catalog || catalog->name() != name) {
    return catalog_error(CatalogCode::cannot_open, "catalog {} is not on volume {}", name,
                         link->volser);
  }
  return (catalogs_.user_catalogs_[link->header.name] = std::move(catalog)).get();
}

Result<std::vector<std::string>> CatalogAccess::names() {
  const Catalog* master_catalog = TRY(master());
  std::vector<std::string> all{master_catalog->name()};
  for (const auto& [name, link] : master_catalog->all<CatalogLink>()) all.push_back(name);
  return all;
}

Result<Catalog*> CatalogAccess::create(const access::Volume& volume, std::uint32_t anchor_track,
                                       Cluster self, bool is_master) {
  auto catalog = TRY(
      Catalog::open(catalogs_.context_, catalogs_.pool_, volume, anchor_track, std::move(self)));
  auto& place = is_master ? catalogs_.master_ : catalogs_.user_catalogs_[catalog->name()];
  return (place = std::move(catalog)).get();
}

Result<Catalog*> CatalogAccess::adopt(const access::Volume& volume) {
  for (const std::string_view prefix : {user_catalog_label, master_catalog_label}) {
    catalogs_.master_ = TRY(read_from(volume, prefix));
    if (catalogs_.master_) return catalogs_.master_.get();
  }
  return catalog_error(CatalogCode::cannot_open, "volume {} has no catalog", volume.volser);
}

void CatalogAccess::unload(const std::string& name) {
  catalogs_.user_catalogs_.erase(name);
  if (catalogs_.master_ && catalogs_.master_->name() == name) catalogs_.master_.reset();
}

Result<> CatalogAccess::require_closed(const Catalog& catalog, const std::string& name) {
  const std::pair wanted{catalog.name(), catalog.base_of(name)};
  const std::lock_guard lock(catalogs_.in_use_mutex_);
  const auto found = catalogs_.in_use_.lower_bound(wanted);
  if (found == catalogs_.in_use_.end() ||
      (name.empty() ? found->first != wanted.first : *found != wanted))
    return {};
  return catalog_error(CatalogCode::in_use, "{} is open; try again when it is closed",
                       found->second);
}

std::vector<Catalog*> CatalogAccess::loaded() const {
  std::vector<Catalog*> all;
  if (catalogs_.master_) all.push_back(catalogs_.master_.get());
  for (const auto& [name, catalog] : catalogs_.user_catalogs_) all.push_back(catalog.get());
  return all;
}

void CatalogAccess::note_emptied(const Catalog& catalog, const Cluster& cluster) {
  if (catalogs_.exits == nullptr || !catalogs_.exits->covers(catalog.name(), cluster)) return;
  for_exits_.emplace_back([this, name = catalog.name(), cluster] {
    return catalogs_.exits->emptied(task_, name, cluster);
  });
}

void CatalogAccess::note_renamed(const Catalog& catalog, const Cluster& cluster,
                                 const std::string& new_name) {
  if (catalogs_.exits == nullptr || !catalogs_.exits->covers(catalog.name(), cluster)) return;
  for_exits_.emplace_back([this, name = catalog.name(), cluster, new_name] {
    return catalogs_.exits->renamed(task_, name, cluster, new_name);
  });
}

Result<> CatalogAccess::commit() {
  for (const auto& tell : std::exchange(for_exits_, {})) TRY(tell());
  std::vector<Catalog*> changed = loaded();
  std::erase_if(changed, [](const Catalog* catalog) { return !catalog->changed(); });
  for (Catalog* catalog : changed) TRY(catalog->write());
  TRY(group_.commit());
  for (Catalog* catalog : changed) catalog->committed();
  return {};
}

SphereInUse::SphereInUse(CatalogAccess& access, const Catalog& catalog, const std::string& base)
    : catalogs_(access.catalogs_), names_(catalog.name(), base) {
  const std::lock_guard lock(catalogs_.in_use_mutex_);
  catalogs_.in_use_.insert(names_);
}

SphereInUse::~SphereInUse() {
  const std::lock_guard lock(catalogs_.in_use_mutex_);
  catalogs_.in_use_.erase(catalogs_.in_use_.find(names_));
}

}  // namespace vse::vsam
