#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/catalog/store/entry_codec.h"
#include "programs/idcams/archive/objects.h"
#include "programs/idcams/archive/selection.h"
#include "programs/idcams/commands.h"

namespace vse::idcams {
namespace {

using namespace vsam;

// BLOCKSIZE(65535) is common, and no track holds that: a disk then takes its largest block.
constexpr std::uint32_t disk_block_bytes_max = 32'760;

// Reads a catalog through `vsam` and `task`, which for a snapshot are not the step's.
class Backup {
 public:
  Backup(Context& context, const Parameter& command, Vsam& vsam, access::Task& task,
         CatalogChoice catalog)
      : context_(context),
        command_(command),
        vsam_(vsam),
        task_(task),
        catalog_(std::move(catalog)),
        selection_(context, command.values, command) {}

  Result<> run() {
    TRY(choose_objects());
    selection_.report_unmatched(context_.report, "CATALOG");
    if (groups_.empty())
      return fail(Fault::bad_request, "there is nothing to back up, so no file is written");
    access::FileRequest file = backup_file_in(command_, access::FileUse::output);
    if (file.device == access::DeviceChoice::disk && file.format.block_bytes > disk_block_bytes_max)
      file.format.block_bytes = 0;
    const Moment now = context_.task.clock.now();
    ArchiveWriter archive(TRY(open_archive_file(context_, file)), ArchiveKind::backup,
                          command_.has("COMPACT"), now);
    context_.report.line("BACKUP OBJECT CROSS-REFERENCE LISTING (BOCR)");
    for (const std::vector<Entry>& group : groups_) TRY(write_group(archive, group));
    TRY(archive.close());
    context_.report.line();
    context_.report.say(message::backup_created, date_text(now), time_text(now));
    return {};
  }

 private:
  // A cluster's alternate indexes and paths are backed up with it.
  void add_with_dependents(const Catalog& catalog, const std::string& name,
                           std::vector<Entry>& group) {
    if (selection_.excludes(name)) return;
    selection_.match(name);
    const auto* cluster = catalog.find<Cluster>(name);
    group.push_back(cluster != nullptr ? Entry(*cluster) : Entry(*catalog.find<Path>(name)));
    for (const std::string& dependent : catalog.dependents(name))
      add_with_dependents(catalog, dependent, group);
  }

  Result<> choose_from(const Catalog& catalog, const std::string& name) {
    const auto chosen = selection_.match(name);
    if (!chosen) {
      for (const std::string& dependent : catalog.dependents(name))
        TRY(choose_from(catalog, dependent));
      return {};
    }
    const std::string& password = command_.values[*chosen].password;
    const auto allowed =
        check_password(*catalog.header_of(name), PasswordLevel::master,
                       password.empty() ? catalog_.password : password, &catalog.self().header);
    const auto* cluster = catalog.find<Cluster>(name);
    if (!allowed) {
      context_.report.explain(allowed.error());
      context_.report.say(message::object_failed, name, "BACKED UP");
    } else if (cluster != nullptr && has_raw_contents(*cluster)) {
      context_.report.say(message::not_backed_up, name);
      context_.report.explain(
          "VSAM does not know what a NOCIFORMAT cluster holds; for a library, use LIBR BACKUP");
    } else {
      add_with_dependents(catalog, name, groups_.emplace_back());
    }
    return {};
  }

  Result<> choose_objects() {
    const auto own_file = FileName::from_label(context_.task, command_["BPFILE"].value().text);
    CatalogAccess access(vsam_.catalogs(), task_);
    const Catalog& catalog = *TRY(access.open(catalog_.name));
    catalog_name_ = catalog.name();
    for (const std::string& name : names_matching(catalog, "*", Matching::rest)) {
      const auto* cluster = catalog.find<Cluster>(name);
      const bool is_own_file =
          own_file && own_file->name == name && own_file->catalog == catalog_.name;
      if (cluster != nullptr && target_of(*cluster).empty() && !is_own_file)
        TRY(choose_from(catalog, name));
    }
    return {};
  }

