#include "access/redirect/exits/redirector.h"

#include <random>

#include "access/record_map/map_store.h"
#include "access/redirect/exits/mirror_exit.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

constexpr std::string_view id_heading = "vsed system id, version 1";

}  // namespace

std::string table_name_of(const Redirected& redirected) {
  return sql_name(redirected.rule->table.empty() ? redirected.cluster.name()
                                                 : redirected.rule->table);
}

std::string delta_name_of(const Rule& rule, const std::string& cluster) {
  std::string name = rule.delta;
  const std::size_t star = name.find('*');
  return star == std::string::npos ? name : name.replace(star, 1, cluster);
}

Redirector::Redirector(std::vector<Rule> rules, vsam::Vsam& vsam, FileSystem& files,
                       std::string folder, const Clock& clock)
    : rules_(std::move(rules)),
      vsam_(vsam),
      files_(files),
      folder_(std::move(folder)),
      capture_clock_(clock.now().tod()) {
  vsam_.catalogs().exits = this;
}

Redirector::~Redirector() { vsam_.catalogs().exits = nullptr; }

const Rule* Redirector::rule_for_name(std::string_view catalog, std::string_view name) const {
  const auto rule = std::ranges::find_if(rules_, [&](const Rule& one) {
    return matches_wildcard(one.catalog, catalog) && matches_wildcard(one.cluster, name);
  });
  return rule == rules_.end() || rule->handling == Handling::none ? nullptr : &*rule;
}

// A wildcard skips clusters that cannot be redirected. A rule that names one fails at OPEN.
const Rule* Redirector::rule_for(std::string_view catalog, const vsam::Cluster& cluster) const {
  const std::string& name = cluster.name();
  if (vsam::is_work_entry(name) || name == maps::map_file_name || cluster.relation ||
      (cluster.no_allocation && !cluster.reusable) || principal_of(catalog, name) != name)
    return nullptr;
  const Rule* rule = rule_for_name(catalog, name);
  return rule != nullptr && (rule->cluster == name || why_not_redirectable(cluster).empty())
             ? rule
             : nullptr;
}

bool Redirector::covers(std::string_view catalog, const vsam::Cluster& cluster) const {
  return rule_for(catalog, cluster) != nullptr;
}

bool Redirector::owns(std::string_view catalog, const vsam::Cluster& cluster) const {
  const Rule* rule = rule_for(catalog, cluster);
  return rule != nullptr && rule->handling == Handling::owner;
}

std::string Redirector::principal_of(std::string_view catalog, const std::string& name) const {
  for (const Rule& rule : rules_) {
    if (rule.handling != Handling::capture || !matches_wildcard(rule.delta, name)) continue;
    const std::size_t star = rule.delta.find('*');
    std::string source = star == std::string::npos
                             ? rule.cluster
                             : name.substr(star, name.size() + 1 - rule.delta.size());
    if (rule_for_name(catalog, source) == &rule) return source;
  }
  return name;
}

// The id keeps two systems from overwriting each other's mirror tables.
Result<std::string> Redirector::system_id() const {
  const std::lock_guard lock(mutex_);
  if (!id_.empty()) return id_;
  const std::string path = folder_ + "/id";
  if (!files_.exists(path)) {
    std::random_device random;
    TRY(files_.make_folder(folder_));
    TRY(replace_whole_file(
        files_, path, bytes_of(fmt::format("{}\n{:08x}{:08x}\n", id_heading, random(), random()))));
  }
  const ByteVector content = TRY(read_whole_file(files_, path));
  auto lines = split(chars_of(content), '\n');
  if (lines[0] == id_heading) lines.erase(lines.begin());
  // A file without the heading holds just the id.
  if (lines.empty() || lines[0].empty() || lines[0].find(' ') != std::string_view::npos)
    return fail(Fault::unsupported, "{} is damaged, or needs a newer vsed", path);
  id_ = printable(lines[0]);
  return id_;
}

