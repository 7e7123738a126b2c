#pragma once

#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"

namespace vse::jcl {

// A warning for each parameter of EXEC PROC= that none of the procedure's statements names. VSE
// runs such a call, though the name is most likely mistyped and a default takes its place.
std::vector<std::string> unused_parameters(const Operands& call, const Cards& procedure,
                                           const CodePage& code_page);

}  // namespace vse::jcl
