#pragma once

#include <string>

namespace vse::daemon {

// For text and attribute values, in XML and HTML. Control characters but LF become periods.
std::string as_markup(std::string_view text);

}  // namespace vse::daemon
