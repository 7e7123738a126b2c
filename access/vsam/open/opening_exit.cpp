#include "access/piocs/excp.h"
#include "access/vsam/open/index_catch_up.h"
#include "access/vsam/open/opening.h"
#include "access/vsam/open/vsam.h"

namespace vse::vsam {

// An exit may wait for a server or open files of its own, so it is made before any lock is taken.
Result<> Opening::prepare_exit() {
  Catalogs& catalogs = acb_.vsam_.catalogs();
  std::string catalog_name;
  Cluster base;
  {
    CatalogAccess access(catalogs, acb_.task_);
    const Catalog* catalog = TRY(access.open(file_.catalog));
    catalog_name = catalog->name();
    const auto* path = catalog->find<Path>(file_.name);
    const auto* named = catalog->find<Cluster>(path != nullptr ? path->target : file_.name);
    if (named != nullptr && named->relation && path != nullptr)
      named = catalog->find<Cluster>(named->relation->base);
    if (named == nullptr || !catalogs.exits->covers(catalog_name, *named)) return {};
    base = *named;
  }
  exit_ = TRY(catalogs.exits->open(acb_.task_, catalog_name, base));
  return {};
}

Result<> Opening::attach_exit() {
  Sphere& sphere = *acb_.sphere_;
  OpenCluster& base = *acb_.target_;
  const std::function<Result<>()> release_buffers = [&sphere]() -> Result<> {
    RequestContext& context = sphere.context();
    if (context.task->cancelled) return access::task_cancelled();
    ++context.request;
    return sphere.prepare(false);
  };
  ExitSite site{&sphere.context(), &base.cluster(), &base.own_records(), nullptr,
                nullptr,           release_buffers, options_.output};
  if (companion_) {
    OpenCluster* companion = TRY(sphere.join(*companion_, {&acb_, &acb_.task_, options_.output}));
    site.companion = &companion->cluster();
    site.companion_records = &companion->records();
  }
  if (base.exit() == nullptr) {
    TRY(exit_->attach(site));
    base.set_exit(std::move(exit_));
  }
  acb_.exit_ = base.exit();
  if (!base.is_owned_by_exit()) return {};
  for (const Cluster& index : upgrades_) {
    const Sphere::Member& member = *sphere.find(index.name());
    if (!index.relation->upgrade || member.uses.size() > 1) continue;
    sphere.context().note_change();
    TRY(catch_up(*member.open, base, release_buffers));
  }
  return {};
}

}  // namespace vse::vsam
