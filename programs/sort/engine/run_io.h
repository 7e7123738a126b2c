#pragma once

#include "programs/sort/engine/item_stream.h"
#include "programs/sort/engine/work_space.h"

// The channel programs of the work space.
namespace vse::sort {

// The items, with their length fields, must total exactly the run's size.
Result<> write_run(access::Task& task, const Run& run, ItemStream& items);
// Reads up to `tracks_at_once` with each channel program.
std::unique_ptr<ItemStream> read_run(access::Task& task, const Run& run,
                                     std::uint32_t tracks_at_once);
Result<> erase_tracks(access::Task& task, const std::vector<WorkExtent>& extents);

}  // namespace vse::sort
