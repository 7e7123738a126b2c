#pragma once

#include "base/file.h"

// Files that stay open for long, and that another program may delete or overwrite meanwhile.
namespace vse {

// The condition of every Error from a file that has changed.
enum class FileCondition { changed_elsewhere };

// Opens a file whose check_unchanged() compares its place, size and time with what our own writes
// explain. It checks by itself before the first of a run of writes, at a sync, and when a read
// fails. A change that keeps the size, and comes in the middle of such a run, is not seen.
// `remedy` ends the Error's text.
Result<std::unique_ptr<File>> open_watched(FileSystem& files, const std::string& path,
                                           OpenMode mode, std::string_view remedy);

// A check takes longer than a read from memory, so a reader checks only when this says so: every
// ten milliseconds, and at once if a view has been lost.
class CheckTimer {
 public:
  bool is_due();

 private:
  std::int64_t due_nanoseconds_ = 0;
  std::uint64_t losses_ = 0;
};

}  // namespace vse
