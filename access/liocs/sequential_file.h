#pragma once

#include "access/liocs/common/dtf.h"

namespace vse::access {

Result<std::unique_ptr<RecordFile>> open_disk_file(Task& task, const Dtfsd& dtf);
Result<std::unique_ptr<RecordFile>> open_tape_file(Task& task, const Dtfmt& dtf);

}  // namespace vse::access
