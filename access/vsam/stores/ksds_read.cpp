#include "access/vsam/stores/ksds.h"

namespace vse::vsam {

Ksds::Ksds(Cluster& cluster, CiCache& data, IndexStore& index)
    : cluster_(cluster),
      data_(data, cluster.stored_key_offset() + cluster.stored_key_bytes()),
      index_(index),
      tree_(cluster, index, data.io()),
      key_offset_(cluster.stored_key_offset()),
      key_bytes_(cluster.stored_key_bytes()),
      ci_free_bytes_(data.ci_bytes() * cluster.ci_free_percent / 100),
      ca_free_cis_(data.io().cis_per_ca() * cluster.ca_free_percent / 100) {}

Result<bool> Ksds::seek(Cursor& cursor, Bytes key, Match match) {
  if (tree_.empty()) return false;
  cursor.version = UINT64_MAX;
  TRY(tree_.descend(key, cursor.path));
  std::size_t slot = TRY(data_.search_by_guide(cursor.path.data_ci(), key_offset_, key));
  const std::size_t count = data_.layout().count();
  cursor.is_ci_checked = false;
  if (slot == 0 || slot == count) TRY(check_search(cursor.path, key, slot));
  if ((match == Match::above || match == Match::at_most) && slot < count &&
      same_bytes(key_at(slot), key))
    ++slot;
  const Direction direction = direction_of(match);
  if (slot == (direction == Direction::forward ? count : 0))
    return move_to_next_ci(cursor, direction);
  return arrive(cursor, direction == Direction::forward ? slot : slot - 1);
}

Result<bool> Ksds::step(Cursor& cursor, Direction direction) {
  if (cursor.version != version()) return seek(cursor, cursor.key, beyond(direction));
  TRY(data_.open(cursor.ci, CiCache::Use::passing));
  if (!cursor.is_ci_checked) TRY(check_for_scan(cursor));
  // Stepping back from slot 0 wraps past the count.
  const std::size_t slot = direction == Direction::forward ? cursor.slot + 1 : cursor.slot - 1;
  if (slot < data_.layout().count()) return arrive(cursor, slot);
  cursor.version = UINT64_MAX;
  if (!TRY(tree_.step(cursor.path, direction))) return false;
  TRY(read_ahead(cursor.path.sequence_record(), cursor.path.entry(), direction));
  TRY(data_.open(cursor.path.data_ci(), CiCache::Use::passing));
  if (data_.layout().empty()) return move_to_next_ci(cursor, direction);
  TRY(check_for_scan(cursor));
  return arrive(cursor, direction == Direction::forward ? 0 : data_.layout().count() - 1);
}

bool Ksds::look_ahead(const Cursor& cursor, Lookahead& ahead) {
  ahead.key_offset = key_offset_;
  ahead.key_bytes = key_bytes_;
  return data_.look_ahead(cursor.slot, ahead);
}

Result<bool> Ksds::move_to_next_ci(Cursor& cursor, Direction direction) {
  do {
    if (!TRY(tree_.step(cursor.path, direction))) return false;
    TRY(data_.open(cursor.path.data_ci(), CiCache::Use::passing));
  } while (data_.layout().empty());
  TRY(check_for_scan(cursor));
  return arrive(cursor, direction == Direction::forward ? 0 : data_.layout().count() - 1);
}

Result<> Ksds::read_ahead(const IndexNode& record, std::size_t entry, Direction direction) {
  CiCache& cache = data_.cache();
  if (cache.is_buffered(record.base + record.pointer(entry))) return {};
  std::vector<CiNumber> cis;
  for (; entry < record.size() && cis.size() < cache.read_ahead_cis();
       direction == Direction::forward ? ++entry : --entry) {
    cis.push_back(record.base + record.pointer(entry));
    for (const std::uint32_t pointer : record.segments_after(entry))
      cis.push_back(record.base + pointer);
  }
  return cache.read_ahead(std::move(cis));
}

Result<bool> Ksds::arrive(Cursor& cursor, std::size_t slot) {
  cursor.ci = cursor.path.data_ci();
  cursor.slot = slot;
  cursor.rba = data_.rba(slot);
  cursor.record = data_.record(slot);
  if (data_.layout().segment() != Segment::none) {
    TRY(assemble(cursor.path, cursor.assembled));
    cursor.record = cursor.assembled;
  }
  cursor.key.assign(cursor.record.subspan(key_offset_, key_bytes_));
  cursor.version = version();
  return true;
}

Result<> Ksds::assemble(const IndexPath& path, ByteVector& record) {
  const IndexNode& node = path.sequence_record();
  auto rest = node.segments_after(path.entry());
  return data_.read_spanned(
      [&]() -> std::optional<CiNumber> {
        if (rest.empty()) return std::nullopt;
        return node.base + std::exchange(rest, rest.subspan(1)).front();
      },
      record);
}

Result<CiNumber> Ksds::ci_for(Bytes key) {
  if (tree_.empty()) return CiNumber{0};
  IndexPath path;
  TRY(tree_.descend(key, path));
  return path.data_ci();
}

}  // namespace vse::vsam
