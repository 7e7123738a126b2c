#include <boost/json.hpp>

#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/examine/examination.h"
#include "base/text.h"
#include "daemon/network/api/api.h"

namespace vse::daemon {
namespace {

using namespace vsam;

boost::json::object entry_json(const Catalog& catalog, const std::string& name) {
  boost::json::object entry{{"name", name}, {"catalog", catalog.name()}};
  if (const auto* cluster = catalog.find<Cluster>(name)) {
    std::uint64_t tracks = 0;
    for (const Component* component : cluster->components()) {
      for (const Extent& extent : component->extents) tracks += extent.tracks.count;
    }
    const bool is_sam = cluster->sam_format != SamFormat::none;
    entry["type"] = cluster->relation ? "AIX"
                    : is_sam          ? "SAM ESDS"
                                      : to_string(cluster->organisation);
    if (!is_sam && !cluster->is_unformatted()) entry["records"] = cluster->data.statistics.records;
    entry["tracks"] = tracks;
    entry["volumes"] = boost::json::value_from(cluster->data.volumes);
    if (cluster->relation) entry["over"] = cluster->relation->base;
  } else if (const auto* path = catalog.find<Path>(name)) {
    entry["type"] = "PATH";
    entry["over"] = path->target;
  } else if (const auto* other = catalog.find<NonVsam>(name)) {
    entry["type"] = "NONVSAM";
    entry["volumes"] = boost::json::value_from(other->volumes);
  } else {
    entry["type"] = "CATALOG";
    entry["volumes"] =
        boost::json::value_from(std::vector{catalog.find<CatalogLink>(name)->volser});
  }
  return entry;
}

// A catalog that is not named, and cannot be opened, shows only as the master catalog's entry. If
// that is the fault of the catalog, the entry says so, and finding nothing is an error.
Result<boost::json::array> matching_entries(Call& call, access::Task& task,
                                            const std::string& pattern) {
  const std::string named = upper(call.request.value("catalog").value_or(""));
  CatalogAccess access(call.system.vsam().catalogs(), task);
  TRY(access.open(named));
  const CatalogSurvey survey = survey_catalogs(access, named);
  boost::json::array entries;
  for (const Catalog* catalog : survey.opened) {
    for (const std::string& name : names_matching(*catalog, pattern, Matching::rest)) {
      if (catalog->owner_of_component(name) != nullptr) continue;
      boost::json::object entry = entry_json(*catalog, name);
      if (const auto failed = survey.unreadable.find(name); failed != survey.unreadable.end())
        entry["unreadable"] = failed->second.detail;
      entries.push_back(std::move(entry));
    }
  }
  if (entries.empty()) TRY(survey.require_whole());
  return entries;
}

boost::json::object component_json(const Component& component) {
  boost::json::array extents;
  for (const Extent& extent : component.extents) {
    extents.push_back({{"volume", extent.volser},
                       {"first_track", extent.tracks.first},
                       {"tracks", extent.tracks.count},
                       {"cas", component.cas_in(extent)},
                       {"used_cas", extent.used_cas}});
  }
  return {{"name", component.name},
          {"ci_bytes", component.geometry.ci_bytes},
          {"cis_per_ca", component.geometry.cis_per_ca()},
          {"extents", std::move(extents)}};
}

Result<> add_structure(Call& call, access::Task& task, const FileName& file,
                       boost::json::object& entry) {
  Cluster cluster;
  {
    CatalogAccess access(call.system.vsam().catalogs(), task);
    const auto* stored = TRY(access.open(file.catalog))->find<Cluster>(file.name);
    if (stored == nullptr) return {};
    cluster = *stored;
  }
  entry["key_bytes"] = cluster.key_bytes;
  entry["key_offset"] = cluster.relation ? cluster.relation->key_offset : cluster.key_offset;
  entry["record_bytes_max"] = cluster.record_bytes_max;
  entry["ci_splits"] = cluster.data.statistics.ci_splits;
  entry["ca_splits"] = cluster.data.statistics.ca_splits;
  entry["data"] = component_json(cluster.data);
  if (cluster.index) entry["index"] = component_json(*cluster.index);
  if (cluster.is_empty()) return {};
  const Findings findings =
      TRY(examine(call.system.vsam(), task, file,
                  {.password = upper(call.request.value("password").value_or(""))}));
  entry["index_records"] = boost::json::value_from(findings.index_records);
  entry["faults"] = boost::json::value_from(findings.faults);
  boost::json::array& cas = entry["cas"].emplace_array();
  for (const CaUse& use : findings.cas)
    cas.push_back(
        {{"ca", use.ca}, {"used_cis", use.cis_with_records}, {"record_bytes", use.record_bytes}});
  return {};
}

}  // namespace

Result<> list_entries(Call& call) {
  ServiceTask service(call.system, false);
  return call.answer(
      TRY(matching_entries(call, service.task(), upper(call.request.value("name").value_or("*")))));
}

Result<> show_entry(Call& call) {
  ServiceTask service(call.system);
  const std::string name = upper(call.name);
  TRY(check_entry_name(name));
  boost::json::array entries = TRY(matching_entries(call, service.task(), name));
  if (entries.empty())
    return fail(Fault::bad_request, "no catalog has an entry {}; `vse catalog` lists them", name);
  if (entries.size() > 1)
    return fail(Fault::bad_request, "{} catalogs have a {}; choose with --catalog", entries.size(),
                name);
  boost::json::object& entry = entries[0].as_object();
  TRY(add_structure(call, service.task(), {name, std::string(entry["catalog"].as_string())},
                    entry));
  return call.answer(entry);
}

}  // namespace vse::daemon
