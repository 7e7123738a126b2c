#pragma once

#include <string>
#include <vector>

#include "base/result.h"

namespace vse::daemon {

// Splits lines into rows of cells. The first line shows the separator: , ; | or a tab.
class CsvReader {
 public:
  // True if the line ends a row that has anything in it.
  Result<bool> add_line(std::string_view line);
  // An Error if a quoted cell is still open.
  Result<> finish() const;

  std::vector<std::string>& cells() { return cells_; }
  char separator() const { return separator_; }
  // The line on which the current row starts.
  std::uint64_t line_number() const { return first_line_; }

 private:
  Result<> add_quoted(std::string_view& line);

  std::vector<std::string> cells_;
  char separator_ = '\0';
  bool is_spaced_ = false;  // a blank follows each separator
  bool in_quotes_ = false;
  bool has_content_ = false;
  std::uint64_t lines_ = 0;
  std::uint64_t first_line_ = 0;
};

}  // namespace vse::daemon