Result<TableChoice> Redirector::unmapped_table(const access::Task& task,
                                               const Redirected& redirected) const {
  const Rule& rule = *redirected.rule;
  const std::string id = TRY(system_id());
  return TableChoice{rule.target,         table_name_of(redirected),
                     !rule.table.empty(), rule.handling == Handling::mirror,
                     "copy " + id,        redirected.catalog,
                     redirected.cluster,  std::nullopt,
                     &task.code_page};
}

InUse Redirector::in_use_flag(const Redirected& redirected) {
  const std::lock_guard lock(mutex_);
  InUse& flag = owners_in_use_[{redirected.catalog, redirected.cluster.name()}];
  if (!flag) flag = std::make_shared<std::atomic<bool>>(false);
  return flag;
}

KeptLoad Redirector::kept_load(const Redirected& redirected) const {
  return {files_, folder_, redirected.catalog, redirected.cluster.name()};
}

Result<std::optional<maps::RecordMap>> Redirector::map_of(access::Task& task,
                                                          const Redirected& redirected) const {
  const std::string& name = redirected.rule->map;
  auto map =
      TRY(maps::MapStore(vsam_, task).find({redirected.cluster.name(), redirected.catalog}, name));
  if (map || name.empty()) return map;
  return fail(Fault::bad_request, "{} has no record map {}, which its rule names",
              redirected.cluster.name(), name);
}

Result<std::shared_ptr<const maps::Layout>> Redirector::layout_of(
    access::Task& task, const Redirected& redirected) const {
  auto map = TRY(map_of(task, redirected));
  if (!map) return nullptr;
  return maps::Layout::make(*std::move(map), task.code_page);
}

Result<TableChoice> Redirector::table_of(access::Task& task, const Redirected& redirected) const {
  TableChoice choice = TRY(unmapped_table(task, redirected));
  choice.map = TRY(map_of(task, redirected));
  return choice;
}

Result<> Redirector::provide_delta(access::Task& task, const Redirected& source) const {
  const Rule& rule = *source.rule;
  if (source.cluster.record_bytes_max > Delta::record_bytes_max) {
    return fail(Fault::unsupported,
                "{} cannot be captured: a delta holds a record of {} bytes at most",
                source.cluster.name(), Delta::record_bytes_max);
  }

  const vsam::Cluster wanted =
      delta_definition(source.cluster, delta_name_of(rule, source.cluster.name()), rule.mode);
  vsam::CatalogAccess access(vsam_.catalogs(), task);
  vsam::Catalog& catalog = *TRY(access.open(source.catalog));
  if (const auto* delta = catalog.find<vsam::Cluster>(wanted.name()))
    return check_delta(*delta, wanted);
  const auto defined = vsam::define_cluster(access, catalog, wanted);
  if (defined) return access.commit();
  return fail(defined.error().fault, "the delta cluster {} cannot be defined: {}", wanted.name(),
              defined.error().detail);
}

Result<std::unique_ptr<vsam::Exit>> Redirector::open_capture(access::Task& task,
                                                             const Redirected& source) {
  const Rule& rule = *source.rule;
  const auto layout = rule.filter.names_fields() ? TRY(layout_of(task, source)) : nullptr;
  ChangeFilter filter = TRY(ChangeFilter::make(rule.filter, layout.get(), task.code_page));
  TRY(provide_delta(task, source));
  return std::make_unique<CaptureExit>(delta_name_of(rule, source.cluster.name()), rule.origin,
                                       std::move(filter), capture_clock_);
}

