#include "access/vsam/open/sphere.h"

#include "access/vsam/catalog/manage/allocation.h"
#include "base/memory_reserve.h"

namespace vse::vsam {

Sphere::Sphere(Catalogs& catalogs, std::string catalog, std::shared_ptr<BufferPool> pool,
               WaitGraph& waits)
    : catalogs_(catalogs),
      catalog_(std::move(catalog)),
      pool_(std::move(pool)),

      control_(context_, waits) {}

const Sphere::Member* Sphere::find(std::string_view name) const {
  for (const Member& member : members_) {
    if (member.open->cluster().name() == name) return &member;
  }
  return nullptr;
}

const ClusterUse* Sphere::conflict(const Cluster& cluster, const ClusterUse& use) const {
  const Member* member = find(cluster.name());
  if (member == nullptr) return nullptr;
  for (const ClusterUse& other : member->uses) {
    if (use.name_sharing && other.name_sharing && use.task == other.task) {
      // The first OPEN decides whether the shared control blocks can write.
      if (use.output && !member->has_writer()) return &other;
      continue;
    }
    const std::uint32_t share = use.exclusive || other.exclusive ? 1 : cluster.share_region;
    if ((share == 1 && (use.output || other.output)) || (share == 2 && use.output && other.output))
      return &other;
  }
  return nullptr;
}

Result<OpenCluster*> Sphere::join(const Cluster& cluster, const ClusterUse& use) {
  if (failure_) return *failure_;
  auto* member = const_cast<Member*>(find(cluster.name()));
  if (member == nullptr) {
    auto opened = TRY(
        OpenCluster::open(context_, *pool_, cluster,
                          [this](const Cluster& own, Component& component, std::uint32_t range) {
                            return extend(own, component, range);
                          }));
    member = &members_.emplace_back(Member{std::move(opened)});
  }
  member->uses.push_back(use);
  return member->open.get();
}

Result<> Sphere::leave(const void* acb, bool commits, access::StepEnd end) {
  control_.release(acb);
  bool must_commit = false;
  Result<> settled;
  Result<> unchanged;
  for (Member& member : members_) {
    const auto use = std::ranges::find(member.uses, acb, &ClusterUse::acb);
    if (use == member.uses.end()) continue;
    const bool wrote = use->output;
    const bool filled = use->fills_sam_esds;
    member.uses.erase(use);
    member.has_failed_writer |= filled && commits && end == access::StepEnd::abnormal;
    if (filled && commits) {
      member.open->cluster().is_unfinished =
          member.has_failed_writer || std::ranges::any_of(member.uses, &ClusterUse::fills_sam_esds);
    }
    if (commits && unchanged) unchanged = member.open->check_volumes();
    must_commit |= wrote || member.uses.empty();
    if (Exit* exit = member.open->exit()) {
      exit->release(acb);
      if (commits && !has_thrown_)
        settled = guard([&] { return exit->settle(member.has_writer()); });
    }
    if (!wrote || !commits) continue;
    member.open->cluster().open_for_output = member.has_writer();
    for (Component* component : member.open->cluster().components()) {
      component->statistics.closed_at_tod = context_.task->clock.now().tod();
    }
  }
  Result<> outcome = unchanged && must_commit && commits ? commit() : unchanged;
  // Uncommitted changes are dropped with their member, so the other members must fail too.
  if (!outcome) fail_permanently(outcome.error());
  std::erase_if(members_, [](const Member& member) { return member.uses.empty(); });
  if (members_.empty()) {
    failure_.reset();
    has_thrown_ = false;
  }
  return outcome ? settled : outcome;
}

// The new extents go into the catalog at once, but the rest of its entry stays as last committed.
Result<> Sphere::extend(const Cluster& cluster, Component& component, std::uint32_t key_range) {
  CatalogAccess access(catalogs_, *context_.task);
  Catalog* catalog = TRY(access.open(catalog_));
  Cluster stored = *catalog->find<Cluster>(cluster.name());
  Component& grown = &component == &cluster.data ? stored.data : *stored.index;
  Result<> outcome = add_extents(access, *catalog, stored, grown, key_range);
  if (outcome) outcome = catalog->put(stored);
  if (!outcome) {
    const auto code = outcome.error().condition.as<CatalogCode>();
    if (!code) return outcome;
    return refuse(
        code == CatalogCode::four_gigabytes ? Feedback::four_gigabytes : Feedback::cannot_extend,
        outcome.error().detail);
  }
  TRY(access.commit());
  component.extents.insert(component.extents.end(),
                           grown.extents.begin() + component.extents.size(), grown.extents.end());
  return {};
}

Result<> Sphere::commit() {
  if (failure_) return *failure_;
  return guard([&] { return write_and_commit(); });
}

Result<> Sphere::write_and_commit() {
  const access::CancelShield shield(*context_.task);
  for (const Member& member : members_) TRY(member.open->write_unsettled());
  CatalogAccess access(catalogs_, *context_.task);
  Catalog* catalog = TRY(access.open(catalog_));
  // Nothing can be open for output there, so only statistics are lost.
  if (catalog->volume().read_only) return {};
  for (const Member& member : members_) {
    TRY(member.open->write_settled());
    TRY(catalog->put(member.open->cluster()));
  }
  TRY(access.commit());
  for (const Member& member : members_) member.open->committed();
  return {};
}

// Changes to settled CAs pass through the journal, which holds a second copy of them meanwhile.
Result<> Sphere::commit_if_pool_full() {
  const std::size_t cap = pool_->bytes_max();
  const std::size_t all_changed = pool_->changed_bytes.load(std::memory_order_relaxed);

  std::size_t changed = 0;
  std::size_t settled = 0;
  for (const Member& member : members_) {
    changed += member.open->changed_bytes();
    settled += member.open->changed_settled_bytes();
  }
  const bool crowded = all_changed > cap / 4 * 3 && changed > cap / 16;
  if (settled > cap / 3 || (crowded && settled > changed / 2)) return commit();
  if (!crowded) return {};
  for (const Member& member : members_) TRY(member.open->write_unsettled());
  return {};
}

Result<> Sphere::make_room(bool is_crowded) {
  if (failure_) return *failure_;
  for (const Member& member : members_) TRY(member.open->trim());
  return is_crowded ? commit_if_pool_full() : Result<>{};
}

Error Sphere::fail_after_exception() {
  const MemoryShield shield;
  has_thrown_ = true;
  fail_permanently(error_from_exception());
  return *failure_;
}

void Sphere::fail_permanently(const Error& cause) {
  if (failure_) return;
  failure_ = fail(cause.fault, "{}; the file is as it was when last closed, and must be closed now",
                  cause.detail);
}

}  // namespace vse::vsam
