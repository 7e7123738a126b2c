#include "programs/sort/plan/control_cards.h"

#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "jcl/cards/statement.h"

namespace vse::sort {
namespace {

constexpr std::size_t last_column = 71;
constexpr std::size_t continued_column = 16;
constexpr std::size_t operand_bytes_max = 1 << 16;

bool is_marked(std::string_view card) {
  return !trim(jcl::columns_of(card, last_column + 1, 1)).empty();
}

bool says_nothing(std::string_view card) {
  const std::string_view text = trim(jcl::columns_of(card, 1, last_column));
  return text.empty() || text.starts_with('*');
}

}  // namespace

Result<std::optional<ControlStatement>> read_statement(
    const CardSource& next_card, const std::vector<std::string_view>& operations) {
  std::optional<std::string> card;
  while ((card = TRY(next_card())) && says_nothing(*card)) {
  }
  if (!card) return std::nullopt;
  std::string_view text = jcl::columns_of(*card, 1, last_column);
  const auto take_operation = [&] { return upper(jcl::take_word(text)); };
  const auto is_known = [&](const std::string& word) {
    return std::ranges::count(operations, word) != 0;
  };
  ControlStatement statement{take_operation()};
  if (!card->starts_with(' ') && !is_known(statement.operation)) {
    if (std::string second = take_operation(); is_known(second)) statement.operation = second;
  }
  for (bool in_quotes = false; statement.operation != "END";) {
    const bool is_cut = jcl::add_operands(text, in_quotes, statement.operands) && is_marked(*card);
    if (!is_cut && (in_quotes || !statement.operands.ends_with(','))) break;
    while ((card = TRY(next_card())) && !in_quotes && says_nothing(*card)) {
    }
    if (!card)
      return jcl::invalid("{}: the card that continues it is missing", statement.operation);
    if (statement.operands.size() > operand_bytes_max)
      return jcl::invalid("{}: a statement has {} characters at most", statement.operation,
                          operand_bytes_max);
    text = jcl::columns_of(*card, 1, last_column);
    // Blanks of a constant count from column 16.
    const std::size_t first = std::min(text.find_first_not_of(' '), text.size());
    text.remove_prefix(in_quotes ? std::min(first, continued_column - 1) : first);
  }
  // After complete operands, a continuation mark continues the remark.
  while (statement.operation != "END" && card && is_marked(*card)) {
    card = TRY(next_card());
    if (card && !trim(jcl::columns_of(*card, 1, continued_column - 1)).empty())
      return jcl::invalid("{}: column 72 is not blank, and the next card is no continuation",
                          statement.operation);
  }
  return statement;
}

}  // namespace vse::sort
