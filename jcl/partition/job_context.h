#pragma once

#include "access/library/library_chains.h"
#include "jcl/messages/messages.h"
#include "jcl/partition/condition.h"
#include "jcl/partition/job_result.h"
#include "jcl/partition/shared_state.h"
#include "jcl/power/job_stream.h"
#include "jcl/step/system_files.h"

namespace vse::jcl {

struct OnCondition {
  Condition condition;
  std::optional<std::string> label;  // the GOTO target; none for CONTINUE
};

// The job itself, or a procedure that it has called.
struct Level {
  CardRun procedure;  // unused for the job itself, whose cards come from SYSRDR
  bool has_data = false;
  Parameters parameters;
  std::vector<std::string> shared_with_caller;
  std::vector<OnCondition> conditions;
};

// What job control does with the cards that come next.
enum class Reading {
  statements,
  skip_one_statement,
  skip_data,  // up to /* or the next statement
  skip_to_label,
  skip_to_end_of_job,
  filenames_to_delete,
  phase_list,  // after SET SDL
};

// The state that is discarded at /&.
struct JobState {
  bool is_open = false;
  std::string name;
  Moment started;
  JobOptions options;
  std::uint8_t upsi = 0;
  std::optional<OrdinalDate> date;
  std::optional<unsigned> return_code;
  std::optional<unsigned> max_return_code;
  std::vector<Level> levels = std::vector<Level>(1);
  bool is_cancelled = false;
  bool pauses_after_step = false;
  bool listing_failed = false;

  Reading reading = Reading::statements;
  std::string wanted_label;
  StandardArea area_to_delete_from;
  std::size_t data_cards_skipped = 0;
};

enum class Termination { cancel, abend };

// The state of one partition that job control statements read and change.
struct JobContext {
  access::Task& task;
  vsam::Vsam& vsam;
  SharedState& shared;
  Spooler& spooler;
  PartitionLabels& labels;
  JobStream& stream;

  access::LibraryChains libraries{shared.standard_search};
  SystemFiles files{task};
  SystemListing listing{files, task.code_page};
  bool logs_to_console = false;  // LOG
  Parameters entry_parameters;   // SETPARM PWRJOB
  JobResult result;
  JobState job;
  std::unique_ptr<Syslnk> syslnk = shared.programs.make_syslnk();
  std::string place;  // where the current statement came from, with its text
  bool flushed = false;

  // The text may have several lines. list() writes to SYSLST; report() also writes to the console.
  void list(std::string_view text);
  void report(std::string_view text);

  void begin_job(const std::string& name, std::string_view job_card);
  void end_job();
  // The part of end_job() that does no I/O.
  void forget_job();
  // Ends the job, unless an ON condition says where to go on.
  void terminate(Termination termination);
  // Reports the Error of a failed statement or step, and then calls terminate().
  void fail_with(const Error& error, Termination termination);
  // The next cards are a step's data, which may come from the current procedure.
  void begin_data();
  // Skips to the next /* or statement, if the step's data is in job control's own input.
  void skip_unread_data();
  void after_step(unsigned return_code);
  void go_to(const std::string& label);
  void leave_procedure();

  std::optional<std::string> parameter(std::string_view name) const;
  Condition::Lookup lookup() const;
  // Assigns SYSRDR, SYSIPT, SYSPCH, SYSLST and SYSLOG to the partition's own devices, and SYSRES to
  // the first disk.
  void assign_standard_units();
  // Closes system files that have been reassigned, and frees drives that no unit points to.
  Result<> settle_assignments();
};

// The system units, and then SYS000 to SYS254.
std::vector<access::LogicalUnit> all_logical_units();

}  // namespace vse::jcl
