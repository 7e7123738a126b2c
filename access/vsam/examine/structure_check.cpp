#include "access/vsam/examine/structure_check.h"

#include "base/text.h"

namespace vse::vsam {

StructureCheck::StructureCheck(RequestContext& context, OpenCluster& cluster, Findings& findings,
                               FaultList& faults)
    : context_(context),
      open_(cluster),
      cluster_(cluster.cluster()),
      findings_(findings),
      faults_(faults),
      data_(cluster.data(),
            std::max(cluster_.stored_key_offset() + cluster_.stored_key_bytes(), 1U)) {}

Result<> StructureCheck::run(const ExamineOptions& options) {
  reads_data_ = options.data;
  const std::size_t faults_before = faults_.count();
  if (cluster_.has_index()) TRY(check_index());
  // Reading by key over a damaged structure would only repeat its faults.
  if (options.data && faults_.count() == faults_before) TRY(read_all_records());
  return {};
}

bool StructureCheck::claim(CiNumber index_ci) {
  if (index_ci >= claimed_index_cis_.size() || claimed_index_cis_[index_ci]) {
    faults_.add("the index record at RBA {} {}", open_.index_cis()->rba_of(index_ci),
                index_ci < claimed_index_cis_.size() ? "is reached twice"
                                                     : "lies beyond the high-used RBA");
    return false;
  }
  claimed_index_cis_[index_ci] = true;
  return true;
}

Result<> StructureCheck::check_index() {
  const IndexState& state = cluster_.index_state;
  const std::size_t faults_before = faults_.count();
  claimed_index_cis_.assign(cluster_.index->used_cis, false);
  claimed_cas_.assign(cluster_.data.allocated_cas(), false);
  findings_.index_records.assign(state.levels, 0);
  std::vector<Expected> records{{state.root, {}, ByteVector(cluster_.stored_key_bytes(), 0xFF)}};
  for (std::uint32_t level = state.levels; level > 0; --level) {
    findings_.index_records[level - 1] = narrow<std::uint32_t>(records.size());
    std::vector<Expected> below;
    for (const Expected& expected : records) {
      ++context_.request;
      TRY(open_.trim());
      TRY(check_index_record(expected, &expected == &records.back() ? nullptr : &expected + 1,
                             level, below));
    }
    records = std::move(below);
  }
  TRY(check_chain(state.free_index_records, 2));
  for (const FreeChain& chain : state.free_cas) TRY(check_chain(chain, 1));
  if (faults_.count() == faults_before) check_accounts();
  return {};
}

Result<> StructureCheck::check_index_record(const Expected& expected, const Expected* next,
                                            std::uint32_t level, std::vector<Expected>& below) {
  if (!claim(expected.ci)) return {};
  const auto loaded = open_.index()->node(expected.ci, level);
  if (!TRY(faults_.passes(loaded))) return {};
  const IndexNode& record = **loaded;
  const Rba rba = open_.index_cis()->rba_of(record.ci);
  if (!same_bytes(record.high_key(record.size() - 1), expected.high) ||
      chars_of(record.high_key(0)) <= chars_of(expected.above)) {
    faults_.add(
        "the keys of the index record at RBA {} are not those that the level above gives it", rba);
  }
  if (record.next != (next != nullptr ? next->ci : 0))
    faults_.add("the horizontal pointer of the index record at RBA {} is wrong", rba);
  if (level == 1) {
    const std::size_t faults_before = faults_.count();
    check_ca(record);
    return reads_data_ && faults_.count() == faults_before ? check_ca_data(record, expected.above)
                                                           : Result<>{};
  }
  for (std::size_t entry = 0; entry < record.size(); ++entry) {
    below.push_back({record.pointer(entry),
                     entry == 0 ? expected.above : to_vector(record.high_key(entry - 1)),
                     to_vector(record.high_key(entry))});
  }
  return {};
}

void StructureCheck::check_ca(const IndexNode& record) {
  const ComponentIo& io = open_.data().io();
  const CaNumber ca = io.ca_of(record.base);
  const Rba rba = open_.index_cis()->rba_of(record.ci);
  if (!io.is_used(ca) || claimed_cas_[ca]) {
    faults_.add("the sequence set record at RBA {} names a CA that {}", rba,
                io.is_used(ca) ? "another names too" : "is not in use");
    return;
  }
  claimed_cas_[ca] = true;
  const std::vector<unsigned> uses = record.ci_uses();
  if (const auto wrong = std::ranges::find_if(uses, [](unsigned count) { return count != 1; });
      wrong != uses.end()) {
    faults_.add("the sequence set record at RBA {} names CI {} of its CA {} times", rba,
                wrong - uses.begin(), *wrong);
  }
}

Result<> StructureCheck::check_chain(const FreeChain& chain, std::uint32_t level) {
  CiNumber ci = chain.head;
  for (std::uint32_t left = chain.count; left > 0 && claim(ci); --left) {
    ++context_.request;
    const auto record = open_.index()->node(ci, level);
    if (!TRY(faults_.passes(record))) break;
    ci = (*record)->next;
    if (level > 1) continue;
    const ComponentIo& io = open_.data().io();
    const CaNumber ca = io.ca_of((*record)->base);
    if (!io.is_used(ca) || claimed_cas_[ca]) {
      faults_.add("CA {} is on the free chain, but {}", ca,
                  io.is_used(ca) ? "in the index too" : "was never in use");
      continue;
    }
    claimed_cas_[ca] = true;
    for (std::uint32_t pointer = 0; reads_data_ && pointer < io.cis_per_ca(); ++pointer)
      TRY(check_blank((*record)->base + pointer));
  }
  return {};
}

void StructureCheck::check_accounts() {
  if (const auto lost = std::ranges::count(claimed_index_cis_, false); lost > 0)
    faults_.add("{} index records are reached from nowhere", lost);
  for (CaNumber ca = 0; ca < claimed_cas_.size(); ++ca) {
    if (open_.data().io().is_used(ca) && !claimed_cas_[ca])
      faults_.add("CA {} is in use, but the index does not reach it", ca);
  }
}

Result<> StructureCheck::check_blank(CiNumber ci) {
  ++context_.request;
  TRY(read_ahead_from(open_.data(), ci, Direction::forward));
  if (TRY(faults_.passes(data_.open(ci, CiCache::Use::passing))) && !data_.layout().empty()) {
    faults_.add("the CI at RBA {} is free in the index, but holds records",
                open_.data().rba_of(ci));
  }
  return {};
}

Result<> StructureCheck::check_ca_data(const IndexNode& record, Bytes above) {
  for (std::size_t entry = 0; entry < record.size(); ++entry) {
    const CiNumber ci = record.base + record.pointer(entry);
    ++context_.request;
    TRY(read_ahead_from(open_.data(), ci, Direction::forward));
    if (!TRY(faults_.passes(data_.open(ci, CiCache::Use::passing)))) continue;
    if (data_.layout().segment() !=
        (record.segments_after(entry).empty() ? Segment::none : Segment::first)) {
      faults_.add("the index and the CI at RBA {} disagree on a spanned record",
                  open_.data().rba_of(ci));
      continue;
    }
    check_keys(ci, entry == 0 ? above : record.high_key(entry - 1), record.high_key(entry));
  }
  for (const std::uint32_t pointer : record.free_cis) TRY(check_blank(record.base + pointer));
  return {};
}

void StructureCheck::check_keys(CiNumber ci, Bytes above, Bytes high) {
  for (std::size_t slot = 0; slot < data_.layout().count(); ++slot) {
    const Bytes key =
        data_.record(slot).subspan(cluster_.stored_key_offset(), cluster_.stored_key_bytes());
    if (chars_of(key) <= chars_of(above) || chars_of(key) > chars_of(high)) {
      faults_.add("the key X'{}' in the CI at RBA {} is {}", to_hex(key), open_.data().rba_of(ci),
                  slot > 0 && chars_of(key) <= chars_of(above)
                      ? "out of sequence"
                      : "outside what its index entry covers");
      return;
    }
    above = key;
  }
}

Result<> StructureCheck::read_all_records() {
  const ComponentIo& io = open_.data().io();
  for (CaNumber ca = 0; ca < cluster_.data.allocated_cas(); ++ca) {
    if (io.is_used(ca)) findings_.cas.push_back({ca});
  }
  RecordStore& records = open_.own_records();
  Cursor cursor;
  CiNumber last_ci = UINT32_MAX;
  for (auto found = records.seek(cursor, Key({}, records.key_bytes(), 0), Match::at_least);;
       found = records.step(cursor, Direction::forward)) {
    if (!TRY(faults_.passes(found))) return {};
    if (!*found) break;
    ++findings_.records;
    const auto ci = narrow<CiNumber>(cursor.rba / open_.data().ci_bytes());
    CaUse& use = *std::ranges::lower_bound(findings_.cas, io.ca_of(ci), {}, &CaUse::ca);
    use.record_bytes += cursor.record.size();
    if (std::exchange(last_ci, ci) != ci)
      use.cis_with_records +=
          narrow<std::uint32_t>(cluster_.spanned ? data_.cis_for(cursor.record.size()) : 1);
    if (!cluster_.is_unformatted() && cursor.record.size() > cluster_.record_bytes_max) {
      faults_.add("the record at RBA {} is longer than the cluster's maximum", cursor.rba);
    }
    ++context_.request;
    TRY(open_.trim());
  }
  if (!cluster_.is_unformatted() && cluster_.sam_format == SamFormat::none &&
      findings_.records != cluster_.data.statistics.records) {
    faults_.add("the catalog counts {} records, but the data holds {}",
                cluster_.data.statistics.records, findings_.records);
  }
  return {};
}

}  // namespace vse::vsam
