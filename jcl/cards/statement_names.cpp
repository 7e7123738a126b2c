#include "jcl/cards/statement_names.h"

#include <algorithm>
#include <utility>

#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"

namespace vse::jcl {
namespace {

// Takes a run of name characters, or else one character.
std::string_view take_piece(std::string_view& text, const CodePage& code_page) {
  std::size_t length = 0;
  for (;;) {
    const std::string_view character = columns_of(text.substr(length), 1, 1);
    if (character.empty() || !is_name_character(upper(as_name(character, code_page))[0])) break;
    length += character.size();
  }
  if (length == 0) length = std::max<std::size_t>(columns_of(text, 1, 1).size(), 1);
  const std::string_view piece = text.substr(0, length);
  text.remove_prefix(length);
  return piece;
}

// Whether a value that is data follows `piece`, which comes after `previous`.
bool starts_data(const Statement& statement, std::string_view previous, std::string_view piece) {
  if (statement.name == "IF")
    return is_one_of(piece, {"=", "<", ">", "EQ", "NE", "GT", "LT", "GE", "LE"});
  if (piece != "=") return false;
  const bool sets_parameters =
      is_one_of(statement.name, {"SETPARM", "PROC"}) ||
      (statement.name == "EXEC" && (',' + statement.operands).find(",PROC=") != std::string::npos);
  return sets_parameters ? previous != "PROC" : is_one_of(previous, {"PARM", "SYSPARM"});
}

}  // namespace

std::string names_outside_quotes(std::string_view text, const CodePage& code_page) {
  const std::vector<std::string_view> parts = split(text, '\'');
  std::string result;
  for (std::size_t number = 0; number < parts.size(); ++number) {
    if (number != 0) result += '\'';
    result += number % 2 == 0 ? as_name(parts[number], code_page) : std::string(parts[number]);
  }
  return result;
}

Statement with_names(Statement statement, OperandStyle style, const CodePage& code_page) {
  if (style == OperandStyle::text || as_name(statement.operands, code_page) == statement.operands)
    return statement;
  // A catalog's names have no other spelling. A VTOC's or a tape's are matched in either.
  const bool quotes_a_name =
      statement.name == "DLBL" && statement.operands.find(",VSAM") != std::string::npos;
  std::string result;
  std::string_view previous;
  bool in_quotes = false;
  bool in_data = false;
  bool awaits_data = false;
  for (std::string_view rest = statement.operands; !rest.empty();) {
    const std::string_view piece = take_piece(rest, code_page);
    const std::string name = as_name(piece, code_page);
    if (piece == "'") in_quotes = !in_quotes;
    if (piece != " " && std::exchange(awaits_data, false)) in_data = true;
    if (!in_quotes && (piece == "," || piece == " ")) in_data = false;
    const bool is_name = previous == "&" ||
                         (in_quotes ? quotes_a_name : !in_data || is_one_of(name, {"$RC", "$MRC"}));
    result += is_name ? name : std::string(piece);
    if (!in_quotes && starts_data(statement, previous, piece)) awaits_data = true;
    previous = piece;
  }
  statement.operands = std::move(result);
  return statement;
}

}  // namespace vse::jcl
