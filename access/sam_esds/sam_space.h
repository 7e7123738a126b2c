#pragma once

#include "access/liocs/common/block_file.h"
#include "access/vsam/open/vsam.h"

namespace vse::vsam {

// VSAM's space management for SAM: opens a DTF's file as an ESDS whose records are its blocks,
// defining it first if need be.
class SamSpace final : public access::ManagedSpace {
 public:
  explicit SamSpace(Vsam& vsam) : vsam_(vsam) {}

  Result<std::unique_ptr<access::BlockFile>> open(access::Task& task,
                                                  const access::DiskLabel& label,
                                                  access::FileUse use,
                                                  access::RecordFormat format) override;

 private:
  Vsam& vsam_;
};

}  // namespace vse::vsam
