#include <boost/json.hpp>

#include "access/record_map/map_listing.h"
#include "base/text.h"
#include "daemon/network/api/api.h"
#include "daemon/system/transfer/file_search.h"
#include "daemon/system/transfer/mapped_transfer.h"

namespace vse::daemon {
namespace {

maps::MappedFile file_in(const Call& call) {
  return {upper(call.name), upper(call.request.value("catalog").value_or(""))};
}

std::string map_name_in(const Call& call) {
  return upper(call.request.value("name").value_or(std::string(maps::default_map_name)));
}

Result<boost::json::object> json_of(const maps::StoredMap& stored, const CodePage& code_page) {
  const auto layout = TRY(maps::Layout::make(stored.map, code_page));
  boost::json::object map;
  map["file"] = stored.file.file_id;
  map["catalog"] = stored.file.catalog;
  map["name"] = stored.map.name;
  map["bytes"] = layout->longest();
  boost::json::array fields;
  for (const maps::Node& node : layout->nodes()) {
    boost::json::object& field = fields.emplace_back(nullptr).emplace_object();
    field["name"] = node.label;
    field["group"] = node.parent != nullptr ? node.parent->label : "";
    field["offset"] = node.offset;
    field["length"] = node.field->length;
    field["type"] = describe_type(*node.field);
    field["occurs"] = node.field->occurs ? node.field->occurs->most : 1;
  }
  map["fields"] = std::move(fields);
  boost::json::array lines;
  for (const std::string& line : map_lines(stored.file, *layout)) lines.emplace_back(line);
  map["lines"] = std::move(lines);
  return map;
}

// Empty unless the map may not be what was meant.
std::string doubt_about_fit(Transfer& transfer, const maps::Layout& layout) {
  auto place = find_cluster(transfer);
  if (place && !*place) place = find_disk_file(transfer);
  if (!place) return place.error().detail;
  if (!*place) return fmt::format("{} does not exist yet; the map will wait for it", transfer.name);
  const RecordLengths lengths = (*place)->lengths;
  if (!lengths.are_fixed() || lengths.longest == layout.longest()) return "";
  return fmt::format("the map has {} bytes, and the records of {} have {}", layout.longest(),
                     transfer.name, lengths.longest);
}

// Empty unless a map for one catalog hides the default map, which is for all.
Result<std::string> doubt_about_use(maps::MapStore& store, const maps::StoredMap& stored) {
  if (!stored.file.catalog.empty() || stored.map.name != maps::default_map_name) return "";
  for (const maps::StoredMap& other : TRY(store.list(stored.file.file_id))) {
    if (other.file.catalog.empty()) continue;
    return fmt::format("in catalog {0}, map {1} is still used; --catalog {0} puts this one first",
                       other.file.catalog, other.map.name);
  }
  return "";
}

}  // namespace

Result<> list_maps(Call& call) {
  ServiceTask service(call.system);
  const maps::MappedFile file = file_in(call);
  const auto name = call.request.value("name");
  boost::json::array found;
  for (const maps::StoredMap& stored :
       TRY(maps::MapStore(call.system.vsam(), service.task()).list(file.file_id))) {
    if (stored.file.matches_catalog(file) && (!name || upper(*name) == stored.map.name))
      found.emplace_back(TRY(json_of(stored, service.task().code_page)));
  }
  if (!found.empty() || file.file_id.empty()) return call.answer(found);
  call.response.status = 404;
  return jcl::invalid("{} has no such record map; `vse map FILE-ID COPYBOOK` stores one",
                      file.file_id);
}

Result<> put_map(Call& call) {
  ServiceTask service(call.system);
  maps::MapStore store(call.system.vsam(), service.task());
  maps::RecordMap given = TRY(map_of_copybook(call.request.body, call.request));
  maps::StoredMap stored{file_in(call), std::move(given)};
  stored.map.name = map_name_in(call);
  if (stored.file.catalog.empty()) stored.file = TRY(store.locate(stored.file, stored.map.name));
  TRY(store.change(stored.file, stored.map.name, [&](std::optional<maps::RecordMap>& map) {
    if (map) stored.map.views = map->views;
    map = stored.map;
    return Result<>{};
  }));
  boost::json::object answer = TRY(json_of(stored, service.task().code_page));
  Transfer transfer{
      call.system, service.task(), stored.file.file_id, {.catalog = stored.file.catalog}};
  std::string notice = TRY(doubt_about_use(store, stored));
  if (notice.empty())
    notice =
        doubt_about_fit(transfer, *TRY(maps::Layout::make(stored.map, service.task().code_page)));
  answer["notice"] = notice;
  return call.answer(answer);
}

Result<> delete_map(Call& call) {
  ServiceTask service(call.system);
  maps::MapStore store(call.system.vsam(), service.task());
  const std::string name = map_name_in(call);
  const maps::MappedFile file = TRY(store.locate(file_in(call), name));
  TRY(store.change(file, name, [&](std::optional<maps::RecordMap>& map) -> Result<> {
    if (std::exchange(map, std::nullopt)) return {};
    call.response.status = 404;
    return jcl::invalid("{} has no map {}", file.file_id, name);
  }));
  return call.answer(boost::json::object{{"file", file.file_id}, {"name", name}});
}

}  // namespace vse::daemon
