#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "programs/idcams/archive/objects.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/entries/attributes.h"

namespace vse::idcams {
namespace {

using namespace vsam;

Result<> connect(Context& context, const Parameter& command) {
  const std::vector<Parameter>& objects = command["OBJECTS"].inner;
  if (objects.size() != 1 || objects[0]["VOLUMES"].values.size() != 1)
    return fail(Fault::bad_request, "CONNECT needs OBJECTS((catalog.name VOLUMES(volser)))");
  CatalogAccess access(context.vsam.catalogs(), context.task);
  TRY(open_catalog(access, {{}, command["CATALOG"].value().password}, PasswordLevel::update));
  TRY(connect_catalog(access, objects[0].value().text, objects[0]["VOLUMES"].value().text));
  TRY(access.commit());
  context.report.say(message::connected, objects[0].value().text);
  return {};
}

class Import {
 public:
  Import(Context& context, const Parameter& command, CatalogChoice catalog)
      : context_(context),
        command_(command),
        catalog_(std::move(catalog)),
        output_(command.has("OUTFILE") ? command["OUTFILE"] : command["OUTDATASET"]) {
    const std::string& password =
        command.has("OUTPW") ? command["OUTPW"].value().text : output_.value().password;
    deletion_ = deletion_in(command, password, catalog_);
  }

  Result<> run() {
    const access::FileRequest file =
        sequential_request_in(command_["INFILE"], access::FileUse::input);
    ArchiveReader archive(TRY(open_archive_file(context_, file)), ArchiveKind::portable);
    const Moment created = TRY(archive.start());
    context_.report.say(message::importing, date_text(created), time_text(created));
    const auto first = TRY(read_entry(archive));
    if (!first || !std::holds_alternative<Cluster>(*first))
      return archive.damaged("it holds no cluster");
    const Cluster definition = TRY(settle_definition(std::get<Cluster>(*first)));
    StagedObjects incoming(context_, catalog_.name);
    TRY(incoming.add_cluster(archive, definition));
    for (auto entry = TRY(read_entry(archive)); entry; entry = TRY(read_entry(archive))) {
      auto* path = std::get_if<Path>(&*entry);
      if (path == nullptr) return archive.damaged("it holds a second cluster");
      rename(changes_for(path->header.name), path->header.name);
      path->target = definition.name();
      incoming.add_path(std::move(*path));
    }
    TRY(archive.close());
    for (const Parameter& object : command_["OBJECTS"].inner) {
      if (!used_.contains(&object))
        return fail(Fault::bad_request, "OBJECTS names {}, which is not in the portable file",
                    object.value().text);
    }
    TRY(incoming.install(deletion_, fills_empty_cluster_));
    context_.report.say(message::restored, definition.name());
    return {};
  }

 private:
  const Parameter& changes_for(const std::string& name) {
    for (const Parameter& object : command_["OBJECTS"].inner) {
      if (object.value().text == name) return **used_.insert(&object).first;
    }
    return Parameter::absent();
  }

  void rename(const Parameter& changes, std::string& name) const {
    if (changes.has("NEWNAME")) name = expand_name(context_.task, changes["NEWNAME"].value().text);
  }

  Result<> apply_changes(Cluster& cluster) {
    const Parameter& whole = changes_for(cluster.name());
    rename(whole, cluster.header.name);
    TRY(apply_key_ranges(context_, whole, cluster));
    if (cluster.relation) rename(changes_for(cluster.relation->base), cluster.relation->base);
    for (Component* component : cluster.components()) {
      const Parameter& own = changes_for(component->name);
      rename(own, component->name);
      for (const Parameter* level : {&whole, &own}) {
        if (level->has("VOLUMES") || level->has("DEFAULTVOLUMES"))
          component->volumes = (*level)["VOLUMES"].texts();
        if (level == &own || component == &cluster.data)
          TRY(apply_extent_file(context_, (*level)["FILE"], *component));
      }
      TRY(apply_key_ranges(context_, own, cluster));
      if (own.has("NEWNAME")) TRY(check_entry_name(component->name));
    }
    return check_entry_name(cluster.name());
  }

  // An empty cluster of the same kind takes the records as it is defined. One that was exported
  // with TEMPORARY is replaced.
  Result<Cluster> settle_definition(const Cluster& archived) {
    Cluster cluster = StagedObjects::definition_from(archived);
    TRY(apply_changes(cluster));
    const std::string named =
        output_.values.empty()
            ? cluster.name()
            : TRY(vsam_file(context_, command_, output_.keyword, output_.value())).name;
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    const Catalog& catalog = *TRY(open_catalog(access, catalog_, PasswordLevel::update));
    const auto* other = catalog.find<Cluster>(named);
    if (other != nullptr && !was_loaded(*other) && cluster.name() == archived.name())
      cluster.header.name = named;
    const auto* old = catalog.find<Cluster>(cluster.name());
    if (old == nullptr) {
      TRY(check_new_name(catalog, cluster.name()));
      return cluster;
    }
    fills_empty_cluster_ = !was_loaded(*old) && !has_raw_contents(*old);
    if (!fills_empty_cluster_ && !old->temporarily_exported) {
      return catalog_error(
          CatalogCode::duplicate_name,
          "{} holds records and was not exported with TEMPORARY; delete it, or give a NEWNAME",
          old->name());
    }
    deletion_.purge |= fills_empty_cluster_;
    TRY(check_deletable(access, catalog, old->name(), deletion_));
    if (!fills_empty_cluster_) return cluster;
    const auto kind_of = [](const Cluster& one) {
      return std::tuple(one.organisation, one.key_bytes, one.key_offset, one.sam_format,
                        one.sam_record_bytes, one.relation.has_value());
    };
    if (kind_of(*old) != kind_of(archived) || old->record_bytes_max < archived.record_bytes_max) {
      return catalog_error(
          CatalogCode::inconsistent,
          "the empty cluster {} differs from the exported one in organisation, keys or record size",
          old->name());
    }
    return StagedObjects::definition_from(*old);
  }

  Context& context_;
  const Parameter& command_;
  CatalogChoice catalog_;
  const Parameter& output_;
  Deletion deletion_;
  std::set<const Parameter*> used_;
  bool fills_empty_cluster_ = false;
};

}  // namespace

Result<> import_entry(Context& context, const Parameter& command) {
  if (command.has("CONNECT")) return connect(context, command);
  return Import(context, command,
                TRY(choose_catalog(context, command, command["OUTFILE"].value().text)))
      .run();
}

}  // namespace vse::idcams
