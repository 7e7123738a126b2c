#pragma once

#include <variant>

#include "programs/idcams/language/parameter.h"
#include "programs/idcams/language/statement.h"

namespace vse::idcams {

// The tokens are one command, from its verb on.
std::variant<Parameter, SyntaxError> parse_command(std::span<const Token> tokens);

// Decimal, X'..' or B'..'.
std::optional<std::uint64_t> number_in(std::string_view word);

}  // namespace vse::idcams
