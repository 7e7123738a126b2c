#include "programs/native/cobol/load_credit.h"

namespace vse::cobol {

std::uint32_t load_credit(const vsam::Acb& acb) {
  constexpr std::int64_t ci_overhead = 10, record_overhead = 3;
  constexpr std::int64_t index_overhead = 64, entry_overhead = 8;
  if (acb.has_exit()) return 0;
  const vsam::Cluster cluster = acb.show();
  if (cluster.spanned || cluster.compressed || !cluster.key_ranges.empty()) return 0;
  const vsam::CiGeometry& data = cluster.data.geometry;
  const vsam::Component& index = *cluster.index;

  std::int64_t free_cas = cluster.data.allocated_cas();
  for (const vsam::Extent& extent : cluster.data.extents) free_cas -= extent.used_cas;
  // Each CA needs a sequence-set record, and at worst as many again above it.
  const std::int64_t free_index_cis =
      std::int64_t{index.allocated_cas()} * index.geometry.cis_per_ca() - index.used_cis;
  const std::int64_t cas =
      std::min(free_cas, (free_index_cis - cluster.index_state.levels - 1) / 2);

  const std::int64_t cis_per_ca = std::min<std::int64_t>(
      data.cis_per_ca() * (100 - cluster.ca_free_percent) / 100,
      (index.geometry.ci_bytes - index_overhead) / (cluster.key_bytes + entry_overhead));
  const std::int64_t records_per_ci =
      (data.ci_bytes * (100 - cluster.ci_free_percent) / 100 - ci_overhead) /
      (cluster.record_bytes_max + record_overhead);
  // Only half is promised, as a margin for error in this estimate.
  const std::int64_t records =
      cas * std::max<std::int64_t>(cis_per_ca, 1) * std::max<std::int64_t>(records_per_ci, 1) / 2;
  return static_cast<std::uint32_t>(std::clamp<std::int64_t>(records, 0, INT32_MAX));
}

}  // namespace vse::cobol
