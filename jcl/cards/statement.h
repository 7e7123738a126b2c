#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/result.h"

namespace vse::jcl {

// The condition of an Error about a statement's name, as opposed to its operands.
enum class StatementCondition { unknown_name };

// How the text after a statement's name is read.
enum class OperandStyle {
  list,   // up to the first blank outside quotes; the rest is a comment
  words,  // a condition, with blanks in it
  text,   // free text, which is never continued
};

struct Statement {
  bool slashes = true;  // false for the command form
  std::string name;     // in upper case
  // With continuations joined. Outside quotes, only free text keeps its lower case.
  std::string operands;
  bool is_in_lower_case = false;  // the name was typed in lower case
};

// The name of the statement on a card that starts with //, with * $$, or with the name itself.
std::string statement_name(std::string_view text);

// The name on a /. card.
std::string label_on(std::string_view text);

std::string upper_outside_quotes(std::string_view text);
// Appends `text` to `operands`, in upper case outside quotes, up to the first blank outside quotes.
// True if there is no such blank. `in_quotes` carries the state from card to card.
bool add_operands(std::string_view text, bool& in_quotes, std::string& operands);

// Gives the next card's text; nothing at the end of the input.
using NextCard = std::function<Result<std::optional<std::string>>()>;

// Reads the statement that starts on the card `text`, calling `next` for each continuation.
Result<Statement> read_statement(std::string_view text, OperandStyle style, const NextCard& next);
// Reads a statement that is not on cards, and so may have any length.
Result<Statement> parse_statement(std::string_view text, OperandStyle style);

}  // namespace vse::jcl
