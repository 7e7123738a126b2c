#include "daemon/system/forms/csv_reader.h"

#include "base/text.h"
#include "daemon/system/forms/record_forms.h"
#include "jcl/cards/operands.h"

namespace vse::daemon {
namespace {

char separator_in(std::string_view header) {
  bool in_quotes = false;
  bool in_subscripts = false;
  for (const char character : header) {
    if (character == '"') in_quotes = !in_quotes;
    if (character == '(' || character == ')') in_subscripts = character == '(';
    if (!in_quotes && !in_subscripts &&
        std::string_view(",;\t|").find(character) != std::string::npos)
      return character;
  }
  return ',';
}

}  // namespace

// Leaves `line` at the separator after the cell, or empty.
Result<> CsvReader::add_quoted(std::string_view& line) {
  std::string& cell = cells_.back();
  for (std::size_t quote = 0; (quote = line.find('"')) != std::string_view::npos;) {
    cell += line.substr(0, quote);
    line.remove_prefix(quote + 1);
    if (line.starts_with('"')) {
      cell += std::exchange(line, line.substr(1))[0];
      continue;
    }
    in_quotes_ = false;
    line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
    if (line.empty() || line[0] == separator_) return {};
    return jcl::invalid("line {}: text follows the closing quotation mark of cell {}", lines_,
                        cells_.size());
  }
  cell.append(std::exchange(line, {})) += '\n';
  return cell.size() > host_record_bytes_max ? finish() : Result<>{};
}

Result<bool> CsvReader::add_line(std::string_view line) {
  ++lines_;
  if (!in_quotes_) {
    if (trim(line).empty()) return false;
    if (separator_ == '\0' && line.size() == 5 && upper(line).starts_with("SEP=")) {
      separator_ = line.back();
      return false;
    }
    if (separator_ == '\0') separator_ = separator_in(line);
    if (first_line_ == 0) {
      const std::size_t first = line.find(separator_);
      is_spaced_ = first != std::string_view::npos && line.substr(first + 1).starts_with(' ');
    }
    first_line_ = lines_;
    has_content_ = false;
    cells_.assign(1, "");
  }
  for (;; line.remove_prefix(1), cells_.emplace_back()) {
    if (is_spaced_ && !in_quotes_ && cells_.size() > 1 && line.starts_with(' '))
      line.remove_prefix(1);
    const std::size_t first = line.find_first_not_of(' ');
    if (!in_quotes_ && first != std::string_view::npos && line[first] == '"') {
      in_quotes_ = has_content_ = true;
      line.remove_prefix(first + 1);
    }
    if (in_quotes_) {
      TRY(add_quoted(line));
    } else {
      cells_.back() = line.substr(0, line.find(separator_));
      line.remove_prefix(cells_.back().size());
      has_content_ = has_content_ || !trim(cells_.back()).empty();
    }
    if (line.empty()) return !in_quotes_ && has_content_;
  }
}

Result<> CsvReader::finish() const {
  if (!in_quotes_) return {};
  return jcl::invalid("line {}: a quotation mark is never closed", first_line_);
}

}  // namespace vse::daemon
