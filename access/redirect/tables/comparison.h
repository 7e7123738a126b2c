#pragma once

#include "access/redirect/tables/record_table.h"
#include "access/vsam/exit/exit.h"

namespace vse::redirect {

// Gives records in key order, each good until the next call, and null after the last.
using RecordFeed = std::function<Result<const vsam::Cursor*>()>;
// The records on the cluster's own volumes.
RecordFeed own_records(const vsam::ExitSite& site);

// At least one of the two sides is present.
struct Difference {
  Bytes key;
  std::optional<Bytes> in_cluster;
  const StoredRecord* in_table = nullptr;
};
// In the user's terms, with the field and both values where there is a map.
std::string describe(const RecordTable& table, const Difference& difference);

// Gives how many keys there are on either side. `visit` may change the table at the key.
Result<std::uint64_t> compare(const RecordFeed& records, RecordTable& table,
                              const std::function<Result<>(const Difference&)>& visit);

// Makes the table agree with the records, and gives the number of changes. What the database
// refuses is passed over, and the first such refusal is the Error at the end.
Result<std::uint64_t> repair(const RecordFeed& records, RecordTable& table);

}  // namespace vse::redirect
