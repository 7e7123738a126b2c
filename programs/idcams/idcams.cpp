#include "programs/idcams/idcams.h"

#include "base/text.h"
#include "programs/idcams/commands.h"
#include "programs/idcams/language/parser.h"
#include "programs/idcams/modal_walk.h"

namespace vse::idcams {
namespace {

using Outcome = jcl::StepOutcome;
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

class Interpreter final : private ModalWalk {
 public:
  explicit Interpreter(jcl::Step& step)
      : ModalWalk(step.sysipt, step.task.code_page),
        report_(step.syslst),
        context_{step, step.task, step.vsam, report_, reader_} {}

  Result<Outcome> run() {
    context_.step.syslst.set_heading(
        jcl::page_heading("IDCAMS  SYSTEM SERVICES", context_.task.clock));
    if (!trim(context_.step.parm).empty()) {
      statement_ = statement_of("PARM " + context_.step.parm);
      TRY(run_functional(take_until("ELSE"), true));
    }
    TRY(walk());
    if (codes_.highest >= severe) report_.say(message::rest_ignored);
    report_.line();
    report_.say(message::all_complete, codes_.highest);
    TRY(report_.flush());
    return Outcome{codes_.highest, ending_};
  }

 private:
  bool has_ended() const override {
    return codes_.highest >= severe || ending_ != Outcome::Kind::completed;
  }

  void note_statement() override {
    for (const std::string& card : statement_.cards) report_.line(printable(card));
  }

  void modal_error(const Token& token, std::string hint) override {
    report_syntax_error(report_, statement_, {&message::bad_modal, token, std::move(hint)});
    codes_.set_last(severe);
  }

  void group_is_unended() override {
    report_.say(message::bad_modal, "DO");
    report_.explain("the input ends before the END of this DO");
    codes_.set_last(severe);
  }

  Result<> run_functional(std::span<const Token> tokens, bool active) override {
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
      TRY(set_margins(*given));
    }
    checks_only_ = command.has("SYNCHK");
    return {};
  }

  Report report_;
  Context context_;
  Outcome::Kind ending_ = Outcome::Kind::completed;
  bool checks_only_ = false;
};

}  // namespace

Result<jcl::StepOutcome> run_idcams(jcl::Step& step) { return Interpreter(step).run(); }

}  // namespace vse::idcams
