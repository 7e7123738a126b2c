#pragma once

#include <functional>

#include "access/liocs/common/record_file.h"

namespace vse::access {

// In both DTFs, `label` stands in for the DLBL or TLBL that `filename` would find. If the unit is
// assigned IGN, the file opens without a medium: it has no records, and forgets what is put.

// Sees what an input file's label says of its records, and may refuse it.
using FormatCheck = std::function<Result<>(const RecordFormat&)>;

struct Dtfsd {
  std::string filename;
  FileUse use = FileUse::input;
  RecordFormat format;
  std::optional<LogicalUnit> unit;  // DEVADDR, for an EXTENT that names none
  std::optional<DiskLabel> label;
  bool keeps_work_file = false;  // DELETFL=NO
  FormatCheck check_format;
};

enum class TapeLabels { standard, none };
enum class Rewind { rewind, unload, no_rewind };

struct Dtfmt {
  std::string filename;
  FileUse use = FileUse::input;  // a work file has no labels, and a tape is never updated
  RecordFormat format;
  LogicalUnit unit;
  TapeLabels labels = TapeLabels::standard;
  Rewind rewind = Rewind::rewind;
  std::optional<TapeLabel> label;
  // READ=BACK. The tape must stand after the file, as a CLOSE without rewinding leaves it.
  Direction direction = Direction::forward;
  bool leading_tape_mark = false;  // TPMARK=YES, for unlabelled output at the load point
  FormatCheck check_format;
};

}  // namespace vse::access
