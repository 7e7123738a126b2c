#pragma once

#include "programs/idcams/language/statement.h"

namespace vse::idcams {

// LASTCC and MAXCC.
struct ConditionCodes {
  unsigned last = 0;
  unsigned highest = 0;

  void set_last(unsigned code) {
    last = code;
    highest = std::max(highest, code);
  }
};

// What stands between IF and THEN. Nothing if it is no comparison.
std::optional<bool> evaluate(std::span<const Token> comparison, const ConditionCodes& codes);
// What stands after SET. False if it is no assignment.
bool assign(std::span<const Token> assignment, ConditionCodes& codes);

}  // namespace vse::idcams
