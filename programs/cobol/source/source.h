#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/code_page.h"

namespace vse::cobol {

// The numbers are the compiler's return codes.
enum class Severity : std::uint8_t { information = 0, warning = 4, error = 8, severe = 12 };

struct Diagnostic {
  std::uint32_t line = 0;  // in the listing; zero for none
  Severity severity = Severity::severe;
  std::string text;
};

struct Diagnostics {
  std::vector<Diagnostic> all;

  template <class... Args>
  void add(Severity severity, std::uint32_t line, fmt::format_string<Args...> format,
           Args&&... args) {
    all.push_back({line, severity, fmt::format(format, std::forward<Args>(args)...)});
  }
  Severity worst() const;
};

struct Token {
  enum class Kind : std::uint8_t { word, literal, symbol };

  Kind kind = Kind::word;
  // In the program's characters. A word is in upper case; a literal has lost its quotation marks.
  std::string text;
  std::uint32_t line = 0;
  bool is_spaced = true;  // from the token before it
  char prefix = '\0';     // the X of X'00'

  bool is(std::string_view wanted) const { return kind != Kind::literal && text == wanted; }
  bool is_word() const { return kind == Kind::word; }
};
using Tokens = std::vector<Token>;

// UTF-8 card images.
using Lines = std::vector<std::string>;

struct SourceLine {
  std::string text;
  bool is_copied = false;
};

// A compilation's text, with COPY and REPLACE carried out.
struct Source {
  std::vector<SourceLine> lines;
  Tokens tokens;
};

struct SourceRules {
  const CodePage& code_page;
  bool is_dos_cobol = false;
  // Gives a copybook, or an Error that says where it was looked for.
  std::function<Result<Lines>(const std::string& name)> find_copybook;
  // Reading stops early once this gives true.
  std::function<bool()> is_cancelled = [] { return false; };
};

// One member's tokens. Their lines count from 1 in `lines`.
Tokens scan(const Lines& lines, const SourceRules& rules, Diagnostics& diagnostics);
Source read_source(const Lines& lines, const SourceRules& rules, Diagnostics& diagnostics);
// What follows CBL or PROCESS, if the card is one.
std::optional<std::string> options_on_card(std::string_view card);

}  // namespace vse::cobol
