#include "access/vsam/open/acb.h"

#include "access/vsam/catalog/manage/allocation.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/open/opening.h"
#include "access/vsam/open/sphere.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/views/upgrade_set.h"
#include "base/memory_reserve.h"

namespace vse::vsam {

Error open_error(OpenCode code, const FileName& file, std::string_view cause, Fault fault) {
  const auto number = static_cast<unsigned>(code);
  const std::string& given = file.label.catalog_filename;
  return {fault,
          fmt::format("4228I FILE {:7} OPEN  ERROR X'{:02X}'({:03}) CAT={} {}", file.label.filename,
                      number, number,
                      !given.empty()         ? given
                      : file.catalog.empty() ? "IJSYSCT"
                                             : "IJSYSUC",
                      cause),
          code};
}

Result<FileName> FileName::from_label(const access::Task& task, const access::DiskLabel& label) {
  FileName file{
      expand_name(task, label.file_id.empty() ? label.filename : label.file_id), {}, label};
  const auto catalog = catalog_name_for(task, label.catalog_filename);
  if (!catalog) return open_error(OpenCode::no_catalog, file, catalog.error().detail);
  file.catalog = *catalog;
  return file;
}

Result<FileName> FileName::from_label(const access::Task& task, std::string_view filename) {
  const auto label = task.labels.find(filename);
  const auto* disk = label ? std::get_if<access::DiskLabel>(&*label) : nullptr;
  if (disk != nullptr && disk->code == access::DiskFileCode::vsam) return from_label(task, *disk);
  return open_error(OpenCode::no_label, {.label = {.filename = std::string(filename)}},
                    fmt::format("{} VSAM label; add // DLBL {},'file.id',,VSAM",
                                label ? "its label is no" : "there is no", filename));
}

Acb::Acb(Vsam& vsam, access::Task& task, FileName file, AcbOptions options)
    : vsam_(vsam), task_(task), file_(std::move(file)), options_(std::move(options)) {}

Acb::~Acb() {
  const MemoryShield shield;
  (void)guarded([&] {
    if (const auto closed = close(access::StepEnd::abnormal); !closed)
      task_.console.tell(closed.error().detail);
  });
}

Result<std::unique_ptr<Acb>> Acb::open(Vsam& vsam, access::Task& task, const FileName& file,
                                       const AcbOptions& options) {
  std::unique_ptr<Acb> acb(new Acb(vsam, task, file, options));
  if (const auto opened = guarded([&] { return Opening(*acb).run(); }); !opened) {
    static_cast<void>(acb->leave_sphere(false));
    if (!options.quiet) task.console.tell(opened.error().detail);
    return opened.error();
  }
  if (acb->warning_ != OpenCode::ok && !options.quiet) task.console.tell(acb->warning_text_);
  return acb;
}

Result<std::unique_ptr<Acb>> Acb::open(Vsam& vsam, access::Task& task, std::string_view filename,
                                       const AcbOptions& options) {
  const auto file = FileName::from_label(task, filename);
  if (file) return open(vsam, task, *file, options);
  if (!options.quiet) task.console.tell(file.error().detail);
  return file.error();
}

bool Acb::has_other_writer() const {
  const std::lock_guard latch(sphere_->context().latch);
  return std::ranges::any_of(sphere_->find(cluster_.name())->uses,
                             [&](const ClusterUse& use) { return use.output && use.acb != this; });
}

void Acb::begin_request() const {
  sphere_->context().begin(task_);
  target_->statistics().retrieved += std::exchange(retrieved_ahead_, 0);
}

Cluster Acb::show() const {
  if (!sphere_) return cluster_;
  const std::lock_guard latch(sphere_->context().latch);
  begin_request();
  return target_->cluster();
}

Result<> Acb::temporary_close() {
  if (!sphere_) return fail(Fault::bad_request, "{} is not open", file_.name);
  const std::lock_guard latch(sphere_->context().latch);
  begin_request();
  loading_ =
      loading_ && (target_->is_owned_by_exit() ? exit_->is_empty() : target_->cluster().is_empty());
  if (!options_.output) return {};
  if (exit_ != nullptr) TRY(sphere_->guard([&] { return exit_->settle(true); }));
  return sphere_->commit();
}

Result<> Acb::commit_others() {
  const std::lock_guard latch(sphere_->context().latch);
  begin_request();
  return sphere_->find(cluster_.name())->has_writer() ? sphere_->commit() : Result<>{};
}

Result<> Acb::call_exit(const std::function<Result<>(Exit&)>& work) {
  if (exit_ == nullptr)
    return fail(Fault::bad_request, "no rule in vse.yaml redirects {}", file_.name);
  const std::lock_guard latch(sphere_->context().latch);
  begin_request();
  return sphere_->guard([&] { return work(*exit_); });
}

Result<> Acb::truncate(Rba rba) {
  assert(sphere_ && options_.output && cluster_.organisation == Organisation::esds &&
         !cluster_.spanned);
  if (exit_ != nullptr)
    return fail(Fault::unsupported, "{} is redirected, so it cannot be a tape or work file",
                file_.name);
  const std::lock_guard latch(sphere_->context().latch);
  begin_request();
  return sphere_->guard([&]() -> Result<> {
    TRY(sphere_->prepare(true));
    sphere_->context().note_change();
    return target_->entries().truncate(rba);
  });
}

Result<> Acb::leave_sphere(bool commits, access::StepEnd end) {
  std::shared_ptr<Sphere> sphere = std::move(sphere_);
  if (!sphere) return {};
  // The sphere must not keep a use whose ACB is gone.
  const MemoryShield shield;
  std::unique_lock latch(sphere->context().latch);
  sphere->context().begin(task_);
  if (target_ != nullptr) {
    target_->statistics().retrieved += std::exchange(retrieved_ahead_, 0);
    cluster_ = target_->cluster();
  }
  exit_ = nullptr;
  Result<> outcome = sphere->leave(this, commits, end);
  in_use_.clear();
  latch.unlock();
  sphere.reset();
  const std::lock_guard spheres_lock(vsam_.spheres_mutex_);
  std::erase_if(vsam_.spheres_, [](const auto& named) { return named.second.expired(); });
  return outcome;
}

Result<> Acb::close(access::StepEnd end) {
  if (!sphere_) return {};
  Result<> closed = leave_sphere(true, end);
  if (closed) closed = dispose(end);
  if (closed) return closed;
  return fail(closed.error().fault, "4228I FILE {:7} CLOSE ERROR X'B8'(184) {}: {}",
              file_.label.filename, file_.name, closed.error().detail);
}

// Only a reusable cluster has a disposition, and only when its last user closes it.
Result<> Acb::dispose(access::StepEnd end) {
  using enum access::CloseDisposition;
  const access::DiskLabel& label = file_.label;
  const auto usual = label.at_close.value_or(keep);
  const auto disposition =
      end == access::StepEnd::abnormal ? label.at_abnormal_end.value_or(usual) : usual;
  const bool unexpired = cluster_.header.expires.protects_on(task_.clock.now().date());
  if (!cluster_.reusable || is_path() || disposition == keep ||
      (disposition == remove_if_expired && unexpired))
    return {};
  CatalogAccess access(vsam_.catalogs(), task_);
  Catalog* catalog = TRY(access.open(file_.catalog));
  const auto* stored = catalog->find<Cluster>(cluster_.name());
  if (stored == nullptr || !access.require_closed(*catalog, stored->name())) return {};
  if (!options_.password_checked) {
    TRY(check_password(stored->header, PasswordLevel::update, options_.password,
                       &catalog->self().header));
  }
  access.note_emptied(*catalog, *stored);
  if (stored->implicit && catalog->dependents(stored->name()).empty()) {
    TRY(catalog->erase(*stored));
  } else {
    TRY(reset_sphere(*catalog, stored->name(), !stored->no_allocation));
  }
  return access.commit();
}

}  // namespace vse::vsam
