#pragma once

#include "daemon/system/transfer/staged_records.h"
#include "daemon/system/transfer/transfer.h"

namespace vse::daemon {

// Gives each of the file's records to `sink`.
Result<> read_records(const Transfer& transfer, const TransferFile& file, const RecordSink& sink);
// Adds the records to a cluster, or makes a member or a disk file of them.
Result<> write_records(const Transfer& transfer, const TransferFile& file, StagedRecords& records);

}  // namespace vse::daemon
