#pragma once

#include "access/labels/open_dialogue.h"
#include "access/liocs/common/dtf.h"

namespace vse::access {

// The blocks of a DTFSD file that has its own labels in the VTOC.
Result<std::unique_ptr<BlockFile>> open_disk_blocks(const OpenDialogue& dialogue, const Dtfsd& dtf,
                                                    const DiskLabel& label);

}  // namespace vse::access
