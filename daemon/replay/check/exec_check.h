#pragma once

#include "daemon/replay/check/card_walk.h"
#include "daemon/replay/check/device_check.h"

namespace vse::daemon {

// Checks one job's steps with their data, and notes the programs and files they need and make.
class ExecCheck {
 public:
  ExecCheck(jcl::JobContext& context, Inventory& inventory, CardWalk& walk, DeviceCheck& devices)
      : context_(context), inventory_(inventory), walk_(walk), devices_(devices) {}

  // For an EXEC that calls no procedure. `cards` are the statement's.
  Result<> check_exec(const jcl::Operands& operands, const std::vector<PlacedCard>& cards);

  // What the statements before a step say about it.
  void note_phase(const std::string& name) { phases_.push_back(name); }
  void note_label(const std::string& filename) { new_filenames_.push_back(filename); }
  void note_extent();

 private:
  void note_link();
  std::vector<PlacedCard> take_data_of(const std::string& program);
  void check_step(const std::string& program, const std::string& parm,
                  const std::vector<PlacedCard>& cards, const std::vector<PlacedCard>& data);
  void note_stand_in(const std::string& name);
  void note_files(const std::string& program);
  bool is_catalog_label(const std::string& filename) const;

  jcl::JobContext& context_;
  Inventory& inventory_;
  CardWalk& walk_;
  DeviceCheck& devices_;
  std::vector<std::string> new_filenames_;  // since the last step
  std::vector<std::string> phases_;
  std::string foreign_translator_;
  bool has_linked_ = false;
};

}  // namespace vse::daemon
