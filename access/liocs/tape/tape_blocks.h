#pragma once

#include "access/labels/open_dialogue.h"
#include "access/liocs/common/dtf.h"

namespace vse::access {

constexpr BlockSizes tape_block_sizes{.best = 32'760, .largest = 65'535};

// The blocks of a DTFMT file.
Result<std::unique_ptr<BlockFile>> open_tape_blocks(const OpenDialogue& dialogue, const Dtfmt& dtf);

}  // namespace vse::access
