#pragma once

#include <functional>

#include "access/liocs/common/record_file.h"

namespace vse::access {

// The next block, good until the next call; nothing at the end.
using BlockSource = std::function<Result<std::optional<Bytes>>()>;

// Unblocks records from blocks that are read without an OPEN. They can only be read, in order.
// Without a form, each block is a record.
std::unique_ptr<RecordFile> records_in_blocks(BlockSource next_block, RecordFormat format,
                                              std::string filename);

}  // namespace vse::access
