#pragma once

#include "daemon/replay/check/inventory.h"
#include "jcl/statements/statements.h"

namespace vse::daemon {

// Checks one job's statements about devices, and notes the devices, volumes and tapes they need.
class DeviceCheck {
 public:
  DeviceCheck(jcl::JobContext& context, Inventory& inventory)
      : context_(context), inventory_(inventory) {}

  Result<> check_assgn(const jcl::Statement& statement);
  Result<> check_close(const jcl::Statement& statement, const jcl::Operands& operands);
  // DVCDN and DVCUP.
  Result<> check_address(const jcl::Operands& operands);
  Result<> check_mtc(const jcl::Operands& operands);
  Result<> check_vtape(const jcl::Operands& operands);

  void note_extent(const access::ExtentInformation& extent);
  // Works out which volume is on which device. Called at EXEC, since ASSGN and EXTENT may come in
  // either order.
  void place_volumes();

  bool sysipt_is_elsewhere() const { return sysipt_is_elsewhere_; }

 private:
  jcl::JobContext& context_;
  Inventory& inventory_;
  std::vector<access::ExtentInformation> extents_;
  bool sysipt_is_elsewhere_ = false;
};

}  // namespace vse::daemon
