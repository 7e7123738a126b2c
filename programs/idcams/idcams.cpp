#include "programs/idcams/idcams.h"

#include "base/text.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/condition.h"
#include "programs/idcams/language/parser.h"

namespace vse::idcams {
namespace {

using Outcome = jcl::StepOutcome;
constexpr std::size_t nesting_max = 100;
constexpr unsigned severe = 16;

using Handler = Result<> (*)(Context&, const Parameter&);
constexpr std::array<std::pair<std::string_view, Handler>, 15> handlers{{
    {"ALTER", alter},
    {"BACKUP", backup},
    {"BLDINDEX", build_index},
    {"DEFINE", define},
    {"DELETE", delete_entries},
    {"EXAMINE", examine},
    {"EXPORT", export_entry},
    {"IMPORT", import_entry},
    {"LISTCAT", list_catalog},
    {"PRINT", print},
    {"RECMAP", record_map},
    {"REPRO", repro},
    {"RESTORE", restore},
    {"SNAP", snap},
    {"VERIFY", verify},
}};

// Reads statements and follows the modal commands. A command that is not `active` is only checked.
class Interpreter {
 public:
  explicit Interpreter(jcl::Step& step)
      : report_(step.syslst),
        reader_(step.sysipt),
        context_{step, step.task, step.vsam, report_, reader_} {}

  Result<Outcome> run() {
    context_.step.syslst.set_heading(
        jcl::page_heading("IDCAMS  SYSTEM SERVICES", context_.task.clock));
    if (!trim(context_.step.parm).empty()) {
      statement_ = statement_of("PARM " + context_.step.parm);
      TRY(run_functional(true));
    }
    while (!has_ended() && TRY(has_command())) TRY(run_command(true, 0));
    if (codes_.highest >= severe) report_.say(message::rest_ignored);
    report_.line();
    report_.say(message::all_complete, codes_.highest);
    TRY(report_.flush());
    return Outcome{codes_.highest, ending_};
  }

 private:
  bool has_ended() const { return codes_.highest >= severe || ending_ != Outcome::Kind::completed; }
  std::span<const Token> rest() const { return std::span(statement_.tokens).subspan(at_); }
  bool next_is(std::string_view word) const {
    return !rest().empty() && upper(rest().front().text) == word;
  }

  // Reads on until there is a token.
  Result<bool> has_command() {
    while (rest().empty()) {
      auto statement = TRY(reader_.read());
      if (!statement) return false;
      statement_ = *std::move(statement);
      at_ = 0;
      for (const std::string& card : statement_.cards) report_.line(printable(card));
    }
    return true;
  }

  std::span<const Token> take_until(std::string_view word) {
    std::span<const Token> tokens = rest();
    const std::span<const Token> taken = idcams::take_until(tokens, word);
    at_ += taken.size();
    return taken;
  }

  Result<> modal_error(const Token& token, std::string hint) {
    report_syntax_error(report_, statement_, {&message::bad_modal, token, std::move(hint)});
    codes_.set_last(severe);
    return {};
  }

  Result<> run_command(bool active, std::size_t depth) {
    const Token first = rest().front();
    if (depth > nesting_max)
      return modal_error(first, fmt::format("IF and DO nest {} deep at most", nesting_max));
    if (next_is("IF")) return run_if(active, depth);
    if (next_is("DO")) return run_group(active, depth);
    if (next_is("THEN")) return modal_error(first, "end the card of the IF with a hyphen");
    if (next_is("ELSE"))
      return modal_error(first,
                         "no IF is open; put several commands after THEN between DO and END");
    if (next_is("END")) return modal_error(first, "no DO is open");
    if (!next_is("SET")) return run_functional(active);
    ConditionCodes changed = codes_;
    if (!assign(take_until("ELSE").subspan(1), changed))
      return modal_error(first, "write SET MAXCC = n or SET LASTCC = n");
    if (active) codes_ = changed;
    return {};
  }

