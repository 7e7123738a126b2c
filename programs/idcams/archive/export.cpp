#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/catalog/store/entry_codec.h"
#include "programs/idcams/archive/objects.h"
#include "programs/idcams/commands.h"

namespace vse::idcams {
namespace {

using namespace vsam;

Result<> disconnect(Context& context, const Value& name) {
  CatalogAccess access(context.vsam.catalogs(), context.task);
  TRY(open_catalog(access, {{}, name.password}, PasswordLevel::update));
  TRY(disconnect_catalog(access, name.text));
  TRY(access.commit());
  report_deleted(context.report, {{EntryType::user_catalog, name.text}});
  return {};
}

class Export {
 public:
  Export(Context& context, const Parameter& command, const CatalogChoice& catalog)
      : context_(context),
        command_(command),
        catalog_(catalog.name),
        name_(expand_name(context.task, command.value().text)),
        deletion_(deletion_in(command, command.value().password, catalog)) {}

  Result<> run() {
    TRY(read_catalog());
    TRY(write_file());
    TRY(command_.has("TEMPORARY") ? mark_source() : delete_source());
    return sweep_work_entries(context_.vsam.catalogs(), context_.task, catalog_);
  }

 private:
  // Whatever would stop the deletion afterwards is found before the file is written.
  Result<> read_catalog() {
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    const Catalog& catalog = *TRY(access.open(catalog_));
    if (!catalog.uses_name(name_)) return entry_not_found(context_, access, catalog, name_);
    const auto* cluster = catalog.find<Cluster>(name_);
    if (cluster == nullptr)
      return catalog_error(CatalogCode::wrong_entry_type, "{} is no cluster or alternate index",
                           name_);
    if (has_raw_contents(*cluster))
      return fail(
          Fault::unsupported,
          "VSAM does not know what the NOCIFORMAT cluster {} holds; for a library, use LIBR BACKUP",
          name_);
    Deletion checked = deletion_;
    checked.purge |= command_.has("TEMPORARY");
    TRY(check_deletable(access, catalog, name_, checked));
    cluster_ = *cluster;
    is_empty_ = cluster->is_empty() && !context_.vsam.is_owned_by_exit(catalog.name(), *cluster);
    for (const std::string& dependent : catalog.dependents(name_)) {
      if (const auto* path = catalog.find<Path>(dependent)) paths_.push_back(*path);
    }
    return {};
  }

  Result<> write_file() {
    AcbOptions options = archive_access();
    options.exclusive = true;
    const auto acb = is_empty_ ? nullptr : TRY(open_cluster(context_, {name_, catalog_}, options));
    const Moment now = context_.task.clock.now();
    ArchiveWriter archive(
        TRY(open_archive_file(context_,
                              sequential_request_in(command_["OUTFILE"], access::FileUse::output))),
        ArchiveKind::portable, false, now);
    cluster_.inhibit_update = command_.has("INHIBITTARGET");
    TRY(write_cluster(archive, cluster_, acb.get()));
    for (const Path& path : paths_) TRY(archive.put(ItemKind::entry, encode_entry(path)));
    TRY(archive.close());
    if (acb)
      context_.report.say(message::records_processed, acb->show().data.statistics.retrieved -
                                                          acb->cluster().data.statistics.retrieved);
    context_.report.say(message::exported, date_text(now), time_text(now));
    return acb ? acb->close() : Result<>{};
  }

  Result<> mark_source() {
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    Catalog& catalog = *TRY(access.open(catalog_));
    if (catalog.find<Cluster>(name_) == nullptr)
      return entry_not_found(context_, access, catalog, name_);
    TRY(access.require_closed(catalog, name_));
    Cluster cluster = *catalog.find<Cluster>(name_);
    cluster.temporarily_exported = true;
    cluster.inhibit_update |= command_.has("INHIBITSOURCE");
    TRY(catalog.put(std::move(cluster)));
    return access.commit();
  }

  Result<> delete_source() {
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    Catalog& catalog = *TRY(access.open(catalog_));
    if (catalog.find<Cluster>(name_) == nullptr)
      return entry_not_found(context_, access, catalog, name_);
    const std::vector<NamedEntry> deleted = TRY(delete_entry(access, catalog, name_, deletion_));
    TRY(access.commit());
    report_deleted(context_.report, deleted);
    return {};
  }

  Context& context_;
  const Parameter& command_;
  std::string catalog_;
  std::string name_;
  Deletion deletion_;
  Cluster cluster_;
  bool is_empty_ = false;
  std::vector<Path> paths_;
};

}  // namespace

Result<> export_entry(Context& context, const Parameter& command) {
  if (command.has("DISCONNECT")) return disconnect(context, command.value());
  if (command.has("INHIBITSOURCE") && !command.has("TEMPORARY"))
    return fail(Fault::bad_request,
                "INHIBITSOURCE needs TEMPORARY; without that, EXPORT deletes the cluster");
  return Export(context, command,
                TRY(choose_catalog(context, command, command["INFILE"].value().text)))
      .run();
}

}  // namespace vse::idcams
