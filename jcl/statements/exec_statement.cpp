#include <utility>

#include <fmt/format.h>
#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

class SystemInput final : public CardInput {
 public:
  explicit SystemInput(JobContext& context) : context_(context) {}

  Result<std::optional<std::string>> read() override {
    access::DeviceIndependentFile& sysipt = *TRY(context_.files.file(access::sysipt));
    const auto card = sysipt.get();
    if (!card) return context_.stream.take_error().value_or(card.error());
    end_card_.reset();
    if (!*card) return std::nullopt;
    std::string text = context_.task.code_page.decode(**card);
    if (!access::ends_card_file(**card)) return text;
    if (text.starts_with("/*")) end_card_ = std::move(text);
    // Puts /& back for job control. On the spooled reader, JobStream does that.
    if (!end_card_ && sysipt.on_tape_or_disk()) sysipt.unget();
    return std::nullopt;
  }
  std::optional<std::string> end_of_data_card() const override { return end_card_; }

 private:
  JobContext& context_;
  std::optional<std::string> end_card_;
};

bool is_storage_size(std::string_view text) {
  return text.size() > 1 && (text.back() == 'K' || text.back() == 'M') &&
         parse_number(text.substr(0, text.size() - 1));
}

// Only `limits:` in vse.yaml limits storage, so SIZE= and DSPACE= are checked and then ignored.
Result<> check_exec_operands(const Operands& operands) {
  TRY(operands.allow(5, {"PGM", "SIZE", "PARM", "DSPACE"}));
  for (std::size_t index = operands.find("PGM") ? 0 : 1; index < operands.positional.size();
       ++index) {
    const std::string_view word = operands.at(index);

    if (!is_one_of(word, {"", "GO", "REAL", "OS390", "NPA", "TRACE"})) {
      return invalid("{} is not an operand of EXEC", word);
    }
  }
  const auto sizes = TRY(items_of(operands.find("SIZE").value_or("AUTO")));
  const bool first_fits = sizes[0] == "*" || name_up_to(sizes[0], 8, "");
  if (!first_fits || sizes.size() > 2 || (sizes.size() == 2 && !is_storage_size(sizes[1]))) {
    return invalid("SIZE= is AUTO, nK, nM or a phase's name, with (...,nK) to add to it");
  }
  if (!is_storage_size(operands.find("DSPACE").value_or("0K")))
    return invalid("DSPACE= is nK or nM");
  return {};
}

Result<Runnable> find_program(JobContext& context, const std::string& name) {
  if (const auto found = context.shared.stand_ins.find(name);
      found != context.shared.stand_ins.end())
    return Runnable{name.empty() ? "(LINKED)" : name, found->second, true};
  const ProgramTable& programs = context.shared.programs;
  const Syslnk& syslnk = *context.syslnk;
  if (name.empty() && syslnk.linked) return *syslnk.linked;
  if (name.empty()) {
    return refuse(Message::program_not_found,
                  fmt::format("EXEC without a name runs what was just link-edited, and {}",
                              syslnk.has_failed ? "that failed" : "nothing was"));
  }
  for (const Program& program : context.shared.added_programs) {
    if (program.name == name) return Runnable{name, program.run};
  }
  std::vector<std::string_view> names;
  for (const Program& program : programs.built_in()) {
    if (program.name == name) return Runnable{name, program.run};
    names.push_back(program.name);
  }
  if (const auto language = programs.unsupported_language(name)) {
    return fail(
        Fault::unsupported,
        "{} translates {}, which cannot run here; programs are COBOL (IGYCRCTL or FCOBOL), or C "
        "and C++ (vse compile)",
        name, *language);
  }
  if (auto phase = TRY(programs.find_phase(context.task, context.vsam, context.libraries, name)))
    return std::move(*phase);
  const std::string hint = did_you_mean(name, names);
  return refuse(
      Message::program_not_found,
      name + (hint.empty() ? fmt::format("; it is no phase in {}, and the built-in programs are {}",
                                         access::chain_text(context.libraries.search_order(
                                             access::ChainType::phase)),
                                         fmt::join(names, ", "))
                           : hint));
}

Result<StepOutcome> run_program(JobContext& context, const Runnable& program, std::string parm) {
  JobState& job = context.job;
  SystemInput sysipt(context);
  SystemPunch syspch(context.files);
  Step step{.task = context.task,
            .vsam = context.vsam,
            .sysipt = sysipt,
            .syslst = context.listing,
            .syspch = syspch,
            .syslnk = *context.syslnk,
            .system_files = context.files,
            .libraries = context.libraries,
            .options = job.options,
            .parm = std::move(parm),
            .upsi = job.upsi,
            .job_date = job.date.value_or(context.task.clock.now().date()),
            .console_log = [&] { return context.spooler.console_log(); },
            .program_bytes_max = context.shared.program_bytes_max};
  const std::uint64_t excps_before = context.task.excp_count;
  const Moment started = context.task.clock.now();
  context.begin_data();
  context.listing.begin_step();
  context.spooler.begin_step();
  context.task.phase_name = program.name;
  auto outcome = guarded([&] { return program.run(step); });
  const MemoryShield shield;
  if (!outcome && was_thrown(outcome.error()))
    outcome = numbered(outcome.error(), Message::program_abend);
  context.spooler.end_step();
  context.listing.end_step();
  if (context.stream.end_step() || program.stands_in) context.skip_unread_data();
  context.labels.end_step();
  context.result.steps.push_back(
      {.job = job.name,
       .program = program.name,
       .excp_count = context.task.excp_count - excps_before,
       .microseconds = context.task.clock.now().microseconds - started.microseconds,
       .stood_in = program.stands_in});
  return outcome;
}

