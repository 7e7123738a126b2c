#include "access/vsam/catalog/manage/allocation.h"
#include "access/vsam/catalog/manage/cluster_sizes.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/passwords.h"
#include "access/vsam/catalog/manage/rename_entry.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/entries/attributes.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr std::array<std::string_view, 13> keywords_for_any_entry{
    "NEWNAME", "MASTERPW", "CONTROLPW", "UPDATEPW", "READPW", "OWNER",  "TO",
    "FOR",     "ATTEMPTS", "CODE",      "NULLIFY",  "FILE",   "CATALOG"};

class Alteration {
 public:
  Alteration(Context& context, const Parameter& command, CatalogAccess& access, Catalog& catalog)
      : context_(context), command_(command), access_(access), catalog_(catalog) {}

  Result<> alter(const std::string& name) {
    if (name == catalog_.name()) {
      TRY(allow_only({"BUFFERSPACE"}, "a catalog"));
      EntryHeader header = catalog_.self().header;
      TRY(alter_header(header));
      catalog_.set_header(std::move(header));
      return {};
    }
    TRY(access_.require_closed(catalog_, name));
    if (const auto* stored = catalog_.find<Path>(name)) {
      TRY(allow_only({"UPDATE", "NOUPDATE"}, "a path"));
      Path path = *stored;
      path.update = command_.choice("UPDATE", "NOUPDATE").value_or(path.update);
      TRY(alter_header(path.header));
      return catalog_.put(std::move(path));
    }
    if (const auto* stored = catalog_.find<NonVsam>(name)) {
      TRY(allow_only({}, "a non-VSAM entry"));
      NonVsam entry = *stored;
      TRY(alter_header(entry.header));
      return catalog_.put(std::move(entry));
    }
    const Cluster* owner = catalog_.owner_of_component(name);
    return alter_cluster(owner != nullptr ? *owner : *catalog_.find<Cluster>(name), name);
  }

 private:
  Result<> allow_only(std::initializer_list<std::string_view> also, std::string_view kind) const {
    for (const Parameter& given : command_.inner) {
      if (std::ranges::count(keywords_for_any_entry, given.keyword) +
              std::ranges::count(also, given.keyword) ==
          0)
        return catalog_error(CatalogCode::wrong_entry_type, "{} has no {}", kind, given.keyword);
    }
    return {};
  }

  Result<> alter_header(EntryHeader& header) const {
    const Parameter& nullified = command_["NULLIFY"];
    for (std::size_t level = 0; level < password_keywords.size(); ++level) {
      if (nullified.has(password_keywords.at(level))) header.protection.hashes.at(level).clear();
    }
    if (nullified.has("OWNER")) header.owner.clear();
    if (nullified.has("CODE")) header.protection.code.clear();
    if (nullified.has("RETENTION")) header.expires = {};
    return apply_ownership(context_, command_, header);
  }

  Result<> alter_volumes(Component& component) const {
    for (const Value& added : command_["ADDVOLUMES"].values) {
      if (std::ranges::count(component.volumes, added.text) == 0)
        component.volumes.push_back(added.text);
    }
    for (const Value& removed : command_["REMOVEVOLUMES"].values) {
      if (std::ranges::count(component.extents, removed.text, &Extent::volser) != 0 ||
          std::erase(component.volumes, removed.text) == 0 || component.volumes.empty()) {
        return catalog_error(CatalogCode::inconsistent, "{} is no spare candidate volume of {}",
                             removed.text, component.name);
      }
    }
    if (command_.has("ADDVOLUMES")) TRY(device_type_of(access_, catalog_, component));
    return {};
  }

