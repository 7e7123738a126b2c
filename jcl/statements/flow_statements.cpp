#include "base/text.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

Result<std::string> label_name(std::string_view text) { return name_up_to(text, 8, "the label"); }

Result<> obey_reply(JobContext& context, const std::string& reply) {
  const Statement statement = TRY(parse_statement(reply, operand_style_of(reply)));
  if (statement.name == "PAUSE" ||
      (statement.name == "EXEC" && statement.operands.starts_with("PROC=")))
    return invalid("PAUSE and EXEC PROC= cannot be given as a reply");
  context.list(reply);
  return execute_statement(context, statement);
}

}  // namespace

Result<> if_statement(JobContext& context, const Statement& statement) {
  std::string_view rest = statement.operands;
  const Condition condition = TRY(Condition::parse(rest));
  if (take_word(rest) != "THEN") return invalid("THEN must follow the condition");
  for (const std::string& name : condition.subjects()) {
    if ((name.starts_with('$') && !context.parameter(name)) || parse_number(name)) {
      return invalid("IF tests $RC, $MRC or a parameter, not {}", name);
    }
    if (!context.parameter(name) && context.job.options.lists_statements)
      context.list(message(
          Message::statement_doubted,
          fmt::format("{} IS NO PARAMETER, SO IT IS EMPTY; IF TAKES A NAME WITHOUT &", name)));
  }
  if (const std::string word = upper(take_word(rest));
      is_one_of(word, {"GOTO", "EXEC", "CANCEL", "SETPARM", "//"}))
    context.report(
        message(Message::statement_doubted,
                fmt::format("{} AFTER THEN IS A COMMENT; IF GOVERNS THE NEXT CARD", word)));
  if (condition.holds(context.lookup())) return {};
  if (context.job.options.lists_statements) context.list(message(Message::statement_skipped));
  context.job.reading = Reading::skip_one_statement;
  return {};
}

Result<> goto_statement(JobContext& context, const Statement& statement) {
  context.go_to(TRY(label_name(statement.operands)));
  return {};
}

Result<> on_statement(JobContext& context, const Statement& statement) {
  std::string_view rest = statement.operands;
  auto condition = TRY(Condition::parse(rest));
  OnCondition on{std::move(condition)};
  const std::string_view action = take_word(rest);
  if (action == "GOTO") {
    on.label = TRY(label_name(take_word(rest)));
  } else if (action != "CONTINUE" && action != "CONT") {
    return invalid("GOTO or CONTINUE must follow the condition");
  }
  for (const std::string& name : on.condition.subjects()) {
    if (!is_one_of(name, {"$RC", "$CANCEL", "$ABEND"})) {
      return invalid("ON tests $RC, $CANCEL or $ABEND, not {}", name);
    }
    if (name != "$RC" && !on.label) return invalid("ON {} needs GOTO", name);
  }
  // An older ON with the same condition can no longer apply, and would be tested after each step.
  std::vector<OnCondition>& conditions = context.job.levels.back().conditions;
  std::erase_if(conditions, [&](const OnCondition& old) { return old.condition == on.condition; });
  conditions.push_back(std::move(on));
  return {};
}

Result<> wait_for_operator(JobContext& context, std::string_view text) {
  std::string prompt = message(Message::pause);
  if (!text.empty()) prompt += fmt::format(": PAUSE {}", text);
  while (true) {
    const std::string reply = context.task.console.ask(prompt, "");
    if (context.task.cancelled) return Error{Fault::cancelled, ""};
    if (is_one_of(reply, {"", "END", "GO", "IGNORE"})) return {};
    const auto obeyed = obey_reply(context, reply);
    if (!obeyed) context.report(numbered(obeyed.error(), Message::invalid_statement).detail);
    if (context.job.reading != Reading::statements) return {};
    prompt = message(Message::pause);
  }
}

Result<> pause_statement(JobContext& context, const Statement& statement) {
  if (statement.slashes) return wait_for_operator(context, statement.operands);
  context.job.pauses_after_step = true;
  return {};
}

Result<> cancel_statement(JobContext& context, const Statement& /*statement*/) {
  context.report(message(Message::operator_canceled));
  context.terminate(Termination::cancel);
  return {};
}

Result<> pwr_statement(JobContext& context, const Statement& statement) {
  std::string_view rest = statement.operands;
  const std::string verb = upper(take_word(rest));
  if (!is_one_of(verb, {"PRELEASE", "R", "PHOLD", "H"})) {
    return invalid("PWR passes on PRELEASE and PHOLD only");
  }
  const std::string operands = TRY(substitute_parameters(take_word(rest), context.lookup()));
  Result<> outcome = context.spooler.power_command(verb + ' ' + operands);
  // A POWER command that selects no queue entry does not fail the job.
  if (outcome || !outcome.error().condition.is(PowerCondition::nothing_selected)) return outcome;
  context.report(outcome.error().detail);
  return {};
}

}  // namespace vse::jcl
