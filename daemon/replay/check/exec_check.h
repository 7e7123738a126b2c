#pragma once

#include "daemon/replay/check/device_check.h"
#include "daemon/replay/check/fault_log.h"

namespace vse::daemon {

// Checks one job's steps with their data, and notes the programs and files they need and make.
class ExecCheck {
 public:
  ExecCheck(jcl::JobContext& context, Inventory& inventory, FaultLog& log, DeviceCheck& devices)
      : context_(context), inventory_(inventory), log_(log), devices_(devices) {}

  // For an EXEC that calls no procedure. `cards` are the statement's.
  Result<> check_exec(const jcl::Operands& operands, FaultLog::Cards cards);

  // These record the PHASE, label and EXTENT statements that precede a step.
  void note_phase(const std::string& name) { phases_.push_back(name); }
  void note_label(const std::string& filename) { new_filenames_.push_back(filename); }
  void note_extent();

 private:
  void note_link();
  // `program` is null unless it is built in. True if the data has cards that start with //.
  bool check_data(const jcl::Program* program, const std::string& parm, FaultLog::Cards exec);
  void note_stand_in(const std::string& name);
  void note_files(jcl::LabelUse use);

  jcl::JobContext& context_;
  Inventory& inventory_;
  FaultLog& log_;
  DeviceCheck& devices_;
  std::vector<std::string> new_filenames_;  // since the last step
  std::vector<std::string> phases_;
  std::string foreign_translator_;
  bool has_linked_ = false;
};

}  // namespace vse::daemon
