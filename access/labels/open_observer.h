#pragma once

#include "access/labels/record_form.h"
#include "access/piocs/task.h"

namespace vse::access {

// A file that a job has opened.
struct OpenedFile {
  enum class Medium { cluster, disk, tape };

  Medium medium = Medium::cluster;
  std::string file_id;  // empty on a tape without labels
  std::string place;    // a cluster's catalog, or a disk file's first volume
  bool writes = false;
  // On tape: the drive, the blocks and tape marks before the data, and the program's format.
  channel::Cuu drive{};
  std::uint32_t position = 0;
  RecordFormat format;
};

// What a job knows of the tape that it is about to use. Empty text means "any".
struct WantedTape {
  channel::Cuu drive{};
  std::string volser;
  std::string file_id;
  bool writes = false;
  bool adds_to_tape = false;  // output goes after what the tape holds
  bool rewinds = true;
  bool only_moves = false;    // any tape will do for now
  unsigned later_volume = 0;  // the sequence number of an open file's next volume
  std::string image_name;     // VTAPE mounts this file itself, once it exists
};

// An Operator that also implements this is told of each OPEN, and may mount tapes automatically.
class OpenObserver {
 public:
  virtual ~OpenObserver() = default;
  virtual void opened(const OpenedFile& file) = 0;
  // If it mounts nothing, the job asks the operator as usual.
  virtual Result<> provide(const WantedTape& wanted) = 0;
};

inline void report_opened(const Task& task, const OpenedFile& file) {
  if (auto* observer = dynamic_cast<OpenObserver*>(&task.console)) observer->opened(file);
}

inline Result<> call_for_tape(const Task& task, const WantedTape& wanted) {
  auto* observer = dynamic_cast<OpenObserver*>(&task.console);
  return observer != nullptr ? observer->provide(wanted) : Result<>{};
}

}  // namespace vse::access
