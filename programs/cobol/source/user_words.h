#pragma once

#include <set>

#include "programs/cobol/source/source.h"

namespace vse::cobol {

// The names that the program defines. GnuCOBOL reserves far more words than VSE's compilers did,
// and must be told to let these go. A name that it could not do without is changed instead.
std::set<std::string> claim_user_words(Tokens& tokens);

}  // namespace vse::cobol
