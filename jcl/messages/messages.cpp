#include "jcl/messages/messages.h"

#include <algorithm>
#include <array>

namespace vse::jcl {
namespace {

constexpr std::array message_rows{
    MessageRow{Message::job_canceled, "0S00I", "JOB {} CANCELED",
               "The job ended early. The messages before this one give the cause."},
    MessageRow{Message::operator_canceled, "0S01I", "THE OPERATOR CANCELED THE JOB",
               "CANCEL or PFLUSH was given for the partition, or CANCEL was the reply to a message "
               "or a card of the deck."},
    MessageRow{Message::program_canceled, "0S02I", "PROGRAM REQUEST: {} CANCELED THE JOB",
               "The program asked for the job to end, as IDCAMS does for CANCEL JOB."},
    MessageRow{Message::program_check, "0S03I", "PROGRAM CHECK INTERRUPTION: {}",
               "The program crashed. Its files were closed as after an abend. SSRANGE finds a "
               "COBOL subscript that is out of range."},
    MessageRow{Message::step_abend, "0S04I", "PROGRAM {} ENDED ABNORMALLY",
               "The program met an error that it could not go on from. ON $ABEND applies."},
    MessageRow{Message::program_abend, "0S05I", "ABEND: {}",
               "The program, or its run-time library, gave up for this reason."},
    MessageRow{Message::limit_reached, "0S09I", "LIMIT REACHED: {}",
               "A limit was reached. If the text names a key under `limits:` in vse.yaml, raise "
               "that if the job is sound."},
    MessageRow{Message::invalid_assignment, "1A00I", "INVALID I/O ASSIGNMENT: {}",
               "The logical unit cannot have a device of that kind, or no device fits the ASSGN."},
    MessageRow{
        Message::conflicting_assignment, "1A10I",
        "CONFLICTING I/O ASSIGNMENT: {} is in use by {}; use another drive",
        "A tape drive serves one partition at a time, until the end of that partition's job."},
    MessageRow{
        Message::device_not_defined, "1A50I",
        "DEVICE NOT DEFINED: there is no device {}; use one of {}, or add it to vse.yaml",
        "The address is not in the configuration. The VOLUME command lists disks and tapes."},
    MessageRow{Message::device_down, "1A70I", "DEVICE {0} IS DOWN; give DVCUP {0} first",
               "DVCDN has taken the device out of use."},
    MessageRow{Message::passed_to_power, "1C39I", "COMMAND PASSED TO VSE/POWER",
               "The answer follows, from F1."},
    MessageRow{Message::library_error, "1D10I", "LIBRARY ERROR: {}",
               "A library or sublibrary cannot be used. It needs a DLBL, and LIBR's DEFINE."},
    MessageRow{
        Message::undefined_parameter, "1F01I",
        "PARAMETER &{0} IS NOT DEFINED: add // SETPARM {0}=value, or write && for an ampersand",
        "A procedure sees only what its EXEC passes, what its PROC statement defines, and PWRJOB "
        "and SYSTEM parameters."},
    MessageRow{Message::pause, "1I00D", "READY FOR COMMUNICATIONS",
               "The job is at a PAUSE. Enter the reply id alone to go on, or with a job control "
               "statement, or with CANCEL."},
    MessageRow{Message::ready, "1I40I", "READY", "The command has ended."},
    MessageRow{Message::invalid_command, "1I90I", "INVALID COMMAND: {}",
               "HELP lists the operator commands."},
    MessageRow{Message::invalid_label, "1L00I", "INVALID LABEL SYNTAX: {}",
               "An operand of DLBL, EXTENT or TLBL is wrong."},
    MessageRow{Message::procedure_not_found, "1N20I",
               "PROCEDURE NOT FOUND: {}.PROC is not in {}; catalog it with LIBR, or add // LIBDEF "
               "PROC,SEARCH=",
               "Procedures are members of type PROC, looked for along the LIBDEF PROC chain."},
    MessageRow{Message::procedures_too_deep, "1N30I", "PROCEDURES ARE NESTED MORE THAN {} DEEP",
               "A procedure probably calls itself."},
    MessageRow{Message::waiting_for_work, "1Q34I", "{} WAITING FOR WORK",
               "No dispatchable job has one of the partition's classes."},
    MessageRow{Message::job_held, "1Q38I", "JOB {} {:05} IS HELD: {}",
               "The job stays in the reader queue. PRELEASE runs it and PDELETE removes it."},
    MessageRow{Message::job_not_served, "1Q39I", "JOB {} {:05} WAITS: {}",
               "The job is in the reader queue, and nothing will take it as things stand."},
    MessageRow{
        Message::deck_refused, "1Q3AI", "DECK REFUSED: {}",
        "The reader did not take the cards. Jobs that were whole before the fault are queued."},
    MessageRow{Message::job_started, "1Q47I", "{} {} {:05} FROM LOCAL{} , TIME={}",
               "A partition has taken the job from the reader queue."},
    MessageRow{Message::invalid_jecl, "1Q49I", "INVALID JECL STATEMENT: {}",
               "A statement that starts with * $$ is wrong, and the job was flushed."},
    MessageRow{Message::jecl_noted, "1Q4AI", "{} NOTED; IT HAS NO EFFECT HERE",
               "The operand is about networks, real printers or accounting."},
    MessageRow{Message::job_completed, "1Q5DI", "EXECUTION COMPLETED FOR {} {:05}, {}",
               "The job has ended, and its output is in the queues. A job that was canceled "
               "before any step ended above 0 has RC=NONE."},
    MessageRow{Message::job_generated, "1Q5HI", "JOB {} {:05} GENERATED BY {} {:05}",
               "Cards punched under * $$ PUN DISP=I have entered the reader queue."},
    MessageRow{Message::spool_error, "1Q61I", "SPOOL ERROR: {}",
               "The spool folder could not be written. Free some space and restart the daemon."},
    MessageRow{Message::queue_display, "1R46I", "{}",
               "A line of PDISPLAY: name, number, priority, disposition, class and size."},
    MessageRow{Message::partition_display, "1R48I", "{}",
               "A line of PDISPLAY A: partition, classes, and the job that runs there."},
    MessageRow{Message::power_reply, "1R88I", "{}", "What the command did."},
    MessageRow{Message::invalid_statement, "1S01I", "INVALID STATEMENT: {}",
               "Job control cannot use the card. The next line shows it, and where it came from."},
    MessageRow{Message::not_supported, "1S02I", "NOT SUPPORTED: {}",
               "A real VSE would accept this, but this system cannot do what it asks."},
    MessageRow{Message::statement_noted, "1S03I", "{} NOTED; IT HAS NO EFFECT HERE",
               "The statement only tunes a real machine."},
    MessageRow{Message::cards_skipped, "1S04I", "{} DATA CARD(S) THAT NO PROGRAM READ WERE SKIPPED",
               "A step ended, or was skipped, before the end of its data."},
    MessageRow{Message::stood_in, "1S05I", "{} IS STOOD IN: THE PROGRAM ITSELF HAS NOT RUN",
               "The site file gives the step's return code and output."},
    MessageRow{Message::statement_skipped, "1S46I",
               "THE CONDITION IS FALSE; THE NEXT STATEMENT IS SKIPPED",
               "An IF statement's condition does not hold. A comment counts as a statement."},
    MessageRow{Message::statement_doubted, "1S47I", "{}",
               "The statement is valid, but may not do what was meant."},
    MessageRow{Message::label_not_found, "1S49I",
               "LABEL {0} NOT FOUND: no /. {0} follows in this job or procedure",
               "GOTO searches forward only, and only at its own procedure level."},
    MessageRow{Message::last_return_code, "1S55I", "LAST RETURN CODE WAS {:04}",
               "The step's return code, which IF and ON know as $RC."},
    MessageRow{Message::job_terminated, "1S78I", "JOB TERMINATED {}",
               "The statements up to /& were skipped."},
    MessageRow{Message::assigned, "1T20I", "{} HAS BEEN ASSIGNED TO X'{}' ({})",
               "ASSGN chose this device."},
    MessageRow{Message::mount_request, "1T50A", "MOUNT {} ON X'{}'; REPLY CANCEL TO GIVE UP",
               "Mount the tape with `vse mount` or VTAPE START, then enter the reply id alone."},
    MessageRow{Message::tape_error, "1T60I", "TAPE ERROR: {}",
               "VTAPE or MTC could not do its work."},
    MessageRow{Message::program_not_found, "1U53I", "PROGRAM NOT FOUND: {}",
               "EXEC runs this system's own programs, and phases along the LIBDEF PHASE chain."},
    MessageRow{Message::virtual_tape, "1YM3I", "{}",
               "VTAPE has started or stopped, or answers a query."},
    MessageRow{Message::linkage_error, "2100I", "NO PHASE WAS MADE: {}",
               "The linkage editor gave up, with return code 16."},
    MessageRow{
        Message::unresolved_reference, "2199I",
        "UNRESOLVED REFERENCE: {} is in no module, and is no OBJ or PHASE along the LIBDEF chains",
        "The phase was made. Calling that name is an abend, unless it has become a phase by then."},
    MessageRow{Message::idcams_prompt, "IDCONS406D", "ENTER IDCAMS COMMAND OR QUIT TO EXIT",
               "IDCONS waits. Enter the reply id and a command; a hyphen at its end continues it."},
    MessageRow{Message::file_status, "IGZ0035I", "FILE {} HAS STATUS {}: {}",
               "A COBOL statement failed. Without a FILE STATUS clause or a USE procedure, that is "
               "an abend."},
    MessageRow{Message::librarian_note, "L100I", "{}", "What a LIBR command did, or left undone."},
    MessageRow{Message::librarian_error, "L101I", "{}",
               "The LIBR command failed, and changed nothing. The next command runs unless an ON "
               "says otherwise."},
    MessageRow{Message::librarian_return_code, "L113I", "RETURN CODE OF {} IS {:2}",
               "0: done. 4: something was not found or not replaced. 8: the command failed."},
};
static_assert(std::ranges::is_sorted(message_rows, {}, &MessageRow::message) &&
              message_rows.back().message == static_cast<Message>(message_rows.size() - 1));

}  // namespace

std::span<const MessageRow> message_table() { return message_rows; }

std::string format_message(Message which, fmt::format_args arguments) {
  const MessageRow& row = message_rows[static_cast<std::size_t>(which)];
  return fmt::format("{} {}", row.id, fmt::vformat(row.text, arguments));
}

bool starts_with_message_id(std::string_view text) {
  const std::string_view word = text.substr(0, text.find(' '));
  const auto is_digit = [](char character) { return character >= '0' && character <= '9'; };
  return word.size() >= 5 && word.size() <= 8 && std::ranges::any_of(word, is_digit) &&
         (is_digit(word[0]) || word.starts_with("IDC") || word.starts_with("IGZ") ||
          (word[0] == 'L' && is_digit(word[1]))) &&
         std::string_view("IAD").find(word.back()) != std::string_view::npos;
}

Error numbered(const Error& error, Message otherwise) {
  if (starts_with_message_id(error.detail)) return error;
  const bool unsupported = error.fault == Fault::unsupported;
  return {error.fault, message(unsupported ? Message::not_supported : otherwise, error.detail),
          error.condition};
}

}  // namespace vse::jcl
