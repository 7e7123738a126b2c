#pragma once

#include "access/vsam/buffers/ci_cache.h"
#include "access/vsam/format/search_guide.h"
#include "access/vsam/stores/record_store.h"

namespace vse::vsam {

// Record-level access to data CIs. One CI is open at a time, with its layout decoded.
class DataCis {
 public:
  DataCis(CiCache& cache, std::size_t shortest_record)
      : cache_(cache), shortest_(shortest_record) {}

  CiCache& cache() const { return cache_; }
  Result<> open(CiNumber ci, CiCache::Use use = CiCache::Use::direct) {
    const std::uint8_t* buffered = cache_.read_buffered(ci, use);
    if (buffered == bytes_.data() && ci == ci_ && version_ == cache_.version()) return {};
    return open_another(ci, use, buffered);
  }
  // Opens the CI, and gives the first slot whose key is not lower than `key`.
  Result<std::size_t> search(CiNumber ci, std::size_t key_offset, Bytes key);
  // The same, and faster for CIs that are searched again before they change.
  Result<std::size_t> search_by_guide(CiNumber ci, std::size_t key_offset, Bytes key);
  // Copies what is left of the open CI after `slot`; false if that is nothing.
  bool look_ahead(std::size_t slot, Lookahead& ahead) const;
  const CiLayout& layout() const { return layout_; }
  Bytes bytes() const { return bytes_; }
  Bytes record(std::size_t slot) const { return layout_.record(bytes_, slot); }
  Rba rba(std::size_t slot) const { return cache_.rba_of(ci_) + layout_.offset(slot); }

  // As CiLayout::splice, on the open CI; false if there is no room.
  [[nodiscard]] bool splice(std::size_t slot, std::size_t removed, Bytes record,
                            std::size_t keep_free = 0);
  void remove(std::size_t slot);
  Result<> move_tail(std::size_t slot, CiNumber to);

  std::size_t cis_for(std::size_t record_bytes) const {
    return cis_for_record(record_bytes, cache_.ci_bytes());
  }
  // `cis` has as many CIs as cis_for() gives for the record.
  Result<> write_spanned(std::span<const CiNumber> cis, Bytes record, std::uint16_t update_number);
  // Joins the open first segment and those that `next_ci` names in turn. It gives nothing when it
  // runs out of CIs. The last segment is left open.
  Result<> read_spanned(const std::function<std::optional<CiNumber>()>& next_ci,
                        ByteVector& record);

 private:
  SearchGuide& guide_for(CiNumber ci);
  Result<> open_another(CiNumber ci, CiCache::Use use, const std::uint8_t* buffered);

  CiCache& cache_;
  std::size_t shortest_;
  Bytes bytes_;
  CiLayout layout_;
  CiNumber ci_ = 0;
  std::uint64_t version_ = UINT64_MAX;
  // By the low bits of the CI's number.
  std::vector<SearchGuide> guides_;
  std::uint64_t guided_searches_ = 0;
};

// Reads on from `ci` in RBA order, within its CA, if `ci` is not buffered.
Result<> read_ahead_from(CiCache& cache, CiNumber ci, Direction direction);

}  // namespace vse::vsam
