#include "access/vsam/catalog/manage/cluster_sizes.h"

#include "access/vsam/format/aix_record.h"
#include "access/vsam/format/ci_geometry.h"
#include "access/vsam/format/control_interval.h"
#include "access/vsam/format/index_node.h"

namespace vse::vsam {
namespace {

struct Defaults {
  std::uint32_t key_bytes = 64;
  std::uint32_t record_bytes = 4089;
  std::uint32_t spanned_average_bytes = 4086;
  std::uint32_t spanned_bytes_max = 32'600;
  std::uint32_t ci_bytes = 2048;
  std::uint32_t linear_ci_bytes = 4096;
  std::uint32_t index_ci_bytes_max = 8192;
};
constexpr Defaults defaults;
constexpr std::uint32_t key_range_key_bytes_max = 64;

struct Rule {
  bool broken;
  std::string_view text;
};

Result<> check_rules(CatalogCode code, const Cluster& cluster, std::initializer_list<Rule> rules) {
  for (const Rule& rule : rules) {
    if (rule.broken) return catalog_error(code, "{}: {}", cluster.name(), rule.text);
  }
  return {};
}

void apply_defaults(Cluster& cluster) {
  if (cluster.relation) {
    cluster.spanned = true;
    cluster.key_offset = AixRecord::header_bytes;
  }
  if (cluster.organisation == Organisation::ksds && cluster.key_bytes == 0)
    cluster.key_bytes = defaults.key_bytes;
  if (cluster.record_bytes_max == 0 && cluster.sam_format == SamFormat::fixed_blocked) {
    cluster.record_bytes_max =
        std::max(defaults.record_bytes / std::max(cluster.sam_record_bytes, 1U), 1U) *
        cluster.sam_record_bytes;
    cluster.average_record_bytes = cluster.record_bytes_max;
  }
  if (cluster.record_bytes_max == 0) {
    cluster.average_record_bytes =
        cluster.spanned ? defaults.spanned_average_bytes : defaults.record_bytes;
    cluster.record_bytes_max = cluster.spanned ? defaults.spanned_bytes_max : defaults.record_bytes;
  }
  if (cluster.is_numbered()) {
    const bool fixed = cluster.average_record_bytes == cluster.record_bytes_max;
    if (!fixed) cluster.organisation = Organisation::vrds;
  }
}

// A low key is padded with zeros and a high key with ones.
Result<> complete_key_ranges(Cluster& cluster) {
  const KeyRange* before = nullptr;
  for (KeyRange& range : cluster.key_ranges) {
    if (std::max(range.low.size(), range.high.size()) >
        std::min(cluster.key_bytes, key_range_key_bytes_max)) {
      return catalog_error(CatalogCode::inconsistent,
                           "{}: a key in KEYRANGES is longer than the cluster's, or than 64 bytes",
                           cluster.name());
    }
    range.low.resize(cluster.key_bytes, 0x00);
    range.high.resize(cluster.key_bytes, 0xFF);
    if (chars_of(range.high) < chars_of(range.low) ||
        (before != nullptr && chars_of(range.low) <= chars_of(before->high))) {
      return catalog_error(CatalogCode::inconsistent,
                           "{}: KEYRANGES must rise, in EBCDIC order, and not overlap",
                           cluster.name());
    }
    before = &range;
  }
  return {};
}

std::uint32_t data_ci_bytes(const Cluster& cluster) {
  const std::uint32_t requested = cluster.data.requested_ci_bytes;
  if (cluster.is_unformatted()) {
    const std::uint32_t step =
        cluster.organisation == Organisation::linear ? defaults.linear_ci_bytes : 1;
    return round_ci_bytes(narrow<std::uint32_t>(
        round_up(requested != 0 ? requested : defaults.linear_ci_bytes, step)));
  }
  // The first segment of a spanned record must hold the key.
  const std::size_t least =
      cluster.spanned ? cluster.stored_key_offset() + cluster.stored_key_bytes() + segment_overhead
                      : cluster.stored_record_bytes_max() + one_record_overhead;
  const std::uint32_t usual = cluster.spanned ? defaults.linear_ci_bytes : defaults.ci_bytes;
  return round_ci_bytes(std::max(requested != 0 ? requested : usual, narrow<std::uint32_t>(least)));
}

std::uint64_t tracks_for(const Component& component, std::uint32_t amount,
                         std::uint32_t record_bytes) {
  const CiGeometry& geometry = component.geometry;
  switch (component.space.unit) {
    case SpaceUnit::tracks: return amount;
    case SpaceUnit::cylinders:
      return std::uint64_t{amount} * channel::find_disk_type(component.device_type)->heads;
    case SpaceUnit::records: break;
  }
  const std::size_t per_ci = (geometry.ci_bytes - segment_overhead) / record_bytes;
  const std::uint64_t cis =
      per_ci > 0 ? divide_up(amount, per_ci)
                 : std::uint64_t{amount} * cis_for_record(record_bytes, geometry.ci_bytes);
  return divide_up(cis * geometry.blocks_per_ci(), geometry.blocks_per_track);
}

Result<> set_amounts(Component& component, std::uint64_t primary, std::uint64_t secondary) {
  const std::uint32_t heads = channel::find_disk_type(component.device_type)->heads;
  if (std::max(primary, secondary) > std::uint64_t{channel::cylinders_max} * heads) {
    return catalog_error(CatalogCode::no_space, "{} asks for more space than a volume can have",
                         component.name);
  }
  component.primary_tracks =
      narrow<std::uint32_t>(round_up(primary, component.geometry.tracks_per_ca));
  component.secondary_tracks =
      narrow<std::uint32_t>(round_up(secondary, component.geometry.tracks_per_ca));
  return {};
}

// A CA is the smaller of the two amounts, at most a cylinder, and holds the longest record.
Result<> lay_out_data(Cluster& cluster) {
  Component& data = cluster.data;
  const channel::DiskType& disk = *channel::find_disk_type(data.device_type);
  const std::uint32_t ci_bytes = data_ci_bytes(cluster);
  if (ci_bytes > ci_bytes_max) {
    return catalog_error(
        CatalogCode::bad_sizes,
        "{}: a CI has at most 32768 bytes, so a record longer than 32761 needs SPANNED",
        cluster.name());
  }
  data.geometry = lay_out_cis(disk, ci_bytes, 1);
  const std::uint32_t record_bytes =
      cluster.spanned ? cluster.average_record_bytes : cluster.record_bytes_max;
  const std::uint64_t primary = tracks_for(data, data.space.primary, record_bytes);
  const std::uint64_t secondary = tracks_for(data, data.space.secondary, record_bytes);
  data.geometry.tracks_per_ca =
      data.unique ? disk.heads
                  : narrow<std::uint32_t>(std::min<std::uint64_t>(
                        {primary, secondary != 0 ? secondary : primary, disk.heads}));
  const std::size_t cis =
      cluster.spanned ? cis_for_record(cluster.stored_record_bytes_max(), ci_bytes) : 1;
  while (data.geometry.cis_per_ca() < cis && data.geometry.tracks_per_ca < disk.heads)
    ++data.geometry.tracks_per_ca;
  if (data.geometry.cis_per_ca() < cis) {
    return catalog_error(CatalogCode::bad_sizes,
                         "{}: a record must fit in one cylinder, which holds {} bytes of these CIs",
                         cluster.name(),
                         data.geometry.cis_per_ca() * (ci_bytes - segment_overhead));
  }
  return set_amounts(data, primary, secondary);
}

// Unless told otherwise, the index gets enough space that it never runs out before the data.
Result<> lay_out_index(Cluster& cluster) {
  Component& index = *cluster.index;
  const channel::DiskType& disk = *channel::find_disk_type(index.device_type);
  const IndexShape shape = IndexShape::of(cluster);
  const std::uint32_t wanted = index.requested_ci_bytes != 0
                                   ? index.requested_ci_bytes
                                   : std::min(shape.ample_ci_bytes(), defaults.index_ci_bytes_max);
  const std::uint32_t ci_bytes = round_ci_bytes(std::max(wanted, shape.least_ci_bytes()));
  index.geometry = lay_out_cis(disk, ci_bytes, 1);
  while (index.geometry.cis_per_ca() == 0) ++index.geometry.tracks_per_ca;
  const auto enough_for = [&](std::uint64_t data_tracks) -> std::uint64_t {
    const std::uint64_t cas = data_tracks / cluster.data.geometry.tracks_per_ca;
    const std::uint64_t entries_per_record = std::max(ci_bytes / (shape.key_bytes + 5) / 2, 3U) - 1;
    return cas == 0 ? 0
                    : divide_up(cas + divide_up(cas, entries_per_record) + 2,
                                index.geometry.cis_per_ca()) *
                          index.geometry.tracks_per_ca;
  };
  const std::uint64_t ranges = std::max<std::size_t>(cluster.key_ranges.size(), 1);
  const bool given = index.space.primary != 0;
  const std::uint64_t primary = given ? tracks_for(index, index.space.primary, ci_bytes - 7)
                                      : enough_for(cluster.data.primary_tracks * ranges);
  const std::uint64_t secondary = given
                                      ? tracks_for(index, index.space.secondary, ci_bytes - 7)
                                      : std::max(enough_for(cluster.data.secondary_tracks * ranges),
                                                 cluster.data.volumes.size() > 1 ? primary : 0);
  const std::uint32_t unit = index.unique ? disk.heads : 1;
  return set_amounts(index, round_up(primary, unit), round_up(secondary, unit));
}

}  // namespace

bool has_default_record_size(const Cluster& cluster) {
  return cluster.average_record_bytes ==
             (cluster.spanned ? defaults.spanned_average_bytes : defaults.record_bytes) &&
         cluster.record_bytes_max ==
             (cluster.spanned ? defaults.spanned_bytes_max : defaults.record_bytes);
}

Result<> complete_attributes(Cluster& cluster) {
  apply_defaults(cluster);
  using enum Organisation;
  const Organisation kind = cluster.organisation;
  const bool has_ranges = !cluster.key_ranges.empty();
  const bool is_sam = cluster.sam_format != SamFormat::none;
  const bool is_variable = cluster.sam_format == SamFormat::variable_blocked ||
                           cluster.sam_format == SamFormat::variable_unblocked;
  TRY(check_rules(
      CatalogCode::inconsistent, cluster,
      {{kind != ksds && (cluster.key_bytes != 0 || has_ranges), "KEYS and KEYRANGES need INDEXED"},
       {cluster.spanned && ((kind != ksds && kind != esds) || is_sam),
        "SPANNED needs a KSDS, or an ESDS without RECORDFORMAT"},
       {is_sam && kind != esds, "RECORDFORMAT needs NONINDEXED"},
       {cluster.compressed && (kind == rrds || kind == linear || is_sam || cluster.relation),
        "COMPRESSED needs a KSDS, a VRDS, or an ESDS without RECORDFORMAT"},
       {has_ranges && (cluster.reusable || cluster.no_allocation),
        "KEYRANGES excludes REUSE and NOALLOCATION"},
       {cluster.key_ranges.size() > extents_max, "there are at most 123 KEYRANGES"},
       {cluster.data.unique && (cluster.reusable || cluster.no_allocation),
        "UNIQUE excludes REUSE and NOALLOCATION"},
       {cluster.share_region < 1 || cluster.share_region > 4 || cluster.share_system < 1 ||
            cluster.share_system > 4,
        "SHAREOPTIONS run from 1 to 4"},
       {cluster.ci_free_percent > 100 || cluster.ca_free_percent > 100,
        "FREESPACE is two percentages"}}));
  TRY(check_rules(
      CatalogCode::bad_sizes, cluster,
      {{cluster.key_bytes > key_bytes_max, "a key has 1 to 255 bytes"},
       {cluster.average_record_bytes == 0 ||
            cluster.average_record_bytes > cluster.record_bytes_max,
        "RECORDSIZE is the average, then the maximum, which is no smaller"},
       {cluster.record_bytes_max > 1 << 24, "a record must fit in one cylinder"},
       {std::uint64_t{cluster.key_offset} + cluster.key_bytes > cluster.record_bytes_max,
        "the key ends beyond the longest record; KEYS is the length, then the offset"},
       {cluster.data.requested_ci_bytes > ci_bytes_max ||
            (cluster.index && cluster.index->requested_ci_bytes > ci_bytes_max),
        "a CI has at most 32768 bytes"},
       {cluster.sam_format == SamFormat::fixed_blocked &&
            (cluster.sam_record_bytes == 0 || cluster.sam_record_bytes > cluster.record_bytes_max),
        "RECORDSIZE is the block size, which must hold a FIXBLK record"},
       {is_variable && cluster.record_bytes_max <= 8,
        "RECORDSIZE is the block size, which includes 8 bytes of descriptor words"}}));
  return complete_key_ranges(cluster);
}

Result<> lay_out_cluster(Cluster& cluster) {
  if (cluster.data.space.primary == 0) {
    return catalog_error(CatalogCode::missing_parameter,
                         "{} needs CYLINDERS, TRACKS or RECORDS, with a primary amount above zero",
                         cluster.name());
  }
  TRY(lay_out_data(cluster));
  if (cluster.index) TRY(lay_out_index(cluster));
  cluster.buffer_bytes =
      std::max(cluster.buffer_bytes, 2 * cluster.data.geometry.ci_bytes +
                                         (cluster.index ? cluster.index->geometry.ci_bytes : 0));
  return {};
}

}  // namespace vse::vsam
