#include "access/redirect/tables/loader.h"

namespace vse::redirect {

Result<> Loader::try_to_start() {
  if (TRY(table_.has_records()) || TRY(table_.may_refuse_rows()) || !TRY(table_.try_lock({})))
    return {};
  is_loading_ = true;
  flushed_key_.clear();
  const auto was_overtaken = table_.has_records();
  if (!was_overtaken || *was_overtaken) stop();
  return was_overtaken ? Result<>{} : was_overtaken.error();
}

void Loader::stop() {
  if (std::exchange(is_loading_, false)) table_.unlock({});
}

// Rows take several times the room of a short record.
void Loader::add(Bytes key, Bytes record) {
  batch_.push_back({std::string(chars_of(key)), to_vector(record)});
  batch_bytes_ +=
      sizeof(StoredRecord) + record.size() * (table_.schema().tables.size() > 1 ? 16 : 1);
}

StoredRecords Loader::take_batch() {
  if (!batch_.empty()) flushed_key_ = batch_.back().key;
  batch_bytes_ = 0;
  return std::exchange(batch_, {});
}

Result<> Loader::insert_each() {
  std::string first;
  // Waiting out the same timeout for each remaining record would look like a hang.
  std::optional<Error> stopped_by;
  for (StoredRecord& stored : take_batch()) {
    if (!stopped_by) {
      const auto is_new = table_.insert(bytes_of(stored.key), stored.record);
      const Result<> outcome =
          table_.conclude(!is_new   ? is_new.error()
                          : *is_new ? Result<>{}
                                    : fail(Fault::bad_request, "the table has that key"));
      if (outcome) continue;
      if (is_unreachable(outcome.error()) ||
          vsam::refusal_in(outcome.error()) == vsam::Feedback::held_exclusively)
        stopped_by = outcome.error();
      if (batch_.empty())
        first = table_.describe(bytes_of(stored.key)) + ": " + outcome.error().detail;
    }
    batch_.push_back(std::move(stored));
  }
  if (stopped_by) return *stopped_by;
  if (batch_.empty()) return {};
  return vsam::refuse(vsam::Feedback::database_refused,
                      fmt::format("{} records are not in table {}, the first with {}",
                                  batch_.size(), table_.choice().name, first));
}

Result<> Loader::flush() {
  if (batch_.empty()) return {};
  Result<> outcome = table_.conclude(table_.load(batch_));
  if (outcome) take_batch();
  if (outcome || vsam::refusal_in(outcome.error()) != vsam::Feedback::database_refused)
    return outcome;
  return insert_each();
}

}  // namespace vse::redirect
