#include "access/vsam/catalog/manage/catalog_copy.h"

#include "access/vsam/catalog/manage/work_entries.h"
#include "access/vsam/catalog/store/entry_codec.h"
#include "access/vtoc/vtoc.h"

// The first record is "VSEDUNLD", the catalog format's version (4), and the number of entries (4).

namespace vse::vsam {
namespace {

constexpr std::string_view unload_signature = "VSEDUNLD";
constexpr std::size_t unload_header_bytes = 16;

Result<std::vector<Entry>> decode_unloaded(const std::vector<ByteVector>& records) {
  if (records.empty() || records[0].size() != unload_header_bytes ||
      !chars_of(records[0]).starts_with(unload_signature)) {
    return fail(
        Fault::unsupported,
        "the input is no catalog that vsed unloaded; IBM's catalog records are not supported");
  }
  if (be32(records[0], 8) > catalog_format_version)
    return fail(Fault::unsupported, "the catalog was unloaded by a newer vsed");
  std::vector<Entry> entries;
  for (std::size_t at = 1; at < records.size(); ++at) {
    auto entry = decode_entry(records[at]);
    if (!entry) return fail(Fault::damaged, "record {} of the unloaded catalog is damaged", at + 1);
    entries.push_back(*std::move(entry));
  }
  if (entries.size() != be32(records[0], 12))
    return fail(Fault::damaged, "the unloaded catalog is not complete");
  return entries;
}

// A data space comes back if its label is still there and no other catalog has taken it.
Result<> reload_volume(CatalogAccess& access, Catalog& catalog, const OwnedVolume& copy) {
  const std::string& volser = copy.header.name;
  const auto volume = access::find_volume(access.task(), volser);
  if (!volume) return catalog_error(CatalogCode::volume_not_online, "{}", volume.error().detail);
  std::set<std::string> taken;
  const std::vector<std::string> names = TRY(access.names());
  for (const std::string& name : names) {
    const auto other = access.open(name);
    const auto* owned = other ? (*other)->find<OwnedVolume>(volser) : nullptr;
    if (owned == nullptr) continue;
    for (const DataSpace& space : owned->spaces) taken.insert(space.label);
  }
  const auto* before = catalog.find<OwnedVolume>(volser);
  OwnedVolume now = before != nullptr ? *before : OwnedVolume{copy.header, copy.device_type};
  const access::Vtoc vtoc = TRY(access::Vtoc::open(access.task(), *volume));
  for (const DataSpace& space : copy.spaces) {
    const access::FileLabel* label = vtoc.find(space.label);
    if (label != nullptr && !taken.contains(space.label) &&
        space.label.starts_with(data_space_label) &&
        std::ranges::equal(label->extents, space.extents, {}, &access::FileExtent::tracks))
      now.spaces.push_back(space);
  }
  return catalog.put(std::move(now));
}

// The labels of unique components are scratched here, because the catalog writes them anew.
Result<bool> reclaim_space(access::Task& task, const Catalog& catalog, const Cluster& cluster) {
  std::set<std::pair<std::string, std::string>> labels;
  for (const Component* component : cluster.components()) {
    if (catalog.uses_name(component->name)) return false;
    for (const Extent& extent : component->extents) {
      std::vector<channel::TrackRange> usable = catalog.free_tracks(extent.volser);
      if (component->unique) {
        const access::Volume volume = TRY(access::find_volume(task, extent.volser));
        const access::Vtoc vtoc = TRY(access::Vtoc::open(task, volume));
        const access::FileLabel* label = vtoc.find(component->name);
        if (label == nullptr) return false;
        usable.clear();
        for (const access::FileExtent& own : label->extents) usable.push_back(own.tracks);
        labels.emplace(extent.volser, component->name);
      }
      const auto holds = [&](channel::TrackRange tracks) {
        return tracks.contains(extent.tracks.first) && extent.tracks.end() <= tracks.end();
      };
      if (std::ranges::none_of(usable, holds)) return false;
    }
  }
  for (const auto& [volser, name] : labels) {
    access::Vtoc vtoc = TRY(access::Vtoc::open(task, TRY(access::find_volume(task, volser))));
    vtoc.scratch(name);
    TRY(vtoc.commit());
  }
  return true;
}

template <class T>
void add_unloaded(const Catalog& catalog, std::vector<ByteVector>& records, bool indexes = false) {
  for (const auto& [name, entry] : catalog.all<T>()) {
    if constexpr (std::is_same_v<T, Cluster>) {
      if (is_work_entry(name) || entry.relation.has_value() != indexes) continue;
    }
    records.push_back(encode_entry(entry));
  }
}

}  // namespace

// Each entry comes after those that it needs.
std::vector<ByteVector> unload_catalog(const Catalog& catalog) {
  std::vector<ByteVector> records{ByteVector(unload_header_bytes)};
  add_unloaded<OwnedVolume>(catalog, records);
  add_unloaded<Cluster>(catalog, records);
  add_unloaded<Cluster>(catalog, records, true);
  add_unloaded<Path>(catalog, records);
  add_unloaded<NonVsam>(catalog, records);
  add_unloaded<CatalogLink>(catalog, records);
  copy_bytes(bytes_of(unload_signature), records[0]);
  put_be32(records[0], 8, catalog_format_version);
  put_be32(records[0], 12, records.size() - 1);
  return records;
}

Result<std::vector<std::string>> reload_catalog(CatalogAccess& access, Catalog& catalog,
                                                const std::vector<ByteVector>& records) {
  const std::vector<Entry> entries = TRY(decode_unloaded(records));
  std::vector<std::string> left_out;
  for (const Entry& entry : entries) {
    const std::string& name = name_of(entry);
    const std::string target = target_of(entry);
    const auto* cluster = std::get_if<Cluster>(&entry);
    if (const auto* volume = std::get_if<OwnedVolume>(&entry)) {
      TRY(reload_volume(access, catalog, *volume));
    } else if (catalog.uses_name(name)) {
      continue;
    } else if (!target.empty() && catalog.find<Cluster>(target) == nullptr) {
      left_out.push_back(fmt::format("{} is defined over {}, which is missing", name, target));
    } else if (cluster != nullptr && !TRY(reclaim_space(access.task(), catalog, *cluster))) {
      left_out.push_back(
          fmt::format("the space or a component name of {} is no longer its own", name));
    } else {
      TRY(catalog.put(entry));
    }
  }
  return left_out;
}

}  // namespace vse::vsam
