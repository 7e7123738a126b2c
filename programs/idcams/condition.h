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

// Evaluates the tokens between IF and THEN. Nothing if they are not a comparison.
std::optional<bool> evaluate(std::span<const Token> comparison, const ConditionCodes& codes);
// Carries out the tokens after SET. False if they are not an assignment.
bool assign(std::span<const Token> assignment, ConditionCodes& codes);

}  // namespace vse::idcams
