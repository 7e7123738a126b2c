#pragma once

#include "access/liocs/sequential_file.h"
#include "programs/idcams/session/context.h"

namespace vse::idcams {

// A tape is read on SYS004 and written on SYS005.
struct SequentialFile {
  std::string filename;  // empty for a tape without labels
  access::FileUse use = access::FileUse::input;
  access::RecordFormat format;
  bool is_tape = false;
  // By default a tape stays where it is, unless its TLBL asks for a file that does not start there.
  std::optional<access::Rewind> rewind;
};

// From INFILE or OUTFILE with its ENVIRONMENT.
SequentialFile sequential_file_in(const Context& context, const Parameter& file,
                                  access::FileUse use);
std::optional<access::Rewind> rewind_in(const Parameter& given);

// Reports what OPEN refuses.
Result<std::unique_ptr<access::RecordFile>> open_sequential(Context& context,
                                                            const SequentialFile& file);

}  // namespace vse::idcams
