#include "access/vsam/catalog/manage/cluster_sizes.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/entries/attributes.h"
#include "programs/idcams/entries/define_space.h"

namespace vse::idcams {
namespace {

using namespace vsam;

class Definition {
 public:
  Definition(Context& context, const Parameter& command, CatalogAccess& access, Catalog& catalog)
      : context_(context), command_(command), access_(access), catalog_(catalog) {}

  Result<> define_cluster(const Parameter& given) {
    const Parameter& data = command_["DATA"];
    Cluster cluster = TRY(starting_point(given));
    cluster.header.name = name_in(given);
    TRY(apply_ownership(context_, given, cluster.header));
    if (cluster.relation) TRY(relate(given, cluster));
    for (const Parameter* level : {&given, &data}) TRY(apply_attributes(context_, *level, cluster));
    apply_tuning(command_["INDEX"], cluster.tuning);
    if (cluster.is_numbered()) {
      cluster.organisation = cluster.average_record_bytes == cluster.record_bytes_max
                                 ? Organisation::rrds
                                 : Organisation::vrds;
    }
    if (command_.has("INDEX") && !cluster.has_index())
      return catalog_error(CatalogCode::inconsistent, "INDEX is given, but {} has no index",
                           cluster.name());
    TRY(describe_component(given, data, cluster, cluster.data));
    if (cluster.has_index()) {
      if (!cluster.index) cluster.index.emplace();
      TRY(describe_component(given, command_["INDEX"], cluster, *cluster.index));
    }
    const Cluster& defined = *TRY(vsam::define_cluster(access_, catalog_, cluster));
    TRY(access_.commit());
    for (const Component* component : defined.components()) {
      const bool is_data = component == &defined.data;
      if (!component->extents.empty())
        context_.report.say(is_data ? message::data_allocated : message::index_allocated,
                            component->extents.front().volser);
    }
    if (!data.has("NAME")) context_.report.say(message::name_generated, 'D', defined.data.name);
    if (defined.index && !command_["INDEX"].has("NAME"))
      context_.report.say(message::name_generated, 'I', defined.index->name);
    return {};
  }

  Result<> define_path(const Parameter& given) {
    Path path;
    if (given.has("MODEL")) path = *TRY(find_model<Path>(given["MODEL"]));
    path.header.name = name_in(given);
    path.target = TRY(entry_below(given["PATHENTRY"].value()));
    path.update = given.choice("UPDATE", "NOUPDATE").value_or(path.update);
    TRY(apply_ownership(context_, given, path.header));
    TRY(vsam::define_path(access_, catalog_, std::move(path)));
    return access_.commit();
  }

  Result<> define_non_vsam(const Parameter& given) {
    NonVsam entry{{.name = name_in(given), .created = context_.task.clock.now().date()},
                  given["DEVICETYPES"].texts(),
                  given["VOLUMES"].texts()};
    for (const Value& number : given["FILESEQUENCENUMBERS"].values)
      entry.file_sequence_numbers.push_back(narrow<std::uint32_t>(number.number));
    TRY(apply_ownership(context_, given, entry.header));
    TRY(check_new_name(catalog_, entry.header.name));
    TRY(catalog_.put(std::move(entry)));
    return access_.commit();
  }

 private:
  std::string name_in(const Parameter& given) const {
    return expand_name(context_.task, given["NAME"].value().text);
  }

  // MODEL(entry [catalog]).
  template <class T>
  Result<const T*> find_model(const Parameter& model, bool may_be_component = false) {
    const Catalog* catalog =
        model.values.size() > 1 ? TRY(access_.open(model.values[1].text)) : &catalog_;
    const Cluster* owner =
        may_be_component ? catalog->owner_of_component(model.value().text) : nullptr;
    const T* found = catalog->find<T>(owner != nullptr ? owner->name() : model.value().text);
    if (found == nullptr) return entry_not_found(context_, access_, *catalog, model.value().text);
    TRY(check_password(found->header, PasswordLevel::master, model.value().password,
                       &catalog->self().header));
    return found;
  }

  static std::optional<Organisation> organisation_in(const Parameter& given) {
    if (given.has("NONINDEXED")) return Organisation::esds;
    if (given.has("NUMBERED")) return Organisation::rrds;
    if (given.has("LINEAR")) return Organisation::linear;
    return given.has("INDEXED") ? std::optional(Organisation::ksds) : std::nullopt;
  }

