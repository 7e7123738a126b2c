#include "access/vsam/catalog/manage/names.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/entries/deletion.h"
#include "programs/idcams/listcat/entry_lines.h"

namespace vse::idcams {
namespace {

using namespace vsam;

Detail detail_in(const Parameter& command) {
  constexpr std::array details{
      std::pair{"ALL", Detail::all}, std::pair{"ALLOCATION", Detail::allocation},
      std::pair{"VOLUME", Detail::volume}, std::pair{"HISTORY", Detail::history}};
  for (const auto& [keyword, detail] : details) {
    if (command.has(keyword)) return detail;
  }
  return Detail::name;
}

class CatalogListing {
 public:
  CatalogListing(Context& context, const Parameter& command, CatalogAccess& access,
                 const Catalog& catalog)
      : context_(context),
        command_(command),
        access_(access),
        catalog_(catalog),
        lines_(context.report, catalog, detail_in(command)) {}

  void run() {
    context_.report.line(fmt::format("{:29}LISTING FROM CATALOG -- {}", "", catalog_.name()));
    if (command_.has("ENTRIES")) {
      for (const Value& given : command_["ENTRIES"].values)
        list_matching(expand_name(context_.task, given.text), Matching::qualifiers);
    } else if (command_.has("LEVEL")) {
      list_matching(command_["LEVEL"].value().text, Matching::level);
    } else {
      list_cluster(catalog_.self());
      list_names(names_matching(catalog_, "*", Matching::rest));
      for (const auto& [volser, volume] : catalog_.all<OwnedVolume>()) list_one(volser);
    }
    summarise();
  }

 private:
  // NOTUSABLE selects components that a recovery left unusable, which never happens here.
  bool counts(EntryType type) {
    if (!asks_for(command_, type) || command_.has("NOTUSABLE")) return false;
    ++totals_[type];
    return true;
  }

  void list_cluster(const Cluster& cluster) {
    if (counts(cluster.relation ? EntryType::alternate_index : EntryType::cluster))
      lines_.cluster(cluster);
    if (counts(EntryType::data)) lines_.component(cluster, cluster.data);
    if (cluster.index && counts(EntryType::index)) lines_.component(cluster, *cluster.index);
  }

  void list_one(const std::string& name) {
    const auto* volume = catalog_.find<OwnedVolume>(name);
    if (name == catalog_.name()) return list_cluster(catalog_.self());
    if (volume != nullptr && counts(EntryType::volume)) lines_.volume(*volume);
    if (const auto* cluster = catalog_.find<Cluster>(name)) return list_cluster(*cluster);
    const auto type = catalog_.type_of(name);
    if (!type || !counts(*type)) return;
    if (const Cluster* owner = catalog_.owner_of_component(name))
      lines_.component(*owner, type == EntryType::data ? owner->data : *owner->index);
    if (type == EntryType::path) lines_.path(*catalog_.find<Path>(name));
    if (type == EntryType::non_vsam) lines_.non_vsam(*catalog_.find<NonVsam>(name));
    if (type == EntryType::user_catalog) lines_.user_catalog(*catalog_.find<CatalogLink>(name));
  }

  // A component is listed under its cluster, if the cluster is listed too.
  void list_names(const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      const Cluster* owner = catalog_.owner_of_component(name);
      const auto in_order = [](const std::string& left, const std::string& right) {
        return collates_before(left, right);
      };
      if (owner == nullptr || !std::ranges::binary_search(names, owner->name(), in_order))
        list_one(name);
    }
  }

  void list_matching(const std::string& pattern, Matching matching) {
    std::vector<std::string> names = names_matching(catalog_, pattern, matching);
    if (names.empty() &&
        (pattern == catalog_.name() || catalog_.find<OwnedVolume>(pattern) != nullptr))
      names = {pattern};
    const std::size_t before = total();
    list_names(names);
    if (total() != before || command_.has("NOTUSABLE")) return;
    if (names.empty()) {
      context_.report.explain(entry_not_found(context_, access_, catalog_, pattern));
    } else {
      context_.report.say(message::wrong_type_listed, pattern);
    }
    context_.report.say(message::not_listed, pattern);
  }

  std::size_t total() const {
    std::size_t sum = 0;
    for (const auto& [type, count] : totals_) sum += count;
    return sum;
  }

  void summarise() {
    using enum EntryType;
    const auto line = [&](std::string_view label, std::size_t count) {
      context_.report.line(fmt::format("{:19}{}", "", item(fmt::format("{} ", label), count)));
    };
    context_.report.line();
    context_.report.line("         THE NUMBER OF ENTRIES PROCESSED WAS:");
    for (const EntryType type :
         {alternate_index, cluster, data, index, non_vsam, path, volume, user_catalog})
      line(type == alternate_index ? "AIX" : keyword_for(type), totals_[type]);
    line("TOTAL", total());
    context_.report.line();
  }

  Context& context_;
  const Parameter& command_;
  CatalogAccess& access_;
  const Catalog& catalog_;
  EntryLines lines_;
  std::map<EntryType, std::size_t> totals_;
};

}  // namespace

Result<> list_catalog(Context& context, const Parameter& command) {
  const CatalogChoice choice = TRY(choose_catalog(context, command));
  CatalogAccess access(context.vsam.catalogs(), context.task);
  CatalogListing(context, command, access, *TRY(open_catalog(access, choice, PasswordLevel::read)))
      .run();
  return {};
}

}  // namespace vse::idcams
