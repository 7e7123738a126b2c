#pragma once

#include <functional>
#include <memory>

#include "access/records/file_request.h"
#include "access/records/record_stream.h"

namespace vse::access {

using OpenedStream = Result<std::unique_ptr<RecordStream>>;

// What opening a file needs of the system. `task` and `vsam` outlive every stream.
struct FileEnvironment {
  Task& task;
  vsam::Vsam& vsam;
  // Gives a stream on SYSIPT, SYSLST or SYSPCH, which job control keeps open from step to step.
  // It is empty for work that is no job step.
  std::function<OpenedStream(LogicalUnit, const FileRequest&)> open_system_unit;
};

}  // namespace vse::access
