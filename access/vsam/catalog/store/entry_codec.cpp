#include "access/vsam/catalog/store/entry_codec.h"

#include "access/vsam/format/ci_geometry.h"
#include "access/vsam/format/control_interval.h"
#include "access/vsam/index/index_path.h"
#include "base/checksum.h"
#include "base/field_codec.h"

namespace vse::vsam {
namespace {

constexpr std::size_t checksum_bytes = 8;

// The stored order of each structure's fields.
struct EntrySchema {
  static auto fields(OrdinalDate& v) { return std::tie(v.year, v.day); }
  static auto fields(channel::TrackRange& v) { return std::tie(v.first, v.count); }
  static auto fields(SpaceRequest& v) { return std::tie(v.unit, v.primary, v.secondary); }
  static auto fields(Extent& v) { return std::tie(v.volser, v.tracks, v.key_range, v.used_cas); }
  static auto fields(CiGeometry& v) {
    return std::tie(v.ci_bytes, v.block_bytes, v.blocks_per_track, v.tracks_per_ca);
  }
  static auto fields(Statistics& v) {
    return std::tie(v.records, v.deleted, v.inserted, v.updated, v.retrieved, v.ci_splits,
                    v.ca_splits, v.excps, v.closed_at_tod);
  }
  static auto fields(Protection& v) {
    return std::tie(v.salt, v.hashes[0], v.hashes[1], v.hashes[2], v.hashes[3], v.attempts, v.code);
  }
  static auto fields(EntryHeader& v) {
    return std::tie(v.name, v.owner, v.created, v.expires, v.protection);
  }
  static auto fields(Component& v) {
    return std::tie(v.name, v.device_type, v.geometry, v.space, v.requested_ci_bytes,
                    v.primary_tracks, v.secondary_tracks, v.volumes, v.extents, v.used_cis,
                    v.unique, v.statistics);
  }
  static auto fields(KeyRange& v) { return std::tie(v.low, v.high); }
  static auto fields(FreeChain& v) { return std::tie(v.head, v.count); }
  static auto fields(IndexState& v) {
    return std::tie(v.levels, v.root, v.first_sequence_record, v.free_index_records, v.free_cas);
  }
  static auto fields(Relation& v) {
    return std::tie(v.base, v.key_offset, v.unique_key, v.upgrade);
  }
  static auto fields(Tuning& v) {
    return std::tie(v.imbed, v.replicate, v.write_check, v.speed, v.ordered, v.recoverable,
                    v.use_class);
  }
  static auto fields(Cluster& v) {
    return std::tie(v.header, v.organisation, v.key_bytes, v.key_offset, v.average_record_bytes,
                    v.record_bytes_max, v.ci_free_percent, v.ca_free_percent, v.share_region,
                    v.share_system, v.buffer_bytes, v.spanned, v.reusable, v.erase, v.compressed,
                    v.extra_large, v.no_allocation, v.inhibit_update, v.tuning, v.sam_format,
                    v.sam_record_bytes, v.implicit, v.relation, v.key_ranges, v.data, v.index,
                    v.index_state, v.dictionary, v.open_for_output, v.temporarily_exported,
                    v.exit_token, v.is_unfinished);
  }
  static auto fields(Path& v) { return std::tie(v.header, v.target, v.update); }
  static auto fields(NonVsam& v) {
    return std::tie(v.header, v.device_types, v.volumes, v.file_sequence_numbers);
  }
  static auto fields(CatalogLink& v) { return std::tie(v.header, v.volser, v.device_type); }
  static auto fields(DataSpace& v) { return std::tie(v.label, v.extents, v.space_class); }
  static auto fields(OwnedVolume& v) { return std::tie(v.header, v.device_type, v.spaces); }
};

bool is_possible(const Component& component) {
  const CiGeometry& geometry = component.geometry;
  const channel::DiskType* disk = channel::find_disk_type(component.device_type);
  return disk != nullptr && geometry.ci_bytes <= ci_bytes_max &&
         geometry.ci_bytes == round_ci_bytes(geometry.ci_bytes) &&
         geometry.block_bytes >= round_ci_bytes(1) &&
         geometry.ci_bytes % geometry.block_bytes == 0 && geometry.tracks_per_ca <= disk->heads &&
         geometry.blocks_per_track <= disk->records_per_track(0, geometry.block_bytes) &&
         geometry.cis_per_ca() > 0 &&
         std::ranges::all_of(component.extents, [&](const Extent& extent) {
           return extent.used_cas <= component.cas_in(extent);
         });
}

bool is_possible(const Cluster& cluster) {
  if (cluster.organisation > Organisation::linear || cluster.sam_format > SamFormat::no_ci_format ||
      !is_possible(cluster.data) || cluster.has_index() != cluster.index.has_value()) {
    return false;
  }
  if (cluster.organisation == Organisation::rrds &&
      cis_for_record(cluster.record_bytes_max, cluster.data.geometry.ci_bytes) > 1) {
    return false;
  }
  if (!cluster.index) return true;
  const auto has_full_keys = [&](const KeyRange& range) {
    return range.low.size() == cluster.key_bytes && range.high.size() == cluster.key_bytes;
  };
  return is_possible(*cluster.index) && cluster.stored_key_bytes() > 0 &&
         cluster.stored_key_bytes() <= key_bytes_max &&
         cluster.index_state.levels <= index_levels_max &&
         std::ranges::all_of(cluster.key_ranges, has_full_keys) &&
         IndexShape::of(cluster).least_ci_bytes() <= cluster.index->geometry.ci_bytes;
}

template <std::size_t kind = 0>
std::optional<Entry> get_entry(std::uint64_t wanted, FieldReader<EntrySchema>& reader) {
  if constexpr (kind == std::variant_size_v<Entry>) {
    return std::nullopt;
  } else {
    if (wanted != kind) return get_entry<kind + 1>(wanted, reader);
    std::optional<Entry> entry(std::in_place, std::in_place_index<kind>);
    reader.get(std::get<kind>(*entry));
    return entry;
  }
}

}  // namespace

ByteVector encode_entry(const Entry& entry) {
  FieldWriter<EntrySchema> writer{ByteVector(checksum_bytes)};
  writer.put(entry.index());
  std::visit([&](const auto& value) { writer.put(value); }, entry);
  store_be(writer.bytes, 0, checksum_bytes, checksum(Bytes(writer.bytes).subspan(checksum_bytes)));
  return std::move(writer.bytes);
}

std::optional<Entry> decode_entry(Bytes bytes) {
  if (bytes.size() < checksum_bytes ||
      load_be(bytes, 0, checksum_bytes) != checksum(bytes.subspan(checksum_bytes))) {
    return std::nullopt;
  }
  bool sound = true;
  FieldReader<EntrySchema> reader(bytes.subspan(checksum_bytes), sound);
  std::optional<Entry> entry = get_entry(reader.get_number(), reader);
  const auto* cluster = entry ? std::get_if<Cluster>(&*entry) : nullptr;
  if (!sound || (cluster != nullptr && !is_possible(*cluster))) return std::nullopt;
  return entry;
}

}  // namespace vse::vsam
