#pragma once

#include "jcl/step/step.h"
#include "programs/native/process/handles.h"

namespace vse::cobol {

// The SORT and MERGE statements that a step's programs are in, on the engine of the SORT program.
class CobolSorts {
 public:
  explicit CobolSorts(jcl::Step& step);
  CobolSorts(const CobolSorts&) = delete;
  CobolSorts& operator=(const CobolSorts&) = delete;
  ~CobolSorts();

  // `data` starts with a native::SortRequest.
  Result<> serve(Bytes data, ByteVector& answer);
  Result<> end_all();

 private:
  class Sort;
  Result<> begin(std::uint32_t key_bytes, ByteVector& answer);

  jcl::Step& step_;
  native::Handles<std::unique_ptr<Sort>> sorts_;
};

}  // namespace vse::cobol