void record_return_code(JobContext& context, unsigned code) {
  JobState& job = context.job;
  job.return_code = context.result.steps.back().return_code = code;
  job.max_return_code = std::max(job.max_return_code.value_or(0), code);
  context.result.max_return_code = std::max(context.result.max_return_code, code);
  const std::string text = message(Message::last_return_code, code);
  if (code == 0) {
    context.list(text);
  } else {
    context.report(text);
  }
}

// Gives the return code, or nothing if the step ended abnormally or cancelled the job.
Result<std::optional<unsigned>> run_step(JobContext& context, const std::string& name,
                                         std::string parm) {
  const Runnable program = TRY(find_program(context, name));
  const auto outcome = run_program(context, program, std::move(parm));
  if (!outcome || context.task.cancelled) {
    const Error error = outcome ? Error{Fault::cancelled, ""} : outcome.error();
    context.fail_with(
        {error.fault, fmt::format("{}\n{}\n{}", error.detail,
                                  message(Message::step_abend, program.name), context.place)},
        Termination::abend);
    return std::nullopt;
  }
  record_return_code(context, std::min(outcome->return_code, return_code_max));
  if (outcome->kind == StepOutcome::Kind::cancel_job || context.stream.flushed()) {
    context.fail_with(refuse(Message::program_canceled, program.name), Termination::cancel);
    return std::nullopt;
  }
  return outcome->return_code;
}

// EXEC ...,GO: compiles, links and runs. It stops after a step with more than warnings.
Result<std::optional<unsigned>> compile_and_go(JobContext& context, const std::string& compiler,
                                               std::string parm) {
  constexpr unsigned warning_code = 4;
  context.job.options.switches.emplace("LINK");
  if (context.syslnk->linked) context.job.options.switches.erase("CATAL");
  auto code = TRY(run_step(context, compiler, std::move(parm)));
  for (const char* next : {"LNKEDT", ""}) {
    if (!code || *code > warning_code) break;
    context.job.reading = Reading::statements;
    code = TRY(run_step(context, next, ""));
  }
  return code;
}

}  // namespace

Result<ExecRequest> parse_exec(const Operands& operands) {
  TRY(check_exec_operands(operands));
  const std::string name(operands.find("PGM").value_or(operands.at(0)));
  if (name.size() > 8) return invalid("the program's name {} is longer than 8 characters", name);
  const bool goes =
      std::find(operands.positional.begin() + (operands.at(0) == name && !name.empty() ? 1 : 0),
                operands.positional.end(), "GO") != operands.positional.end();
  std::string parm = TRY(text_up_to(operands.find("PARM").value_or(""), 100, "PARM="));
  return ExecRequest{name, std::move(parm), goes};
}

Result<> exec_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  if (operands.find("PROC")) return call_procedure(context, operands);
  const auto rexx = operands.find("REXX");
  if (rexx && !context.shared.stand_ins.contains(*rexx)) {
    return fail(Fault::unsupported, "{} is a REXX program, and there is no REXX here", *rexx);
  }
  const ExecRequest request = rexx ? ExecRequest{std::string(*rexx)} : TRY(parse_exec(operands));
  const auto code =
      TRY((request.goes ? compile_and_go : run_step)(context, request.program, request.parm));
  if (!code) return {};
  context.after_step(*code);
  if (std::exchange(context.job.pauses_after_step, false)) return wait_for_operator(context, "");
  return {};
}

// With no operand, INCLUDE takes an object deck from SYSIPT.
Result<> linkage_statement(JobContext& context, const Statement& statement) {
  JobState& job = context.job;
  if (!job.options.is_linking())
    return invalid("{} is for the linkage editor; give // OPTION LINK or CATAL before it",
                   statement.name);
  if (statement.name != "INCLUDE" || !statement.operands.empty())
    return context.syslnk->add_statement(statement.name, statement.operands);
  SystemInput sysipt(context);
  std::vector<std::string> cards;
  context.begin_data();
  auto card = sysipt.read();
  for (; card && *card; card = sysipt.read()) cards.push_back(**card);
  context.stream.end_step();
  if (!card) return card.error();
  return context.syslnk->add_cards(cards);
}

}  // namespace vse::jcl
