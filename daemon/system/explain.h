#pragma once

#include <string>
#include <vector>

#include "base/result.h"

namespace vse::jcl {

// Explains the message with that number, in lines that fit a console.
Result<std::vector<std::string>> explain_message(std::string_view id);

}  // namespace vse::jcl
