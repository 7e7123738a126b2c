#include "access/vsam/open/opening.h"

#include "access/labels/open_observer.h"
#include "access/vsam/catalog/manage/allocation.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/views/sam_records.h"
#include "access/vsam/views/upgrade_set.h"

namespace vse::vsam {

Result<> Opening::run() {
  std::string catalog_name;
  const auto attempt = [&]() -> Result<> {
    if (acb_.vsam_.catalogs().exits != nullptr) TRY(prepare_exit());

    TRY(enter_sphere());
    const std::lock_guard latch(acb_.sphere_->context().latch);
    acb_.sphere_->context().begin(acb_.task_);
    {
      CatalogAccess access(acb_.vsam_.catalogs(), acb_.task_);
      Catalog* catalog = TRY(access.open(file_.catalog));
      catalog_name = catalog->name();
      if (!catalog->uses_name(file_.name) || catalog->base_of(file_.name) != base_name_)
        return not_found(access, *catalog);
      TRY(read_entries(*catalog));
      TRY(check_state(*catalog));
      if (TRY(reset_if_asked(*catalog))) {
        access.note_emptied(*catalog, target_);
        TRY(access.commit());
        TRY(read_entries(*catalog));
        is_empty_ = true;
      }
      choose_upgrade_set(*catalog);
    }
    return acb_.sphere_->guard([&]() -> Result<> {
      TRY(join_sphere());
      if (exit_) TRY(attach_exit());
      return mark_open();
    });
  };
  auto outcome = attempt();
  if (outcome)
    access::report_opened(
        acb_.task_, {.file_id = target_.name(), .place = catalog_name, .writes = options_.output});
  if (outcome || outcome.error().condition.as<OpenCode>() ||
      outcome.error().fault == Fault::cancelled)
    return outcome;
  const auto code = outcome.error().condition.as<CatalogCode>();
  return open_error(code == CatalogCode::cannot_open      ? OpenCode::no_catalog
                    : code == CatalogCode::wrong_password ? OpenCode::wrong_password
                                                          : OpenCode::io_error,
                    file_, outcome.error().detail, outcome.error().fault);
}

Error Opening::not_found(CatalogAccess& access, const Catalog& catalog) const {
  std::string hint;
  if (const Cluster* owner = catalog.owner_of_component(file_.name))
    hint = fmt::format("; it is a component of {}, so open that", owner->name());
  if (file_.name == catalog.name()) hint = "; it is the catalog itself";
  if (const auto other =
          hint.empty() ? other_catalog_with(access, catalog, file_.name) : std::nullopt)
    hint = fmt::format("; catalog {} has it, so name that with CAT= or IJSYSUC", *other);
  return refused(OpenCode::not_in_catalog, fmt::format("{} is no cluster or path in catalog {}{}",
                                                       file_.name, catalog.name(), hint));
}

Result<> Opening::enter_sphere() {
  Vsam& vsam = acb_.vsam_;
  CatalogAccess access(vsam.catalogs(), acb_.task_);
  const Catalog* catalog = TRY(access.open(file_.catalog));
  base_name_ = catalog->base_of(file_.name);
  if (catalog->find<Cluster>(base_name_) == nullptr ||
      catalog->owner_of_component(file_.name) != nullptr)
    return not_found(access, *catalog);
  acb_.in_use_.push_back(std::make_unique<SphereInUse>(access, *catalog, base_name_));
  if (const std::string companion = exit_ ? exit_->companion() : ""; !companion.empty())
    acb_.in_use_.push_back(std::make_unique<SphereInUse>(access, *catalog, companion));
  const Exits* exits = vsam.catalogs().exits;
  const std::string principal =
      exits != nullptr ? exits->principal_of(catalog->name(), base_name_) : base_name_;
  const std::lock_guard spheres_lock(vsam.spheres_mutex_);
  std::weak_ptr<Sphere>& shared = vsam.spheres_[{catalog->name(), principal}];
  acb_.sphere_ = shared.lock();
  if (acb_.sphere_) return {};
  shared = acb_.sphere_ = std::make_shared<Sphere>(
      vsam.catalogs(), catalog->name(), options_.pool ? options_.pool : vsam.pool_, vsam.waits_);
  return {};
}

// An open cluster's description is newer than its catalog entry.
Cluster Opening::current(const Cluster& stored) const {
  const Sphere::Member* member = acb_.sphere_->find(stored.name());
  return member != nullptr ? member->open->cluster() : stored;
}

Result<> Opening::read_entries(const Catalog& catalog) {
  if (const auto* path = catalog.find<Path>(file_.name)) path_ = *path;
  target_ = current(*catalog.find<Cluster>(path_ ? path_->target : file_.name));
  if (path_ && target_.relation)
    ordering_ = std::exchange(target_, current(*catalog.find<Cluster>(base_name_)));
  is_empty_ = exit_ && exit_->owns_records() ? exit_->is_empty() : target_.is_empty();
  if (const std::string name = exit_ ? exit_->companion() : ""; !name.empty()) {
    const auto* companion = catalog.find<Cluster>(name);
    if (companion == nullptr) return refused(OpenCode::not_in_catalog, name + " is gone");
    companion_ = current(*companion);
  }
  if (options_.password_checked) return {};
  return check_password(path_ ? path_->header : target_.header,
                        options_.output ? PasswordLevel::update : PasswordLevel::read,
                        options_.password, &catalog.self().header);
}

ClusterUse Opening::use() const {
  const bool loads = options_.output && options_.load_mode && is_empty_;
  return {&acb_,
          &acb_.task_,
          options_.output,
          options_.exclusive || (loads && !options_.name_sharing),
          options_.name_sharing,
          options_.output && !options_.updates_only && target_.is_sam_esds()};
}

Result<> Opening::check_sharing(const Cluster& cluster, const ClusterUse& wanted) const {
  const ClusterUse* other = acb_.sphere_->conflict(cluster, wanted);
  if (other == nullptr) return {};
  return refused(OpenCode::not_available,
                 fmt::format("{} is open for {} in partition {}, and {}", cluster.name(),
                             other->output ? "output" : "input", other->task->partition,
                             wanted.exclusive || other->exclusive
                                 ? "a load or utility needs it alone"
                                 : fmt::format("has SHAREOPTIONS({})", cluster.share_region)));
}

Result<> Opening::check_state(const Catalog& catalog) const {
  TRY(check_sharing(target_, use()));
  TRY(check_finished());
  if (target_.exit_token == owned_token && !(exit_ && exit_->owns_records())) {
    return refused(OpenCode::conflicting_options,
                   fmt::format("the records of {} are in a table, and no rule with owner: "
                               "redirector covers it; put the rule back, "
                               "or DELETE and DEFINE the cluster",
                               target_.name()));
  }
  if (target_.no_allocation && !target_.reusable) {
    return refused(
        OpenCode::conflicting_options,
        fmt::format("{} is only a model: it was defined with NOALLOCATION", target_.name()));
  }
  if (options_.output && (target_.inhibit_update || catalog.volume().read_only)) {
    return refused(OpenCode::conflicting_options,
                   fmt::format("{} is read-only: {}", target_.name(),
                               target_.inhibit_update ? "ALTER it with UNINHIBIT"
                                                      : "its catalog's volume is"));
  }
  // An index that is filled while its base changes would miss those changes.
  if (const Sphere::Member* base = acb_.sphere_->find(base_name_);
      options_.output && target_.relation && base != nullptr && base->has_writer()) {
    return refused(OpenCode::not_available,
                   fmt::format("its base cluster {} is open for output", base_name_));
  }
  const bool builds = options_.build_indexes && is_empty_;
  if (ordering_ && ordering_->is_empty() && !builds && !(options_.allow_empty && is_empty_)) {
    return refused(
        OpenCode::empty_path,
        fmt::format("the alternate index {} is empty; build it with BLDINDEX", ordering_->name()));
  }
  if (!options_.output && is_empty_ && !options_.allow_empty) {
    return refused(OpenCode::empty_input,
                   fmt::format("{} is empty, so it opens for output only", target_.name()));
  }
  return {};
}

bool Opening::asks_for_reset() const {
  return options_.reset ||
         (options_.output && file_.label.at_open == access::OpenDisposition::new_file);
}

// While its writer is still at work, share options decide.
Result<> Opening::check_finished() const {
  const Sphere::Member* member = acb_.sphere_->find(target_.name());
  const bool is_being_written =
      member != nullptr && member->has_writer() && !member->has_failed_writer;
  const bool rewrites = use().fills_sam_esds && asks_for_reset();
  if (!target_.was_left_unfinished() || is_being_written || rewrites || options_.accepts_unfinished)
    return {};
  return refused(
      OpenCode::unfinished,
      fmt::format(
          "{} was never closed by the job that wrote it, so records may be missing. Write it "
          "again, or accept it as it is with IDCAMS VERIFY",
          target_.name()));
}

Result<bool> Opening::reset_if_asked(Catalog& catalog) {
  if (!asks_for_reset() || is_empty_) return false;
  if (!options_.output || ordering_)
    return refused(OpenCode::conflicting_options,
                   "only a cluster that is opened for output can be reset");
  if (!target_.reusable) {
    return refused(OpenCode::not_reusable,
                   fmt::format("{} holds records, and was not defined with REUSE", target_.name()));
  }
  std::vector<std::string> emptied = catalog.dependents(target_.name());
  emptied.push_back(target_.name());
  if (std::ranges::any_of(
          emptied, [&](const std::string& name) { return acb_.sphere_->find(name) != nullptr; })) {
    return refused(OpenCode::not_available,
                   fmt::format("{} cannot be reset while it is open elsewhere", target_.name()));
  }
  TRY(reset_sphere(catalog, target_.name()));
  if (!target_.is_sam_esds()) return true;
  // In the same commit, or a crash could leave it empty and yet finished.
  Cluster emptied_file = *catalog.find<Cluster>(target_.name());
  emptied_file.is_unfinished = true;
  TRY(catalog.put(emptied_file));
  return true;
}

void Opening::choose_upgrade_set(const Catalog& catalog) {
  if (!options_.output || (path_ && !path_->update)) return;
  for (const std::string& name : catalog.dependents(target_.name())) {
    const auto* stored = catalog.find<Cluster>(name);
    if (stored == nullptr || !stored->relation->upgrade || (ordering_ && name == ordering_->name()))
      continue;
    Cluster index = current(*stored);
    const Sphere::Member* member = acb_.sphere_->find(name);
    const bool is_being_built = member != nullptr && member->has_writer();
    if (!index.is_empty() || is_being_built || (is_empty_ && options_.build_indexes)) {
      upgrades_.push_back(std::move(index));
    } else if (!is_empty_) {
      warn(OpenCode::empty_alternate_index,
           fmt::format(
               "the alternate index {} is empty, and is not upgraded until BLDINDEX builds it",
               name));
    }
  }
}

void Opening::reserve_buffers(OpenCluster& cluster) const {
  const access::DiskLabel& label = file_.label;
  const std::size_t bytes = std::max(
      {options_.buffer_bytes, label.buffer_bytes.value_or(0), cluster.cluster().buffer_bytes});
  cluster.data().reserve_buffers(std::max<std::size_t>(
      {options_.data_buffers, label.data_buffers.value_or(0), bytes / cluster.data().ci_bytes()}));
  if (CiCache* index = cluster.index_cis())
    index->reserve_buffers(std::max(options_.index_buffers, label.index_buffers.value_or(0)));
}

Result<> Opening::join_sphere() {
  Sphere& sphere = *acb_.sphere_;
  const ClusterUse wanted = use();
  if (ordering_) upgrades_.insert(upgrades_.begin(), *ordering_);
  TRY(check_sharing(target_, wanted));
  for (const Cluster& index : upgrades_) TRY(check_sharing(index, wanted));
  if (const Sphere::Member* member = sphere.find(target_.name());
      target_.open_for_output && (member == nullptr || !member->has_writer())) {
    warn(OpenCode::not_closed_last_time,
         fmt::format(
             "FILE WAS NOT CLOSED ON A PREVIOUS OUTPUT-OPEN; {} is sound, as it was last committed",
             target_.name()));
  }
  acb_.target_ = TRY(sphere.join(target_, wanted));
  if (options_.output && acb_.target_->data().io().is_read_only()) {
    return refused(OpenCode::conflicting_options,
                   fmt::format("{} lies on a read-only volume", target_.name()));
  }
  reserve_buffers(*acb_.target_);
  std::vector<AlternateIndex*> indexes;
  for (const Cluster& index : upgrades_) {
    OpenCluster* opened = TRY(sphere.join(index, wanted));
    indexes.push_back(
        acb_.indexes_.emplace_back(std::make_unique<AlternateIndex>(*opened, *acb_.target_)).get());
  }
  if (ordering_) acb_.path_ = indexes.front();
  acb_.upgrade_ = std::make_unique<UpgradeSet>(std::move(indexes));
  acb_.key_bytes_ = ordering_ ? ordering_->key_bytes : target_.key_bytes;
  acb_.key_offset_ = ordering_ ? ordering_->relation->key_offset : target_.key_offset;
  acb_.loading_ = options_.output && options_.load_mode && is_empty_ && !ordering_;
  acb_.options_.sam_blocks &= target_.sam_format != SamFormat::none;
  acb_.record_lengths_ = record_lengths();
  acb_.cluster_ = target_;
  acb_.was_empty_ = is_empty_;
  return {};
}

Acb::Lengths Opening::record_lengths() const {
  const std::size_t longest = target_.record_bytes_max;
  const std::size_t ci_bytes = target_.data.geometry.ci_bytes;
  if (target_.is_unformatted()) return {ci_bytes, ci_bytes};
  if (target_.organisation == Organisation::rrds) return {longest, longest};
  if (SamRecords::are_blocked(target_) && !options_.sam_blocks) {
    if (target_.sam_format == SamFormat::fixed_blocked)
      return {target_.sam_record_bytes, target_.sam_record_bytes};
    return {1, longest - 2 * SamRecords::descriptor_bytes};
  }
  return {
      std::max({target_.key_offset + target_.key_bytes, acb_.key_offset_ + acb_.key_bytes_, 1U}),
      longest};
}

// The open-for-output flag must be on disk before any change, so that it is found after a crash.
Result<> Opening::mark_open() {
  if (!options_.output) return {};
  Cluster& cluster = acb_.target_->cluster();
  const bool was_unfinished = cluster.was_left_unfinished();
  if (cluster.is_sam_esds()) cluster.is_unfinished = was_unfinished || use().fills_sam_esds;
  const bool marked = std::exchange(cluster.open_for_output, true) &&
                      was_unfinished == cluster.was_left_unfinished();
  const bool had_token =
      !acb_.target_->is_owned_by_exit() && std::exchange(cluster.exit_token, 0) != 0;
  return marked && !had_token ? Result<>{} : acb_.sphere_->commit();
}

void Opening::warn(OpenCode code, std::string_view text) {
  acb_.warning_ = code;
  acb_.warning_text_ = open_error(code, file_, fmt::format("WARNING: {}", text)).detail;
}

}  // namespace vse::vsam
