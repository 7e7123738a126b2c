#pragma once

#include <string>
#include <vector>

#include "base/code_page.h"

namespace vse {

// Splits a text file, which may arrive in pieces, into UTF-8 lines. The file may be UTF-8 or
// UTF-16, with or without a byte-order mark. A line that is not UTF-8 is read as Windows-1252,
// which includes Latin-1. Lines end in LF, CR LF or CR, and a final X'1A' is dropped.
// Decomposed accents are composed, so that each takes one column.
class LineDecoder {
 public:
  explicit LineDecoder(std::size_t line_bytes_max) : line_bytes_max_(line_bytes_max) {}

  // Gives the lines that `bytes` complete.
  Result<std::vector<std::string>> feed(std::string_view bytes);
  // Gives the last line, if it had no line end.
  Result<std::vector<std::string>> finish();
  // The first line that was read as Windows-1252, from 1; zero if none was.
  std::size_t first_guessed_line() const { return first_guessed_line_; }

 private:
  enum class Encoding { unknown, bytes, utf16_little, utf16_big };
  Result<> decide_encoding();
  std::string take_utf16();
  Result<std::vector<std::string>> split_lines(std::string_view text);
  std::string take_line();

  std::size_t line_bytes_max_;
  Encoding encoding_ = Encoding::unknown;
  std::string undecoded_;
  std::string line_;
  std::size_t lines_ended_ = 0;
  std::size_t first_guessed_line_ = 0;
  bool after_return_ = false;
};

// The lines of a whole file.
Result<std::vector<std::string>> decode_lines(std::string_view bytes, std::size_t line_bytes_max);

}  // namespace vse
