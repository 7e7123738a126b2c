#pragma once

#include <functional>

#include "conf/configuration.h"

namespace vse::conf {

// A vse.yaml for a copy of a system, without its users and network. The `redirect:` rules come from
// `original_text`, changed so that none reaches the original's databases: mirrors are dropped, and
// the path of an SQLite file that owns records becomes `own_database(path)`.
Result<std::string> text_for_copy(
    const Configuration& configuration, const std::string& original_text,
    const std::function<Result<std::string>(const std::string&)>& own_database);

// `text` as a YAML scalar, in double quotes if it needs them.
std::string yaml_text(const std::string& text);

}  // namespace vse::conf
