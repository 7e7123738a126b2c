#pragma once

#include "access/vsam/requests/rpl.h"
#include "jcl/step/step.h"
#include "programs/native/interface/c_protocol.h"
#include "programs/native/process/handles.h"

namespace vse::native {

// The ACBs and RPLs of vse.h.
class CClusters {
 public:
  explicit CClusters(jcl::Step& step) : step_(step) {}

  Result<> serve(Op op, Bytes data, ByteVector& answer);
  Result<> close_all(access::StepEnd end);

 private:
  struct Cluster {
    std::unique_ptr<vsam::Acb> acb;
    Handles<std::unique_ptr<vsam::Rpl>> rpls;

    Result<> close(access::StepEnd end);
  };

  Result<COpened> open(const CFileOpening& opening);
  Result<> request(Bytes data, ByteVector& answer);

  jcl::Step& step_;
  Handles<Cluster> clusters_;
  std::uint32_t last_rpl_ = 0;
  ByteVector area_;
};

}  // namespace vse::native
