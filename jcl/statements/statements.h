#pragma once

#include "jcl/partition/job_context.h"

namespace vse::jcl {

using StatementHandler = Result<> (*)(JobContext&, const Statement&);

struct StatementRow {
  std::string_view name;
  OperandStyle style;
  StatementHandler run;
};

// Null if job control has no such statement.
const StatementRow* find_statement(std::string_view name);
// The operand style of the statement that starts on this card; free text if it is unknown.
OperandStyle operand_style_of(std::string_view card);
// Fills in the statement's parameters and carries it out. An Error cancels the job.
Result<> execute_statement(JobContext& context, const Statement& statement);

// The parsed operands of statements, which `vse check` examines without running them.
struct AssignRequest {
  std::vector<access::LogicalUnit> units;
  std::string target;
  std::string volser;
  bool permanent = false;
  bool alternate = false;
};
Result<AssignRequest> parse_assgn(const Statement& statement);
// The class for a generic name or a device type, such as DISK or 3420.
std::optional<channel::DeviceClass> device_class_named(std::string_view word);
// 181, or (181,182).
Result<std::vector<channel::Cuu>> addresses_in(std::string_view target);

struct ExecRequest {
  std::string program;  // empty for what was just link-edited
  std::string parm;
  bool goes = false;
};
Result<ExecRequest> parse_exec(const Operands& operands);

// Devices.
Result<> assgn_statement(JobContext& context, const Statement& statement);
Result<> reset_statement(JobContext& context, const Statement& statement);
Result<> close_statement(JobContext& context, const Statement& statement);
Result<> listio_statement(JobContext& context, const Statement& statement);
Result<> dvcdn_statement(JobContext& context, const Statement& statement);
Result<> dvcup_statement(JobContext& context, const Statement& statement);
Result<> mtc_statement(JobContext& context, const Statement& statement);
Result<> vtape_statement(JobContext& context, const Statement& statement);
// Ends SYSRDR, and SYSIPT with it, on a tape or disk that has been read to its end.
Result<> return_to_reader(JobContext& context);
// The lines of LISTIO.
Result<std::vector<std::string>> describe_assignments(const access::Assignments& assignments,
                                                      const channel::DeviceTable& devices,
                                                      std::string_view operand);

// Labels and options.
Result<> label_statement(JobContext& context, const Statement& statement);
Result<> option_statement(JobContext& context, const Statement& statement);
Result<> stdopt_statement(JobContext& context, const Statement& statement);
Result<> set_statement(JobContext& context, const Statement& statement);
Result<> upsi_statement(JobContext& context, const Statement& statement);
Result<> date_statement(JobContext& context, const Statement& statement);
Result<> log_statement(JobContext& context, const Statement& statement);
Result<> noted_statement(JobContext& context, const Statement& statement);
// A card after OPTION STDLABEL=DELETE and its like.
Result<> delete_label(JobContext& context, std::string_view card);

// The flow of a job.
Result<> exec_statement(JobContext& context, const Statement& statement);
Result<> linkage_statement(JobContext& context, const Statement& statement);
Result<> proc_statement(JobContext& context, const Statement& statement);
Result<> setparm_statement(JobContext& context, const Statement& statement);
Result<> if_statement(JobContext& context, const Statement& statement);
Result<> goto_statement(JobContext& context, const Statement& statement);
Result<> on_statement(JobContext& context, const Statement& statement);
Result<> pause_statement(JobContext& context, const Statement& statement);
Result<> cancel_statement(JobContext& context, const Statement& statement);
Result<> pwr_statement(JobContext& context, const Statement& statement);
Result<> call_procedure(JobContext& context, const Operands& operands);
Result<> call_procedure(JobContext& context, const Operands& operands,
                        const std::function<Result<Level>(const std::string& name)>& find);
Result<> wait_for_operator(JobContext& context, std::string_view text);

// Libraries.
Result<> libdef_statement(JobContext& context, const Statement& statement);
// Carries out LIBDEF. `require` is called to check each sublibrary that it names.
Result<> define_chains(JobContext& context, const Operands& operands,
                       const std::function<Result<>(const access::SublibraryName&)>& require);
Result<> libdrop_statement(JobContext& context, const Statement& statement);
Result<> liblist_statement(JobContext& context, const Statement& statement);
// A member, ready to be called or included.
Result<std::optional<Level>> find_card_member(JobContext& context,
                                              const std::vector<access::SublibraryName>& chain,
                                              const access::MemberName& name);

}  // namespace vse::jcl
