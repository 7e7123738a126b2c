#pragma once

#include "access/redirect/tables/record_table.h"

namespace vse::redirect {

// Gathers records with new keys, and adds them in bulk.
class Loader {
 public:
  explicit Loader(RecordTable& table) : table_(table) {}

  // Starts a load if no record of it could be refused: the table is empty, has no constraints but
  // ours, and no other system is adding to its end.
  Result<> try_to_start();
  bool is_loading() const { return is_loading_; }
  // Of the last record added; empty before the first.
  std::string_view last_key() const { return batch_.empty() ? flushed_key_ : batch_.back().key; }
  void stop();

  void add(Bytes key, Bytes record);
  void drop_last() { batch_.pop_back(); }
  bool is_full() const { return batch_bytes_ >= batch_bytes_max; }
  // Adds the batch in one transaction. If that is refused, each record is added alone, and the
  // Error names the first that failed. Records that were not added stay in the batch.
  Result<> flush();
  StoredRecords take_batch();

 private:
  static constexpr std::size_t batch_bytes_max = 16 << 20;
  Result<> insert_each();

  RecordTable& table_;
  bool is_loading_ = false;
  StoredRecords batch_;
  std::size_t batch_bytes_ = 0;
  std::string flushed_key_;
};

}  // namespace vse::redirect
