#pragma once

#include "access/labels/label_information.h"
#include "access/piocs/task.h"

namespace vse::access {

// The second digit of a message's number.
enum class OpenKind : char {
  tape = '1',
  disk_input = '3',
  disk_output = '4',
  direct_input = '6',
  direct_output = '7',
  work = '9',
};

enum class OpenCondition {
  no_label_information,
  invalid_unit,
  invalid_function,
  no_format_1,
  equal_file_id,
  extents_overlap,
  overlap_on_vtoc,
  overlap_on_unexpired_file,
  no_more_extents,
  wrong_pack,
  no_extent_for_output,
  invalid_extent,
  data_secured,
  disk_volume_sequence,
  no_vol1,
  volume_serial,
  no_hdr1,
  file_sequence,
  volume_sequence,
  file_unexpired,
  vol1_found,
  no_trailer_label,
  block_count,
  file_id,
  header_label,
  mount_next_volume,
};

// Issues VSE's OPEN, CLOSE and end-of-volume messages for one file. `detail` follows the message as
// a plain sentence.
class OpenDialogue {
 public:
  OpenDialogue(Task& task, OpenKind kind, std::string filename)
      : task_(&task), kind_(kind), filename_(std::move(filename)) {}

  Task& task() const { return *task_; }
  const std::string& filename() const { return filename_; }
  // Later messages name this unit and volume.
  void set_place(LogicalUnit unit, std::string_view volser = {});

  // `given`, or else the task's label for the file. A disk label gets its default file-id.
  Result<DiskLabel> disk_label(const std::optional<DiskLabel>& given) const;
  Result<TapeLabel> tape_label(const std::optional<TapeLabel>& given) const;

  Error cancel(OpenCondition condition, std::string_view detail) const;
  // Returns a reply that lets the job go on. CANCEL, or having no operator, is an Error.
  Result<std::string> ask(OpenCondition condition, std::string_view detail) const;
  void tell(std::string_view detail) const;

 private:
  Task* task_;
  OpenKind kind_;
  std::string filename_;
  std::string place_;
};

}  // namespace vse::access
