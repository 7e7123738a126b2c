#include "programs/idcams/archive/objects.h"
#include "programs/idcams/archive/selection.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/entries/attributes.h"

namespace vse::idcams {
namespace {

using namespace vsam;

std::vector<Value> object_names(const Parameter& command) {
  std::vector<Value> names;
  for (const Parameter& object : command["OBJECTS"].inner) names.push_back(object.value());
  return names;
}

// Each object that is named enters the catalog in one change with what is defined over it, once
// the archive has been read past them all.
class Restore {
 public:
  Restore(Context& context, const Parameter& command, CatalogChoice catalog, ArchiveReader& archive)
      : context_(context),
        command_(command),
        catalog_(std::move(catalog)),
        archive_(archive),
        selection_(context, object_names(command), command) {}

  Result<> run() {
    const Moment created = TRY(archive_.start());
    context_.report.say(message::backup_read, date_text(created), time_text(created));
    for (auto entry = TRY(read_entry(archive_)); entry; entry = TRY(read_entry(archive_))) {
      if (command_.has("XREF")) context_.report.line(cross_reference_line(*entry));
      TRY(take(*entry));
      TRY(context_.report.flush());
    }
    TRY(finish_group());
    selection_.report_unmatched(context_.report, "BACKUP FILE");
    return archive_.close();
  }

 private:
  struct Group {
    const Parameter& changes;
    std::vector<std::string> names;
    // Null once the group has failed.
    std::unique_ptr<StagedObjects> incoming;
  };

  Result<> take(const Entry& entry) {
    const std::string& name = name_of(entry);
    const auto chosen = selection_.match(name);
    if (command_.has("XREF")) return {};
    const bool belongs = group_ && std::ranges::count(group_->names, target_of(entry)) != 0;
    if (belongs ? selection_.excludes(name) : !chosen) return {};
    const Parameter* own = chosen ? &command_["OBJECTS"].inner[*chosen] : nullptr;
    if (!belongs) {
      TRY(finish_group());
      group_.emplace(Group{*own, {}, std::make_unique<StagedObjects>(context_, catalog_.name)});
    }
    group_->names.push_back(name);
    if (!group_->incoming) return {};
    const auto* cluster = std::get_if<Cluster>(&entry);
    if (cluster == nullptr) group_->incoming->add_path(std::get<Path>(entry));
    return cluster == nullptr ? Result<>{} : note_failure(stage(*cluster, own));
  }

  Result<> stage(const Cluster& archived, const Parameter* own) {
    Cluster cluster = StagedObjects::definition_from(archived);
    for (const Parameter* level : {&command_, &group_->changes, own}) {
      if (level != nullptr)
        TRY(apply_changes(*level, level != &group_->changes || level == own, cluster));
    }
    return group_->incoming->add_cluster(archive_, cluster);
  }

  // An index follows its base to other volumes, but keeps its own sizes.
  Result<> apply_changes(const Parameter& changes, bool sizes_too, Cluster& cluster) const {
    for (Component* component : cluster.components()) {
      const bool is_data = component == &cluster.data;
      for (const std::string_view keyword : {"VOLUMES", is_data ? "DATAVOLUMES" : "INDEXVOLUMES"}) {
        if (changes.has(keyword)) component->volumes = changes[keyword].texts();
      }
      if (sizes_too)
        TRY(apply_extent_file(context_, changes[is_data ? "DATAFILE" : "INDEXFILE"], *component));
    }
    if (!sizes_too) return {};
    if (const Parameter* records = changes.find("DATARECORDS"))
      cluster.data.space = {SpaceUnit::records, *records->number(0),
                            records->number(1).value_or(0)};
    if (cluster.index)
      cluster.index->requested_ci_bytes =
          changes["INDEXCISIZE"].number().value_or(cluster.index->requested_ci_bytes);
    return {};
  }

  // An object that does not fit is passed over; a file that cannot be read ends the command.
  Result<> note_failure(Result<> outcome) {
    if (outcome || outcome.error().fault != Fault::bad_request) return outcome;
    context_.report.explain(outcome.error());
    context_.report.say(message::object_failed, group_->names.front(), "RESTORED");
    group_->incoming.reset();
    return {};
  }

  Result<> finish_group() {
    if (group_ && group_->incoming) {
      Deletion deletion = deletion_in(command_, group_->changes.value().password, catalog_);
      deletion.purge = true;
      TRY(note_failure(group_->incoming->install(deletion)));
      for (const std::string& name : group_->names) {
        if (group_->incoming) context_.report.say(message::restored, name);
      }
    }
    group_.reset();
    return {};
  }

  Context& context_;
  const Parameter& command_;
  CatalogChoice catalog_;
  ArchiveReader& archive_;
  Selection selection_;
  std::optional<Group> group_;
};

}  // namespace

Result<> restore(Context& context, const Parameter& command) {
  const CatalogChoice catalog = TRY(choose_catalog(context, command));
  {
    CatalogAccess access(context.vsam.catalogs(), context.task);
    TRY(open_catalog(access, catalog, PasswordLevel::update));
  }
  ArchiveReader archive(
      TRY(open_archive_file(context, backup_file_in(command, access::FileUse::input))),
      ArchiveKind::backup);
  return Restore(context, command, catalog, archive).run();
}

}  // namespace vse::idcams
