#pragma once

#include <regex.h>

#include <list>
#include <string>
#include <string_view>

#include "base/result.h"

namespace vse::daemon {

// The patterns of `mask_lines`, which are POSIX extended regular expressions.
class LineMasks {
 public:
  LineMasks() = default;
  LineMasks(const LineMasks&) = delete;
  LineMasks& operator=(const LineMasks&) = delete;
  ~LineMasks();

  // A pattern that could exhaust the C library's stack or memory is refused.
  Result<> add(const std::string& pattern);
  bool hides(std::string_view line) const;

 private:
  std::list<regex_t> patterns_;
};

// The check that add() makes before it compiles the pattern.
Result<> check_mask_cost(std::string_view pattern);

}  // namespace vse::daemon
