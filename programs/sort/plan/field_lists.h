#pragma once

#include "programs/sort/plan/plan.h"

// The lists in parentheses after FIELDS= and COND=. `format` is the statement's FORMAT=.
namespace vse::sort {

Result<Format> parse_format(std::string_view word);
Result<std::vector<Key>> parse_keys(std::string_view list, std::optional<Format> format);
Result<std::vector<Field>> parse_sums(std::string_view list, std::optional<Format> format);
Result<Condition> parse_condition(std::string_view list, std::optional<Format> format,
                                  const CodePage& code_page);
Result<Reformat> parse_reformat(std::string_view list, const CodePage& code_page);

}  // namespace vse::sort