  Result<> check_change(const Cluster& before, const Cluster& after) const {
    const bool reshapes = command_.has("KEYS") || command_.has("RECORDSIZE");
    const bool tightens =
        after.relation && ((after.relation->unique_key && !before.relation->unique_key) ||
                           (after.relation->upgrade && !before.relation->upgrade));
    if ((reshapes || tightens) && was_loaded(before)) {
      return catalog_error(CatalogCode::not_empty,
                           "KEYS, RECORDSIZE, UNIQUEKEY and UPGRADE change only while {} is empty",
                           before.name());
    }
    if (reshapes &&
        std::ranges::any_of(catalog_.dependents(before.name()), [&](const std::string& name) {
          return catalog_.find<Cluster>(name) != nullptr;
        })) {
      return catalog_error(CatalogCode::not_empty,
                           "{} has an alternate index, which depends on its keys and records",
                           before.name());
    }
    if (command_.choice("UPDATE", "NOUPDATE"))
      return catalog_error(CatalogCode::wrong_entry_type, "UPDATE is for a path");
    return {};
  }

  Result<> alter_cluster(const Cluster& before, const std::string& name) {
    Cluster cluster = before;
    TRY(alter_header(cluster.header));
    TRY(apply_attributes(context_, command_, cluster));
    TRY(check_change(before, cluster));
    TRY(complete_attributes(cluster));
    for (Component* component : cluster.components()) {
      if (name == cluster.name() || name == component->name) TRY(alter_volumes(*component));
    }
    if (!command_.has("KEYS") && !command_.has("RECORDSIZE"))
      return catalog_.put(std::move(cluster));
    // The sizes of CIs and CAs follow from these, so the empty cluster is laid out again.
    TRY(catalog_.erase(before));
    reset_cluster(cluster, false);
    TRY(define_cluster(access_, catalog_, std::move(cluster)));
    return {};
  }

  Context& context_;
  const Parameter& command_;
  CatalogAccess& access_;
  Catalog& catalog_;
};

// In a generic NEWNAME, the asterisk stands for what the old name has at that place.
Result<std::string> new_name_for(const std::string& name, const std::string& pattern,
                                 std::string wanted) {
  const std::size_t old_star = pattern.find('*');
  const std::size_t new_star = wanted.find('*');
  if (old_star == std::string::npos && new_star == std::string::npos) return wanted;
  if (std::ranges::count(pattern, '*') != 1 || std::ranges::count(wanted, '*') != 1)
    return fail(Fault::bad_request, "a generic name and its NEWNAME have one asterisk each");
  return wanted.replace(new_star, 1, name.substr(old_star, name.size() - pattern.size() + 1));
}

}  // namespace

Result<> alter(Context& context, const Parameter& command) {
  const CatalogChoice choice = TRY(choose_catalog(context, command));
  const std::string pattern = expand_name(context.task, command.value().text);
  CatalogAccess access(context.vsam.catalogs(), context.task);
  const bool is_catalog = std::ranges::count(TRY(access.names()), pattern) != 0;
  Catalog& catalog = *TRY(access.open(is_catalog ? pattern : choice.name));
  const std::vector<std::string> names =
      is_catalog ? std::vector{pattern} : names_matching(catalog, pattern);
  if (names.empty()) return entry_not_found(context, access, catalog, pattern);
  const std::string& password =
      command.value().password.empty() ? choice.password : command.value().password;
  for (const std::string& name : names) {
    if (catalog.type_of(name) == EntryType::user_catalog)
      return catalog_error(CatalogCode::wrong_entry_type,
                           "{} is a catalog; alter it by its own name", name);
    TRY(check_password(is_catalog ? catalog.self().header : *catalog.header_of(name),
                       PasswordLevel::master, password, &catalog.self().header));
    TRY(Alteration(context, command, access, catalog).alter(name));
    if (!command.has("NEWNAME")) continue;
    const std::string wanted = expand_name(context.task, command["NEWNAME"].value().text);
    const std::string new_name = TRY(new_name_for(name, pattern, wanted));
    if (const auto* cluster = catalog.find<Cluster>(name)) {
      if (names.size() > 1 && context.vsam.has_exit(catalog.name(), *cluster))
        return fail(Fault::unsupported, "{} is redirected, so rename it by its full name", name);
      access.note_renamed(catalog, *cluster, new_name);
    }
    TRY(rename_entry(catalog, name, new_name));
  }
  TRY(access.commit());
  for (const std::string& name : names) context.report.say(message::altered, name);
  return {};
}

}  // namespace vse::idcams