  // The model that is named, or else the default model for this kind.
  Result<Cluster> starting_point(const Parameter& given) {
    const Parameter& data = command_["DATA"];
    const bool is_sam = given.has("RECORDFORMAT") || data.has("RECORDFORMAT");
    const Parameter& sizes = (data.has("RECORDSIZE") ? data : given)["RECORDSIZE"];
    Cluster kind{.organisation = organisation_in(given).value_or(is_sam ? Organisation::esds
                                                                        : Organisation::ksds),
                 .sam_format = is_sam ? SamFormat::undefined : SamFormat::none};
    if (kind.is_numbered() && sizes.number(0) != sizes.number(1))
      kind.organisation = Organisation::vrds;
    if (given.keyword == "ALTERNATEINDEX") kind.relation.emplace();
    const Parameter* named = given.has("MODEL") ? given.find("MODEL") : data.find("MODEL");
    const Cluster* model =
        named != nullptr ? TRY(find_model<Cluster>(*named, true)) : default_model(catalog_, kind);
    if (model == nullptr || name_in(given).starts_with("DEFAULT.MODEL.")) return kind;
    Cluster cluster = attributes_of(*model);
    cluster.header.created = {};
    if (named == nullptr) {
      cluster.no_allocation = false;
      cluster.header = {};
    }
    if (organisation_in(given) && !(kind.is_numbered() && cluster.is_numbered()))
      cluster.organisation = kind.organisation;
    if (cluster.organisation != Organisation::ksds) cluster.key_bytes = cluster.key_offset = 0;
    if (cluster.organisation != Organisation::esds) cluster.sam_format = SamFormat::none;
    if (!kind.relation || !cluster.relation) cluster.relation = kind.relation;
    if (named == nullptr) forget_default_sizes(cluster);
    return cluster;
  }

  // Sizes that were only defaults in the model's own DEFINE are not inherited.
  static void forget_default_sizes(Cluster& cluster) {
    cluster.buffer_bytes = 0;
    if (!has_default_record_size(cluster)) return;
    cluster.average_record_bytes = cluster.record_bytes_max = 0;
  }

  Result<std::string> entry_below(const Value& value) {
    std::string name = expand_name(context_.task, value.text);
    const auto* below = catalog_.find<Cluster>(name);
    if (below == nullptr) return entry_not_found(context_, access_, catalog_, name);
    const std::string& password =
        value.password.empty() ? command_["CATALOG"].value().password : value.password;
    TRY(check_password(below->header, PasswordLevel::master, password, &catalog_.self().header));
    return name;
  }

  Result<> relate(const Parameter& given, Cluster& index) {
    if (index.name().starts_with("DEFAULT.MODEL.")) {
      index.relation->base.clear();
    } else if (given.has("RELATE")) {
      index.relation->base = TRY(entry_below(given["RELATE"].value()));
    } else {
      return catalog_error(CatalogCode::missing_parameter,
                           "an alternate index needs RELATE, with its base cluster");
    }
    return {};
  }

  // Space and CI size given for the cluster apply to the data component. Its volumes and kind of
  // space apply to the index too.
  Result<> describe_component(const Parameter& whole, const Parameter& own, Cluster& cluster,
                              Component& component) {
    const bool is_data = &component == &cluster.data;
    component.name = name_in(own);
    if (!is_data && own.has("MODEL")) {
      const Cluster* model = TRY(find_model<Cluster>(own["MODEL"], true));
      if (model->index) component.space = model->index->space;
      if (model->index) component.requested_ci_bytes = model->index->requested_ci_bytes;
    }
    for (const Parameter* level : {&whole, &own}) {
      if (level->has("VOLUMES") || level->has("DEFAULTVOLUMES"))
        component.volumes = (*level)["VOLUMES"].texts();
      if (level->has("UNIQUE") || level->has("SUBALLOCATION") || level->has("NOALLOCATION")) {
        component.unique = level->has("UNIQUE");
        if (is_data) cluster.no_allocation = level->has("NOALLOCATION");
      }
      if (!is_data && level == &whole) continue;
      component.space = space_request(*level).value_or(component.space);
      component.requested_ci_bytes =
          (*level)["CONTROLINTERVALSIZE"].number().value_or(component.requested_ci_bytes);
      TRY(apply_extent_file(context_, (*level)["FILE"], component));
    }
    return {};
  }

  Context& context_;
  const Parameter& command_;
  CatalogAccess& access_;
  Catalog& catalog_;
};

}  // namespace

Result<> define(Context& context, const Parameter& command) {
  const Parameter& object = *std::ranges::find_if(command.inner, [](const Parameter& given) {
    return given.keyword != "DATA" && given.keyword != "INDEX" && given.keyword != "CATALOG";
  });
  if (object.keyword.ends_with("CATALOG")) return define_catalog(context, command, object);
  const bool is_cluster = object.keyword == "CLUSTER" || object.keyword == "ALTERNATEINDEX";
  if (!is_cluster && (command.has("DATA") || command.has("INDEX")))
    return fail(Fault::bad_request, "a {} has no DATA or INDEX", object.keyword);
  const CatalogChoice choice = TRY(choose_catalog(context, command, object["FILE"].value().text));
  TRY(sweep_work_entries(context.vsam.catalogs(), context.task, choice.name));
  CatalogAccess access(context.vsam.catalogs(), context.task);
  Catalog& catalog = *TRY(open_catalog(access, choice, PasswordLevel::update));
  Definition definition(context, command, access, catalog);
  if (is_cluster) return definition.define_cluster(object);
  if (object.keyword == "PATH") return definition.define_path(object);
  if (object.keyword == "NONVSAM") return definition.define_non_vsam(object);
  return define_data_spaces(context, access, catalog, object);
}

}  // namespace vse::idcams
