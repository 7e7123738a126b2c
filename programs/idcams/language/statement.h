#pragma once

#include "programs/idcams/report/report.h"

namespace vse::idcams {

struct Token {
  enum class Kind { word, open, close };
  Kind kind = Kind::word;
  // As written, with any quotes.
  std::string text;
  // Where it starts: a card of the statement, and a column from 0.
  std::size_t card = 0;
  std::size_t column = 0;
};

struct SyntaxError {
  const Message* message;
  Token at;
  std::string hint;
  // What the message names, if not the token.
  std::string subject;

  // The token's text, without any /password.
  std::string word() const;
};

// A command's cards, joined by their continuation marks.
struct Statement {
  // With passwords masked. The first is card `first_card` of SYSIPT, counted from 1.
  std::vector<std::string> cards;
  std::size_t first_card = 1;
  std::vector<Token> tokens;
  bool ends_inside_quotes = false;
  bool has_text_beyond_margin = false;
};

struct Margins {
  std::size_t left = 2;
  std::size_t right = 72;
};

class StatementReader {
 public:
  StatementReader(jcl::CardInput& input, const CodePage& code_page)
      : input_(input), code_page_(code_page) {}

  // Nothing at the end of the input. A statement of comments alone has no tokens.
  Result<std::optional<Statement>> read();
  // The next in-stream data card after a command; nothing at the end of the data. More commands may
  // follow only if /*EOF ends it.
  Result<std::optional<std::string>> read_data();

  Result<> skip_data();

  Margins margins;

 private:
  jcl::CardInput& input_;
  const CodePage& code_page_;
  std::size_t cards_read_ = 0;
  bool at_end_ = false;
  bool data_ended_ = false;
};

// For text that is not on cards, such as the PARM of EXEC.
Statement statement_of(std::string_view text);

// Takes the tokens up to that word outside parentheses, or all of them.
std::span<const Token> take_until(std::span<const Token>& tokens, std::string_view word);
// True if in-stream data follows the command. That data must be skipped even if the command is
// invalid or bypassed.
bool has_data_cards(std::span<const Token> command);

// The message, the card with a mark under the place, and the hint.
void report_syntax_error(Report& report, const Statement& statement, const SyntaxError& error);

}  // namespace vse::idcams
