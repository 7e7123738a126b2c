#pragma once

#include "access/liocs/sequential_file.h"
#include "access/unit_record/card_file.h"
#include "jcl/step/step.h"

namespace vse::native {

// A sequential file as a program names it. Job control decides what device it is on.
struct FileRequest {
  std::string filename;
  std::optional<access::LogicalUnit> unit;
  access::FileUse use = access::FileUse::input;
  bool extends = false;
  access::RecordFormat format;
  access::ControlCharacter control = access::ControlCharacter::none;
  access::TapeLabels labels = access::TapeLabels::standard;
  access::Direction direction = access::Direction::forward;
  bool rewinds_at_open = true;
  bool always_rewinds_at_close = true;
  access::FormatCheck check_format;
};

enum class Medium { disk, tape, reader, punch, printer, ignored };

class AssignedFile {
 public:
  virtual ~AssignedFile() = default;
  virtual Result<std::optional<Bytes>> get();
  virtual Result<> put(Bytes record);
  // Whether channel 12 has gone by.
  virtual bool overflowed() { return false; }
  virtual Result<> force_end_of_volume() { return {}; }
  virtual Result<> close(access::StepEnd /*end*/, access::Rewind /*rewind*/) { return {}; }
};

// A disk, unless the unit is assigned to something else.
Medium medium_of(const access::Task& task, std::optional<access::LogicalUnit> unit);
Result<std::unique_ptr<AssignedFile>> open_assigned_file(jcl::Step& step,
                                                         const FileRequest& request);

}  // namespace vse::native
