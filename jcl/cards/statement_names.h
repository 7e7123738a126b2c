#pragma once

#include "base/code_page.h"
#include "jcl/cards/statement.h"

// Under code page 278, the bytes of `GOTO $EOJ` read as `GOTO ÅEOJ`. These functions spell names
// with $, # and @, and leave data as it is: quoted text, PARM, and the values of parameters.
namespace vse::jcl {

std::string names_outside_quotes(std::string_view text, const CodePage& code_page);
// Use it both before and after parameters are substituted. Free text is left alone.
Statement with_names(Statement statement, OperandStyle style, const CodePage& code_page);

}  // namespace vse::jcl