Result<std::unique_ptr<vsam::Exit>> Redirector::open(access::Task& task, const std::string& catalog,
                                                     const vsam::Cluster& cluster) {
  const Redirected redirected{catalog, cluster, rule_for(catalog, cluster)};
  const Rule& rule = *redirected.rule;
  if (const std::string why = why_not_redirectable(cluster); !why.empty())
    return fail(Fault::unsupported, "a rule in vse.yaml redirects {}, but {}", cluster.name(), why);
  if (rule.handling == Handling::capture) return open_capture(task, redirected);
  TableChoice choice = TRY(table_of(task, redirected));
  if (rule.handling == Handling::owner)
    return open_owner_exit(task, std::move(choice), kept_load(redirected), in_use_flag(redirected),
                           on_left_behind);
  return std::make_unique<MirrorExit>(
      std::move(choice), MirrorOptions{rule.ignore_error, rule.put_requests_only, on_left_behind});
}

Result<> Redirector::emptied(access::Task& task, const std::string& catalog,
                             const vsam::Cluster& cluster) {
  const Redirected redirected{catalog, cluster, rule_for(catalog, cluster)};
  const Rule& rule = *redirected.rule;
  if (!why_not_redirectable(cluster).empty()) return {};
  if (rule.handling == Handling::capture) {
    if (!cluster.is_empty())
      task.console.tell(fmt::format(
          "REDIRECT {}: it is emptied as a whole, which its deltas do not show", cluster.name()));
    return {};
  }
  const TableChoice choice = TRY(unmapped_table(task, redirected));
  const auto database = Database::connect(rule.target, [&] { return task.cancelled.load(); });
  Result<> outcome =
      database ? Registry(**database, choice.name).empty_tables(choice) : database.error();
  if (outcome) return kept_load(redirected).discard();
  if (rule.ignore_error && is_unreachable(outcome.error())) {
    task.console.tell(fmt::format("REDIRECT {}: table {} keeps its rows for now: {}",
                                  cluster.name(), choice.name, outcome.error().detail));
    on_left_behind();
    return {};
  }
  return fail(outcome.error().fault, "the table of {} cannot be emptied: {}", cluster.name(),
              outcome.error().detail);
}

Result<> Redirector::renamed(access::Task& task, const std::string& catalog,
                             const vsam::Cluster& cluster, const std::string& new_name) {
  const Redirected from{catalog, cluster, rule_for(catalog, cluster)};
  Redirected to = from;
  to.cluster.header.name = new_name;
  to.rule = rule_for(catalog, to.cluster);
  const Rule& rule = *from.rule;
  if (!why_not_redirectable(cluster).empty() ||
      (rule.handling == Handling::mirror && to.rule != &rule))
    return {};
  if (rule.handling == Handling::capture) {
    task.console.tell(fmt::format("REDIRECT {}: its changes so far stay in {}", cluster.name(),
                                  delta_name_of(rule, cluster.name())));
    return {};
  }
  if (to.rule != &rule || kept_load(from).exists()) {
    return fail(Fault::bad_request, "{} cannot be renamed: {}", cluster.name(),
                to.rule != &rule
                    ? "its records are in a table, and the same rule must cover its new name"
                    : "records still wait for its table");
  }
  const auto database = TRY(Database::connect(rule.target, [&] { return task.cancelled.load(); }));
  return Registry(*database, table_name_of(from))
      .rename(TRY(unmapped_table(task, from)), TRY(unmapped_table(task, to)));
}

Result<std::vector<Redirected>> Redirector::list(access::Task& task) const {
  std::vector<Redirected> found;
  vsam::CatalogAccess access(vsam_.catalogs(), task);
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access).opened) {
    for (const auto& [name, cluster] : catalog->all<vsam::Cluster>()) {
      if (const Rule* rule = rule_for(catalog->name(), cluster))
        found.push_back({catalog->name(), cluster, rule});
    }
  }
  return found;
}

bool Redirector::is_behind(const Redirected& redirected) const {
  if (redirected.rule->handling == Handling::mirror) return redirected.cluster.exit_token == 0;
  return redirected.rule->handling == Handling::owner &&
         (has_records_to_move(redirected.cluster) || kept_load(redirected).exists());
}

}  // namespace vse::redirect
