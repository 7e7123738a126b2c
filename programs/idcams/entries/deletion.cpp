#include "programs/idcams/entries/deletion.h"

#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "access/vtoc/vtoc.h"
#include "programs/idcams/commands.h"

namespace vse::idcams {
namespace {

using namespace vsam;

constexpr std::array<std::pair<EntryType, std::string_view>, 9> type_keywords{{
    {EntryType::alternate_index, "ALTERNATEINDEX"},
    {EntryType::cluster, "CLUSTER"},
    {EntryType::data, "DATA"},
    {EntryType::index, "INDEX"},
    {EntryType::master_catalog, "MASTERCATALOG"},
    {EntryType::non_vsam, "NONVSAM"},
    {EntryType::path, "PATH"},
    {EntryType::user_catalog, "USERCATALOG"},
    {EntryType::volume, "SPACE"},
}};

// Scratches a non-VSAM file from the VTOC of each of its volumes that is an online disk.
Result<> scratch_file(access::Task& task, const NonVsam& entry, bool purge) {
  for (const std::string& volser : entry.volumes) {
    const auto volume = access::find_volume(task, volser);
    if (!volume) continue;
    access::Vtoc vtoc = TRY(access::Vtoc::open(task, *volume));
    const access::FileLabel* label = vtoc.find(entry.header.name);
    if (label == nullptr) continue;
    if (label->organisation == access::Organisation::vsam ||
        (!purge && label->expires.protects_on(task.clock.now().date()))) {
      return catalog_error(CatalogCode::unexpired,
                           "the file on {} has not expired; give PURGE, or NOSCRATCH to keep it",
                           volser);
    }
    vtoc.scratch(entry.header.name);
    TRY(vtoc.commit());
  }
  return {};
}

class Deleter {
 public:
  Deleter(Context& context, const Parameter& command, CatalogChoice choice)
      : context_(context), command_(command), choice_(std::move(choice)) {}

  // Each entry is deleted in a commit of its own, so one failure does not stop the rest.
  Result<> delete_all(const Value& given) {
    const std::string pattern = expand_name(context_.task, given.text);
    const std::vector<std::string> names = TRY(names_for(pattern));
    for (const std::string& name : names) {
      Result<> outcome =
          delete_one(name, deletion_in(command_, given.password, choice_), name != pattern);
      if (outcome) continue;
      if (outcome.error().fault == Fault::cancelled) return outcome;
      context_.report.explain(outcome.error());
      context_.report.say(message::not_deleted, name);
    }
    return {};
  }

 private:
  Result<std::vector<std::string>> names_for(const std::string& pattern) {
    if (!is_generic(pattern)) return std::vector{pattern};
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    const Catalog* catalog = TRY(access.open(choice_.name));
    std::vector<std::string> names = names_matching(*catalog, pattern);
    std::erase_if(names, [&](const std::string& name) {
      const EntryType type = *catalog->type_of(name);
      return type == EntryType::data || type == EntryType::index ||
             type == EntryType::user_catalog || !asks_for(command_, type);
    });
    return names.empty() ? std::vector{pattern} : names;
  }

  Result<> delete_one(const std::string& name, const Deletion& deletion, bool may_be_gone) {
    CatalogAccess access(context_.vsam.catalogs(), context_.task);
    std::vector<NamedEntry> deleted;
    if (command_.has("SPACE")) {
      Catalog* catalog = TRY(open_catalog(
          access, choice_, command_.has("FORCE") ? PasswordLevel::master : PasswordLevel::update));
      if (TRY(delete_space(access, *catalog, name, command_.has("FORCE"))))
        deleted = {{EntryType::volume, name}};
    } else if (command_.has("USERCATALOG") || command_.has("MASTERCATALOG")) {
      Catalog* catalog = TRY(access.open(name));
      const EntryType type =
          catalog == TRY(access.open({})) ? EntryType::master_catalog : EntryType::user_catalog;
      if (!asks_for(command_, type))
        return catalog_error(CatalogCode::wrong_entry_type, "{} is a {}", name, keyword_for(type));
      TRY(delete_catalog(access, *catalog, deletion, command_.has("FORCE")));
      deleted = {{type, name}};
    } else {
      Catalog* catalog = TRY(access.open(choice_.name));
      if (may_be_gone && !catalog->uses_name(name)) return {};
      deleted = TRY(delete_from(access, *catalog, name, deletion));
    }
    TRY(access.commit());
    report_deleted(context_.report, deleted);
    if (deleted.empty()) context_.report.say(message::space_kept, name);
    return {};
  }

  Result<std::vector<NamedEntry>> delete_from(CatalogAccess& access, Catalog& catalog,
                                              const std::string& name, const Deletion& deletion) {
    const auto type = catalog.type_of(name);
    if (!type || is_work_entry(name)) return entry_not_found(context_, access, catalog, name);
    if (const Cluster* owner = catalog.owner_of_component(name))
      return catalog_error(CatalogCode::wrong_entry_type,
                           "{} is a component; delete its cluster, {}", name, owner->name());
    if (type == EntryType::user_catalog || !asks_for(command_, *type))
      return catalog_error(CatalogCode::wrong_entry_type,
                           "{} is there, but as a {}; say so to delete it", name,
                           keyword_for(*type));
    if (type == EntryType::non_vsam && !command_.has("NOSCRATCH"))
      TRY(scratch_file(context_.task, *catalog.find<NonVsam>(name), deletion.purge));
    return delete_entry(access, catalog, name, deletion);
  }

  Context& context_;
  const Parameter& command_;
  CatalogChoice choice_;
};

}  // namespace

Deletion deletion_in(const Parameter& command, const std::string& password,
                     const CatalogChoice& catalog) {
  return {password.empty() ? catalog.password : password, command.has("PURGE"),
          command.choice("ERASE", "NOERASE")};
}

void report_deleted(Report& report, const std::vector<NamedEntry>& entries) {
  for (const NamedEntry& entry : entries)
    report.say(message::deleted, static_cast<char>(entry.type), entry.name);
}

std::string_view keyword_for(EntryType type) {
  return std::ranges::find(type_keywords, type, &decltype(type_keywords)::value_type::first)
      ->second;
}

bool asks_for(const Parameter& command, EntryType type) {
  return command.has(keyword_for(type)) ||
         std::ranges::none_of(type_keywords,
                              [&](const auto& row) { return command.has(row.second); });
}

Result<> delete_entries(Context& context, const Parameter& command) {
  const CatalogChoice choice = TRY(choose_catalog(context, command));
  Deleter deleter(context, command, choice);
  for (const Value& given : command.values) TRY(deleter.delete_all(given));
  if (command.has("USERCATALOG") || command.has("MASTERCATALOG")) return {};
  return sweep_work_entries(context.vsam.catalogs(), context.task, choice.name);
}

}  // namespace vse::idcams
