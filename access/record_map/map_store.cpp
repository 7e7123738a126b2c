#include "access/record_map/map_store.h"

#include "access/record_map/layout.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vsam/catalog/manage/define_cluster.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/requests/rpl.h"
#include "base/checksum.h"
#include "base/field_codec.h"
#include "base/text.h"

namespace vse::maps {
namespace {

using vsam::Feedback;

// | file-id | catalog | map name | version (1) | checksum of the rest (8) | the map |
constexpr std::size_t map_key_bytes = 3 * vsam::name_bytes_max;
constexpr std::size_t map_header_bytes = map_key_bytes + 9;
constexpr std::uint8_t map_version = 1;
constexpr std::uint32_t stored_map_bytes_max = 500'000;

struct MapSchema {
  static auto fields(Occurs& v) { return std::tie(v.least, v.most, v.counter); }
  static auto fields(RecordType& v) { return std::tie(v.selector, v.values); }
  static auto fields(Field& v) {
    return std::tie(v.name, v.type, v.offset, v.length, v.sign, v.digits, v.decimal_position,
                    v.occurs, v.redefines, v.record_type, v.description, v.children);
  }
  static auto fields(View::Column& v) { return std::tie(v.name, v.field, v.description); }
  static auto fields(View& v) { return std::tie(v.name, v.columns); }
  static auto fields(RecordMap& v) { return std::tie(v.name, v.fields, v.views); }
  static auto fields(MappedFile& v) { return std::tie(v.file_id, v.catalog); }
  static auto fields(StoredMap& v) { return std::tie(v.file, v.map); }
};

// The map file is used briefly, so a mutex serialises its users and avoids share option conflicts.
std::mutex map_file_mutex;

Result<ByteVector> map_key(std::initializer_list<std::string_view> names,
                           const CodePage& code_page) {
  ByteVector key;
  for (const std::string_view name : names) {
    ByteVector part = TRY(code_page.encode(name));
    if (part.size() > vsam::name_bytes_max) {
      return fail(Fault::bad_request, "the name {} has more than {} characters", printable(name),
                  vsam::name_bytes_max);
    }
    part.resize(vsam::name_bytes_max, ebcdic_blank);
    append(key, part);
  }
  return key;
}

Result<ByteVector> encode_map(ByteVector key, const StoredMap& stored) {
  FieldWriter<MapSchema> writer{std::move(key)};
  writer.bytes.push_back(map_version);
  writer.bytes.resize(map_header_bytes);
  writer.put(stored);
  store_be(writer.bytes, map_key_bytes + 1, 8,
           checksum(Bytes(writer.bytes).subspan(map_header_bytes)));
  if (writer.bytes.size() <= stored_map_bytes_max) return std::move(writer.bytes);
  return fail(Fault::bad_request, "map {} takes {} bytes to store, and the limit is {}",
              stored.map.name, writer.bytes.size(), stored_map_bytes_max);
}

Result<StoredMap> decode_map(Bytes record) {
  bool sound = record.size() > map_header_bytes;
  if (sound && record[map_key_bytes] != map_version) {
    return fail(Fault::unsupported, "{} holds a map of version {}, which this program cannot read",
                map_file_name, record[map_key_bytes]);
  }
  sound =
      sound && load_be(record, map_key_bytes + 1, 8) == checksum(record.subspan(map_header_bytes));
  StoredMap stored;
  if (sound) FieldReader<MapSchema>(record.subspan(map_header_bytes), sound).get(stored);
  if (sound) return stored;
  return fail(Fault::damaged, "{} holds a damaged map", map_file_name);
}

Result<> define_map_file(vsam::CatalogAccess& access, vsam::Catalog& master) {
  TRY(define_cluster(access, master,
                     {.header = {.name = std::string(map_file_name)},
                      .key_bytes = map_key_bytes,
                      .average_record_bytes = 1000,
                      .record_bytes_max = stored_map_bytes_max,
                      .share_region = 2,
                      .spanned = true,
                      .data = {.space = {vsam::SpaceUnit::cylinders, 2, 2},
                               .requested_ci_bytes = 4096,
                               .volumes = {master.volume().volser}}}));
  return access.commit();
}

// Null if it is only to be read, and there is none.
Result<std::unique_ptr<vsam::Acb>> open_map_file(vsam::Vsam& vsam, access::Task& task,
                                                 bool output) {
  {
    vsam::CatalogAccess access(vsam.catalogs(), task);
    const auto master = access.open("");
    if (!master && !output &&
        master.error().condition.as<vsam::CatalogCode>() == vsam::CatalogCode::cannot_open)
      return nullptr;
    if (!master) return master.error();
    if ((*master)->find<vsam::Cluster>(map_file_name) == nullptr) {
      if (!output) return nullptr;
      TRY(define_map_file(access, **master));
    }
  }
  return vsam::Acb::open(
      vsam, task, vsam::FileName{std::string(map_file_name)},
      {.output = output, .allow_empty = true, .load_mode = false, .quiet = true});
}

Result<std::vector<StoredMap>> read_maps(vsam::Acb& acb, Bytes prefix) {
  std::vector<StoredMap> found;
  vsam::Rpl rpl(acb);
  Feedback feedback = Feedback::ok;
  if (!prefix.empty()) {
    rpl.key = prefix;
    rpl.options.generic = true;
    feedback = rpl.point();
  }
  while (succeeded(feedback) && succeeded(feedback = rpl.get())) {
    if (!chars_of(rpl.record()).starts_with(chars_of(prefix))) return found;
    found.push_back(TRY(decode_map(rpl.record())));
  }
  if (feedback == Feedback::end_of_data || feedback == Feedback::not_found) return found;
  return rpl.error();
}

// With its catalog's full name, and the base cluster of a path.
std::pair<std::string, std::string> catalog_and_base(vsam::Vsam& vsam, access::Task& task,
                                                     const MappedFile& file) {
  vsam::CatalogAccess access(vsam.catalogs(), task);
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access, file.catalog).opened) {
    if (!catalog->uses_name(file.file_id)) continue;
    const bool is_path = catalog->find<vsam::Path>(file.file_id) != nullptr;
    return {catalog->name(), is_path ? catalog->base_of(file.file_id) : file.file_id};
  }
  return {file.catalog, file.file_id};
}

