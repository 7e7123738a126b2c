#pragma once

#include <string>
#include <vector>

#include "base/result.h"

namespace vse::jcl {

// What a message of any part of the system means, in lines that fit a console.
Result<std::vector<std::string>> explain_message(std::string_view id);

}  // namespace vse::jcl