  Result<std::unique_ptr<Acb>> open(const Cluster& cluster) {
    const bool is_a_table = context_.vsam.is_owned_by_exit(catalog_name_, cluster);
    if (is_a_table && &vsam_ != &context_.vsam)
      return fail(Fault::unsupported, "the data of {} is a table, which no snapshot holds",
                  cluster.name());
    if (cluster.is_empty() && !is_a_table) return nullptr;
    auto acb =
        TRY(Acb::open(vsam_, task_, FileName{cluster.name(), catalog_.name}, archive_access()));
    if (acb->has_other_writer()) {
      const std::string warning =
          fmt::format("WARNING: SHR{} FILE {} IS OPENED FOR OUTPUT DURING BACKUP!",
                      cluster.share_region, cluster.name());
      task_.console.tell(
          open_error(OpenCode::open_for_output_in_backup, acb->file(), warning).detail);
    }
    if (acb->has_other_writer() || acb->warning() == OpenCode::not_closed_last_time)
      context_.report.say(message::maybe_inconsistent, cluster.name());
    return acb;
  }

  // A base and its indexes are opened together, so that none of them is left out alone.
  Result<> write_group(ArchiveWriter& archive, const std::vector<Entry>& group) {
    std::vector<std::unique_ptr<Acb>> files;
    for (const Entry& entry : group) {
      const auto* cluster = std::get_if<Cluster>(&entry);
      auto opened = cluster != nullptr ? open(*cluster) : Result<std::unique_ptr<Acb>>(nullptr);
      if (opened) {
        files.push_back(*std::move(opened));
        continue;
      }
      if (opened.error().fault == Fault::cancelled) return opened.error();
      context_.report.explain(opened.error());
      context_.report.say(message::object_failed, name_of(group.front()), "BACKED UP");
      return {};
    }
    for (std::size_t at = 0; at < group.size(); ++at) {
      const auto* cluster = std::get_if<Cluster>(&group[at]);
      TRY(cluster != nullptr ? write_cluster(archive, *cluster, files[at].get())
                             : archive.put(ItemKind::entry, encode_entry(group[at])));
      context_.report.line(cross_reference_line(group[at]));
    }
    return context_.report.flush();
  }

  Context& context_;
  const Parameter& command_;
  Vsam& vsam_;
  access::Task& task_;
  CatalogChoice catalog_;
  std::string catalog_name_;
  Selection selection_;
  std::vector<std::vector<Entry>> groups_;
};

Result<> backup_snapshot(Context& context, const Parameter& command, const Parameter& synonyms) {
  const std::vector<std::string> sources = synonyms["SOURCEVOLUMES"].texts();
  const std::vector<std::string> targets = synonyms["TARGETVOLUMES"].texts();
  if (sources.size() != targets.size())
    return fail(Fault::bad_request, "SOURCEVOLUMES and TARGETVOLUMES must pair up");
  access::Task& own = context.task;
  access::Task task{own.partition, own.devices, own.storage_control, own.clock,
                    own.code_page, own.console, own.labels};
  task.tracer = own.tracer;
  const std::string& pseudonym = synonyms["SYNCATALOG"].value().text;
  std::string catalog_volume;
  {
    CatalogAccess access(context.vsam.catalogs(), own);
    const Catalog& master = *TRY(access.open({}));
    const auto* link = master.find<CatalogLink>(pseudonym);
    if (link == nullptr)
      return catalog_error(CatalogCode::not_found,
                           "SYNCATALOG {} is not connected; use IMPORT CONNECT", pseudonym);
    for (std::size_t at = 0; at < sources.size(); ++at) {
      if (own.storage_control.snapshot_source(targets[at]) != sources[at])
        return fail(Fault::bad_request, "{} is no snapshot of {}; take one with SNAP", targets[at],
                    sources[at]);
      task.volume_synonyms[sources[at]] = targets[at];
      if (targets[at] == link->volser) catalog_volume = sources[at];
    }
    if (catalog_volume.empty())
      return fail(Fault::bad_request, "TARGETVOLUMES lacks {}, where {} is", link->volser,
                  pseudonym);
  }
  Vsam snapshot(context.vsam.system_pool().bytes_max() / 8);
  const Value& original = synonyms["CATALOG"].value();
  const std::string found = TRY(CatalogAccess(snapshot.catalogs(), task)
                                    .adopt(TRY(access::find_volume(task, catalog_volume))))
                                ->name();
  if (!original.text.empty() && original.text != found)
    return fail(Fault::bad_request, "{} is a snapshot of {}, not of {}", pseudonym, found,
                original.text);
  return Backup(context, command, snapshot, task, {{}, original.password}).run();
}

}  // namespace

Result<> backup(Context& context, const Parameter& command) {
  if (const Parameter* synonyms = command.find("SYNONYMLIST"))
    return backup_snapshot(context, command, *synonyms);
  return Backup(context, command, context.vsam, context.task, TRY(choose_catalog(context, command)))
      .run();
}

}  // namespace vse::idcams