Result<std::optional<RecordMap>> choose_map(const std::vector<StoredMap>& maps,
                                            const std::string& catalog, std::string_view map_name) {
  for (const std::string& wanted : {catalog, std::string()}) {
    std::vector<const StoredMap*> fitting;
    for (const StoredMap& stored : maps) {
      if (stored.file.catalog != wanted) continue;
      if (stored.map.name == (map_name.empty() ? default_map_name : map_name)) return stored.map;
      if (map_name.empty()) fitting.push_back(&stored);
    }
    if (fitting.size() == 1) return fitting[0]->map;
    if (fitting.empty()) continue;
    return fail(Fault::bad_request, "{} has {} maps, such as {} and {}, and none is named {}",
                fitting[0]->file.file_id, fitting.size(), fitting[0]->map.name,
                fitting[1]->map.name, default_map_name);
  }
  return std::nullopt;
}

Result<> change_record(vsam::Acb& acb, const ByteVector& key, const MappedFile& file,
                       const MapStore::Change& edit, const CodePage& code_page) {
  vsam::Rpl rpl(acb);
  rpl.options = {.processing = vsam::Processing::direct, .intent = vsam::Intent::update};
  rpl.key = key;
  const Feedback found = rpl.get();
  const bool exists = succeeded(found);
  if (!exists && found != Feedback::not_found) return rpl.error();
  std::optional<RecordMap> map;
  if (exists) map = TRY(decode_map(rpl.record())).map;
  TRY(edit(map));
  if (!map) return !exists || succeeded(rpl.erase()) ? Result<>{} : rpl.error();
  TRY(Layout::make(*map, code_page));
  if (!exists) rpl.options.intent = vsam::Intent::no_update;
  return succeeded(rpl.put(TRY(encode_map(key, {file, *map})))) ? Result<>{} : rpl.error();
}

}  // namespace

ByteVector to_bytes(const RecordMap& map) {
  FieldWriter<MapSchema> writer{{map_version}};
  writer.put(map);
  return std::move(writer.bytes);
}

Result<RecordMap> map_from_bytes(Bytes bytes) {
  bool sound = !bytes.empty() && bytes[0] == map_version;
  RecordMap map;
  if (sound) FieldReader<MapSchema>(bytes.subspan(1), sound).get(map);
  if (sound) return map;
  return fail(Fault::damaged, "its record map is damaged, or of a later version");
}

Result<std::optional<RecordMap>> MapStore::find(const MappedFile& file, std::string_view map_name) {
  const auto [catalog, base] = catalog_and_base(vsam_, task_, file);
  auto own = TRY(choose_map(TRY(list(file.file_id)), catalog, upper(map_name)));
  if (own || base == file.file_id) return own;
  return choose_map(TRY(list(base)), catalog, upper(map_name));
}

Result<std::vector<StoredMap>> MapStore::list(std::string_view file_id) {
  const ByteVector prefix =
      file_id.empty() ? ByteVector{} : TRY(map_key({file_id}, task_.code_page));
  const std::lock_guard lock(map_file_mutex);
  const auto acb = TRY(open_map_file(vsam_, task_, false));
  if (!acb) return std::vector<StoredMap>{};
  auto maps = read_maps(*acb, prefix);
  TRY(acb->close());
  return maps;
}

Result<MappedFile> MapStore::locate(const MappedFile& file, std::string_view map_name) {
  std::vector<MappedFile> found;
  for (const StoredMap& stored : TRY(list(file.file_id))) {
    if (stored.map.name != upper(map_name) || !stored.file.matches_catalog(file)) continue;
    if (stored.file == file) return file;
    found.push_back(stored.file);
  }
  if (found.size() <= 1) return found.empty() ? file : found[0];
  return fail(Fault::bad_request, "{} has a map {} in {} and in {}; name the catalog", file.file_id,
              map_name, found[0].catalog, found[1].catalog);
}

Result<> MapStore::change(const MappedFile& file, const std::string& map_name, const Change& edit) {
  if (file.file_id.empty() || map_name.empty())
    return fail(Fault::bad_request, "a map needs a name, and a file-id");
  const ByteVector key =
      TRY(map_key({file.file_id, file.catalog, upper(map_name)}, task_.code_page));
  const Change edit_and_name = [&](std::optional<RecordMap>& map) -> Result<> {
    TRY(edit(map));
    if (map) map->name = upper(map_name);
    return {};
  };
  const std::lock_guard lock(map_file_mutex);
  const auto acb = TRY(open_map_file(vsam_, task_, true));
  auto changed = change_record(*acb, key, file, edit_and_name, task_.code_page);
  TRY(acb->close());
  return changed;
}

Result<> MapStore::put(const MappedFile& file, const RecordMap& map) {
  return change(file, map.name, [&](std::optional<RecordMap>& stored) {
    stored = map;
    return Result<>{};
  });
}

}  // namespace vse::maps
