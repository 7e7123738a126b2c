#include <array>

#include "jcl/cards/statement_names.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

struct Refusal {
  std::string_view name;
  std::string_view reason;
};

constexpr std::array refusals{

    Refusal{"RSTRT", "needs checkpoints; run the job again from the step's start"},
    Refusal{"LIBSERV", "needs a tape library; use VTAPE"},
    Refusal{"OVEND", "belongs to the procedure overwrites of DOS/VS; use parameters"},
    Refusal{"VOL", "is a label statement of early DOS; use DLBL and EXTENT, or TLBL"},
    Refusal{"DLAB", "is a label statement of early DOS; use DLBL"},
    Refusal{"XTENT", "is a label statement of early DOS; use EXTENT"},
    Refusal{"TPLAB", "is a label statement of early DOS; use TLBL"},
    Refusal{"-INC", "is an include card of a source manager; use * $$ SLI"},
};

Result<> vdisk_statement(JobContext& context, const Statement& statement) {
  if (TRY(Operands::parse(statement.operands)).find("USAGE") == "DLA") {
    return noted_statement(context, statement);
  }
  return fail(Fault::unsupported, "VDISK makes an FBA disk; add a 3390 to vse.yaml instead");
}

// ID grants nothing: a job is authorised when it is submitted.
Result<> id_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(0, {"USER", "PWD"}));
  if (!operands.find("USER")) return invalid("ID needs USER=");
  return noted_statement(context, statement);
}

constexpr StatementRow listed(std::string_view name, StatementHandler run) {
  return {name, OperandStyle::list, run};
}

constexpr std::array statement_rows{
    listed("ACTION", linkage_statement),
    listed("ASSGN", assgn_statement),
    listed("CANCEL", cancel_statement),
    listed("CLOSE", close_statement),
    listed("DATE", date_statement),
    listed("DLBL", label_statement),
    listed("DVCDN", dvcdn_statement),
    listed("DVCUP", dvcup_statement),
    listed("ENTRY", linkage_statement),
    listed("EXEC", exec_statement),
    listed("EXTENT", label_statement),
    listed("GOTO", goto_statement),
    listed("ID", id_statement),
    StatementRow{"IF", OperandStyle::words, if_statement},
    listed("INCLUDE", linkage_statement),
    listed("LIBDEF", libdef_statement),
    listed("LIBDROP", libdrop_statement),
    listed("LIBLIST", liblist_statement),
    listed("LISTIO", listio_statement),
    StatementRow{"LOG", OperandStyle::text, log_statement},
    listed("MODE", linkage_statement),
    listed("MTC", mtc_statement),
    StatementRow{"NOLOG", OperandStyle::text, log_statement},
    StatementRow{"ON", OperandStyle::words, on_statement},
    listed("OPTION", option_statement),
    StatementRow{"PAUSE", OperandStyle::text, pause_statement},
    listed("PHASE", linkage_statement),
    listed("PROC", proc_statement),
    StatementRow{"PWR", OperandStyle::text, pwr_statement},
    listed("RESET", reset_statement),
    listed("SET", set_statement),
    listed("SETPARM", setparm_statement),
    listed("STDOPT", stdopt_statement),
    listed("TLBL", label_statement),
    listed("UPSI", upsi_statement),
    listed("VDISK", vdisk_statement),
    listed("VTAPE", vtape_statement),
    // These size, tune or secure a real machine.
    listed("ADD", noted_statement),
    listed("ALLOC", noted_statement),
    listed("ALLOCR", noted_statement),
    listed("DEL", noted_statement),
    listed("DPD", noted_statement),
    listed("EXPLAIN", noted_statement),
    listed("HOLD", noted_statement),
    listed("JCLEXIT", noted_statement),
    listed("LBLTYP", noted_statement),
    listed("MAP", noted_statement),
    listed("MSECS", noted_statement),
    listed("NPGR", noted_statement),
    listed("PRTY", noted_statement),
    listed("ROD", noted_statement),
    listed("SETPFIX", noted_statement),
    listed("SETPRT", noted_statement),
    listed("SIZE", noted_statement),
    listed("START", noted_statement),
    listed("STOP", noted_statement),
    listed("SYSDEF", noted_statement),
    listed("UCS", noted_statement),
    listed("UNBATCH", noted_statement),
    listed("ZONE", noted_statement),
};

Error unknown_statement(const Statement& statement) {
  const std::string& name = statement.name;
  if (const auto* found = std::ranges::find(refusals, name, &Refusal::name);
      found != refusals.end()) {
    return fail(Fault::unsupported, "{} {}", name, found->reason);
  }
  if (name == "JOB") return invalid("JOB must be written // JOB, with a blank after the slashes");
  if (statement.slashes && is_one_of(statement.operands.substr(0, 3), {"JOB", "DD ", "EXE"})) {
    return fail(Fault::bad_request, StatementCondition::unknown_name,
                "{} is not a job control statement; is this MVS JCL?", name);
  }
  if (name == "$" || name.starts_with('#') || name.ends_with("//")) {
    return invalid(
        "the card is a statement in disguise, as kept for a program to submit; remove "
        "the disguise");
  }
  if (name.starts_with("UNDIVERT(")) return invalid("the deck must go through m4 first");
  std::vector<std::string_view> names{"JOB"};
  for (const StatementRow& row : statement_rows) names.push_back(row.name);
  std::string hint = did_you_mean(name, names);
  if (!statement.slashes)
    hint.insert(0, "; if the card is data, it belongs between an EXEC and its /*");
  if (hint.empty()) hint = "; correct or remove the card";
  return fail(Fault::bad_request, StatementCondition::unknown_name,
              "'{}' is not a job control statement{}", name, hint);
}

}  // namespace

const StatementRow* find_statement(std::string_view name) {
  const auto* found = std::ranges::find(statement_rows, name, &StatementRow::name);
  return found == statement_rows.end() ? nullptr : found;
}

OperandStyle operand_style_of(std::string_view card) {
  const StatementRow* row = find_statement(statement_name(card));
  return row != nullptr ? row->style : OperandStyle::text;
}

Result<> execute_statement(JobContext& context, const Statement& statement) {
  const StatementRow* row = find_statement(statement.name);
  if (row == nullptr) return unknown_statement(statement);
  Statement filled = with_names(statement, row->style, context.task.code_page);
  if (row->style == OperandStyle::text || statement.operands.find('&') == std::string::npos) {
    return row->run(context, filled);
  }
  // What follows THEN is a comment.
  if (const std::size_t at = filled.operands.find(" THEN ");
      at != std::string::npos && row->style == OperandStyle::words) {
    filled.operands.resize(at + 5);
  }
  filled.operands = TRY(substitute_parameters(filled.operands, context.lookup()));
  if (context.job.options.lists_statements && row->run != id_statement) {
    context.list(fmt::format("   {} {}", filled.name, filled.operands));
  }
  return row->run(context, with_names(std::move(filled), row->style, context.task.code_page));
}

Result<> noted_statement(JobContext& context, const Statement& statement) {
  context.list(message(Message::statement_noted, statement.name));
  return {};
}

}  // namespace vse::jcl
