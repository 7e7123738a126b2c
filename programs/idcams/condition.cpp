#include "programs/idcams/condition.h"

#include "base/text.h"
#include "programs/idcams/language/parser.h"

namespace vse::idcams {
namespace {

constexpr std::uint64_t code_max = 16;

struct Relation {
  std::string_view spelling;
  bool if_less, if_equal, if_greater;
};
// Longer spellings come before their prefixes.
constexpr std::array<Relation, 15> relations{{
    {"EQ", false, true, false},
    {"NE", true, false, true},
    {"GT", false, false, true},
    {"LT", true, false, false},
    {"GE", false, true, true},
    {"LE", true, true, false},
    {"¬=", true, false, true},
    {"^=", true, false, true},
    {"!=", true, false, true},
    {"<>", true, false, true},
    {">=", false, true, true},
    {"<=", true, true, false},
    {"=", false, true, false},
    {">", false, false, true},
    {"<", true, false, false},
}};

struct Expression {
  bool of_highest;
  const Relation* relation;
  unsigned number;
};

// Blanks and parentheses are ignored.
std::optional<Expression> expression_in(std::span<const Token> tokens) {
  std::string joined;
  for (const Token& token : tokens) {
    if (token.kind == Token::Kind::word) joined += upper(token.text);
  }
  std::string_view text = joined;
  const bool of_highest = text.starts_with("MAXCC");
  if (!of_highest && !text.starts_with("LASTCC")) return std::nullopt;
  text.remove_prefix(text.find("CC") + 2);
  for (const Relation& relation : relations) {
    if (!text.starts_with(relation.spelling)) continue;
    const auto number = number_in(text.substr(relation.spelling.size()));
    if (!number) break;
    return Expression{of_highest, &relation, narrow<unsigned>(std::min(*number, code_max))};
  }
  return std::nullopt;
}

}  // namespace

std::optional<bool> evaluate(std::span<const Token> comparison, const ConditionCodes& codes) {
  const auto expression = expression_in(comparison);
  if (!expression) return std::nullopt;
  const auto& [of_highest, relation, number] = *expression;
  const unsigned code = of_highest ? codes.highest : codes.last;
  return code < number    ? relation->if_less
         : code == number ? relation->if_equal
                          : relation->if_greater;
}

bool assign(std::span<const Token> assignment, ConditionCodes& codes) {
  const auto expression = expression_in(assignment);
  if (!expression || expression->relation->if_less || expression->relation->if_greater)
    return false;
  if (expression->of_highest) {
    codes.highest = expression->number;
  } else {
    codes.set_last(expression->number);
  }
  return true;
}

}  // namespace vse::idcams
