#pragma once

#include "access/records/file_environment.h"

// Files that LIOCS blocks and unblocks. Programs open them with open_file().
namespace vse::access {

// A file in a VTOC, or a SAM ESDS.
OpenedStream open_disk_stream(Task& task, const FileRequest& request);
OpenedStream open_tape_stream(Task& task, const FileRequest& request);

// For a file that had no OPEN, such as one from records_in_blocks().
std::unique_ptr<RecordStream> stream_of(std::unique_ptr<RecordFile> file);

}  // namespace vse::access
