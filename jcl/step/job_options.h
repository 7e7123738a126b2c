#pragma once

#include <set>
#include <string>

#include "jcl/messages/time_text.h"

namespace vse::jcl {

// What OPTION and STDOPT set.
struct JobOptions {
  bool lists_statements = true;  // LOG
  unsigned lines_per_page = 56;
  DateOrder date_order = DateOrder::month_first;
  std::string sysparm;
  // The switches that are on, such as LINK or DECK, for the programs that look at them.
  std::set<std::string, std::less<>> switches;

  bool is_linking() const { return switches.contains("LINK") || switches.contains("CATAL"); }
};

}  // namespace vse::jcl
