#pragma once

#include "daemon/system/transfer/staged_records.h"
#include "daemon/system/transfer/transfer.h"

namespace vse::daemon {

// Chooses the record format and the extent of a disk file that is to hold `records`, and gives the
// request that creates it.
Result<access::FileRequest> plan_disk_file(const Transfer& transfer, const TransferFile& file,
                                           const StagedRecords& records);

}  // namespace vse::daemon
