#include "access/vsam/stores/data_cis.h"

namespace vse::vsam {

// This CI is usually laid out like the previous one, so its keys are prefetched with the CIDF.
Result<std::size_t> DataCis::search(CiNumber ci, std::size_t key_offset, Bytes key) {
  const std::uint8_t* buffered = cache_.read_buffered(ci, CiCache::Use::direct);
  if (buffered != nullptr) {
    __builtin_prefetch(buffered + cache_.ci_bytes() - 1);
    layout_.prefetch_for_search(buffered + key_offset);
  }
  TRY(open_another(ci, CiCache::Use::direct, buffered));
  return layout_.lower_bound(bytes_, key_offset, key);
}

// The table of guides grows with the number of searches, but never far beyond the buffered CIs.
SearchGuide& DataCis::guide_for(CiNumber ci) {
  if (++guided_searches_ > guides_.size() &&
      guides_.size() <= std::min<std::size_t>(ci, cache_.buffered_cis()))
    guides_.resize(std::max<std::size_t>(4 * guides_.size(), 1));
  return guides_[ci & (guides_.size() - 1)];
}

Result<std::size_t> DataCis::search_by_guide(CiNumber ci, std::size_t key_offset, Bytes key) {
  SearchGuide& guide = guide_for(ci);
  __builtin_prefetch(&guide);
  const std::uint8_t* buffered = cache_.read_buffered(ci, CiCache::Use::direct);
  const SearchGuide::Slots guessed = guide.guess(key);
  if (buffered != nullptr) {
    __builtin_prefetch(buffered + cache_.ci_bytes() - 1, 0, 0);
    layout_.prefetch_records(buffered, guessed.first, guessed.end);
    if (guessed.end == 0) layout_.prefetch_for_search(buffered + key_offset);
  }
  TRY(open_another(ci, CiCache::Use::direct, buffered));
  if (const auto slot = SearchGuide::find(guessed, layout_, bytes_, key_offset, key)) return *slot;
  guide = SearchGuide(layout_, bytes_, key_offset, key.size());
  return layout_.lower_bound(bytes_, key_offset, key);
}

bool DataCis::look_ahead(std::size_t slot, Lookahead& ahead) const {
  if (slot + 1 >= layout_.count()) return false;
  const std::size_t from = layout_.offset(slot);
  ahead.ci.resize(bytes_.size());
  copy_bytes(bytes_.subspan(from, layout_.offset(layout_.count()) - from),
             Buffer(ahead.ci).subspan(from));
  ahead.layout = layout_;
  ahead.ci_rba = cache_.rba_of(ci_);
  ahead.slot = slot;
  return true;
}

Result<> DataCis::open_another(CiNumber ci, CiCache::Use use, const std::uint8_t* buffered) {
  if (buffered == nullptr) buffered = TRY(cache_.read(ci, use)).data();
  bytes_ = {buffered, cache_.ci_bytes()};
  if (ci == ci_ && version_ == cache_.version()) return {};
  version_ = UINT64_MAX;
  if (!layout_.decode(bytes_, shortest_)) {
    return refuse(Feedback::invalid_ci,
                  fmt::format("the control interval at RBA {} of {} is damaged", cache_.rba_of(ci),
                              cache_.io().component().name));
  }
  ci_ = ci;
  version_ = cache_.version();
  return {};
}

bool DataCis::splice(std::size_t slot, std::size_t removed, Bytes record, std::size_t keep_free) {
  if (!layout_.has_room(slot, removed, record.size(), keep_free)) return false;
  layout_.splice(cache_.change(ci_), slot, removed, record);
  version_ = cache_.version();
  return true;
}

void DataCis::remove(std::size_t slot) {
  layout_.splice(cache_.change(ci_), slot, 1, {});
  version_ = cache_.version();
}

Result<> DataCis::move_tail(std::size_t slot, CiNumber to) {
  const Buffer other = TRY(cache_.overwrite(to));
  layout_.move_tail(cache_.change(ci_), slot, other);
  version_ = cache_.version();
  return {};
}

Result<> DataCis::write_spanned(std::span<const CiNumber> cis, Bytes record,
                                std::uint16_t update_number) {
  for (const CiNumber& ci : cis) {
    const Bytes part = record.first(std::min(record.size(), cache_.ci_bytes() - segment_overhead));
    const Segment segment = &ci == &cis.front()  ? Segment::first
                            : &ci == &cis.back() ? Segment::last
                                                 : Segment::middle;
    format_segment(TRY(cache_.overwrite(ci)), segment, update_number, part);
    record = record.subspan(part.size());
  }
  return {};
}

Result<> DataCis::read_spanned(const std::function<std::optional<CiNumber>()>& next_ci,
                               ByteVector& record) {
  const Rba start = rba(0);
  const std::uint16_t update_number = layout_.update_number();
  record = to_vector(this->record(0));
  for (bool sound = layout_.segment() == Segment::first; sound;) {
    const std::optional<CiNumber> ci = next_ci();
    if (!ci) break;
    TRY(open(*ci, CiCache::Use::passing));
    sound = layout_.update_number() == update_number &&
            (layout_.segment() == Segment::middle || layout_.segment() == Segment::last);
    if (sound) append(record, this->record(0));
    if (sound && layout_.segment() == Segment::last) return {};
  }
  return refuse(Feedback::inconsistent_segments,
                fmt::format("the record is at RBA {} of {}", start, cache_.io().component().name));
}

Result<> read_ahead_from(CiCache& cache, CiNumber ci, Direction direction) {
  if (cache.is_buffered(ci)) return {};
  const CaNumber ca = cache.io().ca_of(ci);
  std::vector<CiNumber> cis;
  for (; cis.size() < cache.read_ahead_cis() && cache.io().ca_of(ci) == ca;
       direction == Direction::forward ? ++ci : --ci) {
    cis.push_back(ci);
  }
  return cache.read_ahead(std::move(cis));
}

}  // namespace vse::vsam
