#include "jcl/statements/unused_parameters.h"

#include "base/text.h"
#include "jcl/cards/statement_names.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

using ParameterNames = std::set<std::string>;

// Adds the parameter names that the statement uses without an ampersand.
void add_bare_names(const Statement& statement, ParameterNames& names) {
  if (statement.name == "IF") {
    std::string_view text = statement.operands;
    if (const auto condition = Condition::parse(text)) {
      for (const std::string& subject : condition->subjects()) names.insert(subject);
    }
    return;
  }
  const auto operands = Operands::parse(statement.operands);
  if (!operands) return;
  if (statement.name == "PROC" || (statement.name == "EXEC" && operands->find("PROC")))
    names.insert(operands->positional.begin(), operands->positional.end());
  if (!is_one_of(statement.name, {"PROC", "SETPARM"})) return;
  for (const Operands::Keyword& keyword : operands->keywords) names.insert(keyword.name);
}

ParameterNames parameters_named_in(const Cards& cards, const CodePage& code_page) {
  ParameterNames names;
  const Condition::Lookup note_name = [&](std::string_view name) {
    names.emplace(name);
    return std::string(name);
  };
  std::size_t next = 0;
  const NextCard next_card = [&]() -> Result<std::optional<std::string>> {
    if (next == cards.size()) return std::nullopt;
    return cards[next++].text(code_page);
  };
  while (const std::optional<std::string> text = *next_card()) {
    if (find_statement(statement_name(*text)) == nullptr) continue;
    auto statement = read_statement(*text, operand_style_of(*text), next_card);
    if (!statement) continue;
    *statement = with_names(*statement, operand_style_of(*text), code_page);
    statement->operands = *substitute_parameters(statement->operands, note_name);
    add_bare_names(*statement, names);
  }
  return names;
}

}  // namespace

std::vector<std::string> unused_parameters(const Operands& call, const Cards& procedure,
                                           const CodePage& code_page) {
  std::vector<std::string> passed = call.positional;
  for (const Operands::Keyword& keyword : call.keywords) {
    if (keyword.name != "PROC") passed.push_back(keyword.name);
  }
  // Invalid names are reported by EXEC PROC itself.
  std::erase_if(passed,
                [](const std::string& name) { return name == "OV" || !name_up_to(name, 7, ""); });
  if (passed.empty()) return {};

  const ParameterNames used = parameters_named_in(procedure, code_page);
  std::vector<std::string> warnings;
  for (const std::string& name : passed) {
    if (used.contains(name)) continue;
    warnings.push_back(message(Message::statement_doubted,
                               fmt::format("{} HAS NO EFFECT: PROCEDURE {} HAS NO SUCH PARAMETER{}",
                                           name, call.find("PROC").value_or(""),
                                           upper(did_you_mean(name, {used.begin(), used.end()})))));
  }
  return warnings;
}

}  // namespace vse::jcl
