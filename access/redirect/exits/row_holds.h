#pragma once

#include "access/redirect/tables/record_table.h"
#include "access/vsam/exit/exit.h"

namespace vse::redirect {

// The records of a table that this system has read for update.
class RowHolds {
 public:
  explicit RowHolds(RecordTable& table) : table_(table) {}

  // Refuses once a string has found the record busy for longer than the database's timeout.
  Result<vsam::Exit::Hold> hold(const void* acb, const void* string, Bytes key);
  void note_read(const void* string, Bytes record);
  // True if no string holds the record, or its holder read it with this content.
  bool was_read_as(Bytes key, Bytes record) const;
  void release(const void* string_or_acb);
  // Frees the locks of released records. They last until now so that others cannot read a record
  // before its change is committed.
  void unlock_released();

 private:
  struct Entry {
    const void* acb;
    const void* string;
    std::string key;
    bool is_locked = false;
    std::chrono::steady_clock::time_point asked = std::chrono::steady_clock::now();
    ByteVector record;
  };

  RecordTable& table_;
  std::vector<Entry> entries_;
  std::vector<std::string> released_;
};

}  // namespace vse::redirect
