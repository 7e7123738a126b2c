#pragma once

#include "access/labels/disk_space.h"
#include "access/records/record_stream.h"
#include "jcl/step/step.h"
#include "programs/native/interface/c_protocol.h"
#include "programs/native/process/handles.h"

namespace vse::native {

// The sequential files and channel programs of vse.h.
class CFiles {
 public:
  explicit CFiles(jcl::Step& step) : step_(step) {}

  Result<> serve(Op op, Bytes data, ByteVector& answer);
  Result<> close_all(access::StepEnd end);

 private:
  // Has one of `records` and `space`.
  struct File {
    std::unique_ptr<access::RecordStream> records;
    std::unique_ptr<access::DiskSpace> space;
    bool is_written = false;
  };

  Result<File> open(const CFileOpening& opening);
  Result<File> open_physical(const CFileOpening& opening, std::optional<access::LogicalUnit> unit);
  Result<> close(File& file, access::StepEnd end);
  Result<CExcp> execute(CExcp request);

  jcl::Step& step_;
  Handles<File> files_;
};

}  // namespace vse::native
