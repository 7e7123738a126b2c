#pragma once

#include <list>

#include "access/redirect/tables/record_table.h"

namespace vse::redirect {

// Moves cursors through a table. A search always asks the database; a browse fetches pages, which
// grow as it goes on. A record whose rows are flawed is found as an empty one.
class Pages {
 public:
  explicit Pages(RecordTable& table) : table_(table) {}

  Result<bool> seek(vsam::Cursor& cursor, Bytes key, vsam::Match match);
  Result<bool> step(vsam::Cursor& cursor, vsam::Direction direction);
  // Of the record last found.
  const std::optional<Error>& flaw() const { return flaw_; }

  // Applies this system's own change to the fetched pages. An empty `record` means an erase.
  void note_change(Bytes key, Bytes record);
  void forget() { pages_.clear(); }

 private:
  // A cursor's `version` is the serial of its page, and its `slot` the place in that.
  struct Page {
    std::uint64_t serial;
    vsam::Direction direction;
    StoredRecords records;
  };
  bool arrive(vsam::Cursor& cursor, const StoredRecord& stored);

  RecordTable& table_;
  std::list<Page> pages_;
  std::uint64_t serial_ = 0;
  std::optional<Error> flaw_;
};

// How many records of this cluster fit in a few megabytes.
std::size_t page_records_max(const vsam::Cluster& cluster);

}  // namespace vse::redirect
