#pragma once

#include "programs/idcams/report/report.h"

namespace vse::utilities {

// Runs `work` with a report that has this title. An Error is printed, and gives return code 12.
Result<jcl::StepOutcome> run_tool(jcl::Step& step, std::string title,
                                  const std::function<Result<>(idcams::Report&)>& work);

// The next command, in upper case: from SYSIPT or, if that has none at all, from the console.
// Nothing at END.
class ToolCommands {
 public:
  ToolCommands(jcl::Step& step, std::string_view tool) : step_(step), tool_(tool) {}
  Result<std::optional<std::string>> next(idcams::Report& report);

 private:
  jcl::Step& step_;
  std::string_view tool_;
  bool had_cards_ = false;
  bool cards_ended_ = false;
};

}  // namespace vse::utilities
