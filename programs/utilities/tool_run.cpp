#include "programs/utilities/tool_run.h"

#include "base/text.h"

namespace vse::utilities {

Result<jcl::StepOutcome> run_tool(jcl::Step& step, std::string title,
                                  const std::function<Result<>(idcams::Report&)>& work) {
  step.syslst.set_heading(jcl::page_heading(std::move(title), step.task.clock));
  idcams::Report report(step.syslst);
  if (const Result<> outcome = work(report); !outcome) {
    if (outcome.error().fault == Fault::cancelled) return outcome.error();
    report.explain(outcome.error());
    report.say(idcams::message::terminated, idcams::message::terminated.condition);
  }
  TRY(report.flush());
  return jcl::StepOutcome{report.condition()};
}

Result<std::optional<std::string>> ToolCommands::next(idcams::Report& report) {
  constexpr std::size_t command_columns = 72;
  std::string command;
  while (command.empty()) {
    const auto card = cards_ended_ ? std::nullopt : TRY(step_.sysipt.read());
    cards_ended_ = !card;
    had_cards_ |= card.has_value();
    if (!card && had_cards_) return std::nullopt;
    command = upper(trim(
        card ? card->substr(0, command_columns)
             : step_.task.console.ask(fmt::format("{} ENTER A COMMAND, OR END", tool_), "END")));
  }
  report.line(printable(command));
  return command == "END" ? std::nullopt : std::optional(command);
}

}  // namespace vse::utilities
