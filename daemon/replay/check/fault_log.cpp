#include "daemon/replay/check/fault_log.h"

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "jcl/cards/statement.h"

namespace vse::daemon {
namespace {

// Ranks how `message` mentions `word` as a whole word: 0 if it is quoted, else its position plus 1,
// or npos if it does not occur.
std::size_t mention_rank(std::string_view word, const std::string& message) {
  for (std::size_t at = 0; (at = message.find(word, at)) != std::string::npos; ++at) {
    if ((at == 0 || !jcl::is_name_character(message[at - 1])) &&
        !jcl::is_name_character(message[at + word.size()]))
      return at > 0 && message[at - 1] == '\'' ? 0 : at + 1;
  }
  return std::string::npos;
}

}  // namespace

void FaultLog::fault(Cards cards, const Error& error) {
  if (!error.condition.is(jcl::StatementCondition::unknown_name)) return fault(cards, error.detail);
  const std::string text = upper(cards[0].text);
  const std::string before_name = text.substr(0, text.find(jcl::statement_name(text)));
  fault(cards, error.detail, jcl::column_count(before_name) + 1);
}

void FaultLog::add_to(std::vector<CardFault>& faults, Cards cards, const std::string& message,
                      std::size_t column) {
  CardFault found{cards[0].source, cards[0].line, column, message};
  std::size_t best = std::string::npos;
  for (std::size_t index = 0; index < cards.size() && column == 0; ++index) {
    const std::string text = upper(cards[index].text);
    const std::string name = index == 0 ? jcl::statement_name(text) : "";
    const std::size_t name_at = std::min(text.find(name), text.size());
    const auto column_at = [&](std::size_t at) {
      return jcl::column_count(text.substr(0, at)) + 1;
    };
    std::size_t at = text.find_first_not_of(' ', name_at + name.size());
    if (index == 0) {
      const bool blames_name = at == std::string::npos || mention_rank(name, message) == 0;
      found.column = column_at(blames_name ? name_at : at);
      if (blames_name) break;
    }
    for (; at < text.size(); at = text.find_first_not_of(" ,=()'", at)) {
      const std::string word = text.substr(at, text.find_first_of(" ,=()'", at) - at);
      const std::size_t mention = word.empty() ? std::string::npos : mention_rank(word, message);
      if (mention < best) {
        best = mention;
        found.line = cards[index].line;
        found.column = column_at(at);
      }
      at += word.size();
    }
  }
  // A procedure may be called many times, but each of its faults is reported once.
  if (reported_.emplace(found.file, found.line, message).second) faults.push_back(std::move(found));
}

}  // namespace vse::daemon
