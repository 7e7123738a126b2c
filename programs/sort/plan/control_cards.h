#pragma once

#include "programs/sort/plan/plan.h"

namespace vse::sort {

// In upper case, except between quotes; without its label and remarks.
struct ControlStatement {
  std::string operation;
  std::string operands;
};

// Joins a statement's cards. Nothing after the last. `operations` tells a label from a statement
// that starts in column 1.
Result<std::optional<ControlStatement>> read_statement(
    const CardSource& next_card, const std::vector<std::string_view>& operations);

}  // namespace vse::sort
