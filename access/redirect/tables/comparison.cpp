#include "access/redirect/tables/comparison.h"

#include "access/record_map/field_text.h"
#include "access/redirect/tables/loader.h"
#include "access/redirect/tables/pages.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

// The table's records in key order.
class TableWalk {
 public:
  explicit TableWalk(RecordTable& table) : table_(table) {}

  // Null after the last.
  Result<const StoredRecord*> next() {
    if (at_ == page_.size() && !has_ended_) {
      const std::size_t limit = page_records_max(table_.choice().cluster);
      const vsam::Key from = page_.empty() ? vsam::Key({}, table_.schema().key_bytes(), 0)
                                           : vsam::Key(bytes_of(page_.back().key));
      page_ =
          TRY(table_.read(from, page_.empty() ? vsam::Match::at_least : vsam::Match::above, limit));
      has_ended_ = page_.size() < limit;
      at_ = 0;
    }
    return at_ < page_.size() ? &page_[at_++] : nullptr;
  }

 private:
  RecordTable& table_;
  StoredRecords page_;
  std::size_t at_ = 0;
  bool has_ended_ = false;
};

std::string first_unequal_place(const maps::Layout* layout, Bytes ours, Bytes theirs) {
  const auto at = static_cast<std::size_t>(std::ranges::mismatch(ours, theirs).in1 - ours.begin());
  if (at == std::min(ours.size(), theirs.size()))
    return fmt::format("it has {} bytes in the cluster, and {} in the table", ours.size(),
                       theirs.size());
  std::vector<maps::Instance> instances;
  if (layout != nullptr &&
      !layout->walk(ours.first(std::min(ours.size(), theirs.size())), instances))
    instances.clear();
  for (const maps::Instance& instance : instances) {
    if (at >= instance.offset + instance.length || instance.length != instance.field().length)
      continue;
    const auto shown = [&](Bytes record) {
      return printable(
          maps::to_exact_text(instance.field(), instance.in(record), layout->code_page()).text);
    };
    return fmt::format("{} is '{}' in the cluster, and '{}' in the table", instance.name(),
                       shown(ours), shown(theirs));
  }
  return fmt::format("byte {} is X'{:02X}' in the cluster, and X'{:02X}' in the table", at,
                     ours[at], theirs[at]);
}

}  // namespace

RecordFeed own_records(const vsam::ExitSite& site) {
  return [&site, cursor = std::make_shared<vsam::Cursor>()]() -> Result<const vsam::Cursor*> {
    TRY(site.release_buffers());
    const bool found = TRY(Bytes(cursor->key).empty()
                               ? site.own->seek(*cursor, vsam::Key({}, site.own->key_bytes(), 0),
                                                vsam::Match::at_least)
                               : site.own->step(*cursor, vsam::Direction::forward));
    return found ? cursor.get() : nullptr;
  };
}

std::string describe(const RecordTable& table, const Difference& difference) {
  const StoredRecord* row = difference.in_table;
  if (row != nullptr && row->flaw) return row->flaw->detail;
  return fmt::format(
      "{}: {}", table.describe(difference.key),
      row == nullptr ? "only the cluster has it"
      : !difference.in_cluster
          ? "only the table has it"
          : first_unequal_place(table.schema().layout.get(), *difference.in_cluster, row->record));
}

Result<std::uint64_t> compare(const RecordFeed& records, RecordTable& table,
                              const std::function<Result<>(const Difference&)>& visit) {
  TableWalk rows(table);
  const vsam::Cursor* record = TRY(records());
  const StoredRecord* row = TRY(rows.next());
  std::uint64_t keys = 0;
  for (; record != nullptr || row != nullptr; ++keys) {
    const int order = record == nullptr ? 1
                      : row == nullptr  ? -1
                                        : chars_of(record->key).compare(row->key);
    if (order < 0) TRY(visit({record->key, record->record}));
    if (order > 0) TRY(visit({bytes_of(row->key), std::nullopt, row}));
    if (order == 0 && !same_bytes(record->record, row->record))
      TRY(visit({record->key, record->record, row}));
    if (order <= 0) record = TRY(records());
    if (order >= 0) row = TRY(rows.next());
  }
  return keys;
}

Result<std::uint64_t> repair(const RecordFeed& records, RecordTable& table) {
  Loader missing(table);
  std::uint64_t changes = 0;
  std::optional<Error> refusal;
  const auto pass_over = [&](Result<> outcome) -> Result<> {
    if (outcome || vsam::refusal_in(outcome.error()) != vsam::Feedback::database_refused)
      return outcome;
    if (!refusal) refusal = outcome.error();
    return {};
  };
  TRY(compare(records, table, [&](const Difference& difference) -> Result<> {
    ++changes;
    if (difference.in_table == nullptr) {
      missing.add(difference.key, *difference.in_cluster);
      if (!missing.is_full()) return {};
      TRY(pass_over(missing.flush()));
      missing.take_batch();
      return {};
    }
    Result<> outcome =
        table.conclude(difference.in_cluster ? table.put(difference.key, *difference.in_cluster)
                                             : table.erase(difference.key));
    if (outcome) return {};
    Error error = outcome.error();
    error.detail = table.describe(difference.key) + ": " + error.detail;
    return pass_over(error);
  }));
  changes += table.strays().size();
  if (!table.strays().empty()) TRY(pass_over(table.conclude(table.erase_strays())));
  TRY(pass_over(missing.flush()));
  return refusal ? Result<std::uint64_t>(*refusal) : changes;
}

}  // namespace vse::redirect