  Result<> run_if(bool active, std::size_t depth) {
    const std::span<const Token> clause = take_until("THEN");
    const auto holds = evaluate(clause.subspan(1), codes_);
    if (!holds || !next_is("THEN")) {
      return modal_error(
          clause.front(),
          holds ? "THEN is missing; if it is on the next card, end this one with a hyphen"
                : "write IF LASTCC or MAXCC, then = NE GT LT GE or LE, a number, and THEN");
    }
    ++at_;
    if (!rest().empty() && !next_is("ELSE")) TRY(run_command(active && *holds, depth + 1));
    if (has_ended() || !TRY(has_command()) || !next_is("ELSE")) return {};
    ++at_;
    return rest().empty() || next_is("ELSE") ? Result<>{}
                                             : run_command(active && !*holds, depth + 1);
  }

  Result<> run_group(bool active, std::size_t depth) {
    ++at_;
    while (!has_ended() && TRY(has_command())) {
      if (next_is("END")) {
        ++at_;
        return {};
      }
      TRY(run_command(active, depth + 1));
    }
    if (has_ended()) return {};
    report_.say(message::bad_modal, "DO");
    report_.explain("the input ends before the END of this DO");
    codes_.set_last(severe);
    return {};
  }

  Result<> run_functional(bool active) {
    const std::span<const Token> tokens = take_until("ELSE");
    auto parsed = parse_command(tokens);
    if (statement_.ends_inside_quotes && rest().empty())
      parsed = SyntaxError{&message::bad_item, tokens.back(), "a quote is not closed", "'"};
    report_.start_command();
    if (const auto* error = std::get_if<SyntaxError>(&parsed)) {
      report_.line();
      report_syntax_error(report_, statement_, *error);
      report_.say(message::text_bypassed);
      codes_.set_last(report_.condition());
    } else if (const auto& command = std::get<Parameter>(parsed); active && !checks_only_) {
      TRY(execute(command));
    } else {
      report_.say(active ? message::syntax_checked : message::bypassed);
    }
    if (has_data_cards(tokens)) TRY(reader_.skip_data());
    report_.line();
    return report_.flush();
  }

  Result<> execute(const Parameter& command) {
    if (command.keyword == "CANCEL") {
      ending_ = command.has("JOB") ? Outcome::Kind::cancel_job : Outcome::Kind::cancel_step;
      report_.say(message::cancelled, command.has("JOB") ? "JOB" : "JOB STEP");
      return {};
    }
    report_.line();
    TRY(report_.flush());
    const auto handler =
        std::ranges::find(handlers, command.keyword, &decltype(handlers)::value_type::first);
    Result<> outcome =
        handler == handlers.end() ? set_options(command) : handler->second(context_, command);
    if (!outcome && outcome.error().fault == Fault::cancelled) return outcome;
    if (!outcome) {
      report_.explain(outcome.error());
      report_.raise(message::terminated.condition);
    }
    report_.say(outcome ? message::completed : message::terminated, report_.condition());
    codes_.set_last(report_.condition());
    return {};
  }

  Result<> set_options(const Parameter& command) {
    if (const Parameter* given = command.find("MARGINS")) {
      const Margins margins{*given->number(0), *given->number(1)};
      if (margins.left < 1 || margins.left >= margins.right || margins.right > 80)
        return fail(Fault::bad_request, "MARGINS takes two rising columns from 1 to 80");
      reader_.margins = margins;
    }
    checks_only_ = command.has("SYNCHK");
    return {};
  }

  Report report_;
  StatementReader reader_;
  Context context_;
  Statement statement_;
  std::size_t at_ = 0;
  ConditionCodes codes_;
  Outcome::Kind ending_ = Outcome::Kind::completed;
  bool checks_only_ = false;
};

}  // namespace

Result<jcl::StepOutcome> run_idcams(jcl::Step& step) { return Interpreter(step).run(); }

}  // namespace vse::idcams
