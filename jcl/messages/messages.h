#pragma once

#include <span>
#include <string>

#include "base/result.h"

namespace vse::jcl {

// The messages of job control, the spool and the console, in the order of their numbers.
enum class Message {
  job_canceled,
  operator_canceled,
  program_canceled,
  program_check,
  step_abend,
  program_abend,
  limit_reached,
  invalid_assignment,
  conflicting_assignment,
  device_not_defined,
  device_down,
  passed_to_power,
  library_error,
  undefined_parameter,
  pause,
  ready,
  invalid_command,
  invalid_label,
  procedure_not_found,
  procedures_too_deep,
  waiting_for_work,
  job_held,
  job_not_served,
  deck_refused,
  job_started,
  invalid_jecl,
  jecl_noted,
  job_completed,
  job_generated,
  spool_error,
  queue_display,
  partition_display,
  power_reply,
  invalid_statement,
  not_supported,
  statement_noted,
  cards_skipped,
  stood_in,
  statement_skipped,
  statement_doubted,
  label_not_found,
  last_return_code,
  job_terminated,
  assigned,
  mount_request,
  tape_error,
  program_not_found,
  virtual_tape,
  linkage_error,
  unresolved_reference,
  idcams_prompt,
  file_status,
  librarian_note,
  librarian_error,
  librarian_return_code,
};

struct MessageRow {
  Message message;
  std::string_view id;
  std::string_view text;
  std::string_view explanation;
};
std::span<const MessageRow> message_table();

std::string format_message(Message which, fmt::format_args arguments);

// The message's number and text.
template <class... Args>
std::string message(Message which, const Args&... arguments) {
  return format_message(which, fmt::make_format_args(arguments...));
}

template <class... Args>
Error refuse(Message which, const Args&... arguments) {
  return {Fault::bad_request, message(which, arguments...), which};
}

// Whether `text` starts with a message number such as 1S55I or IDC0001I.
bool starts_with_message_id(std::string_view text);
// The Error as a message: as it is if it has a number, and otherwise within `otherwise`.
Error numbered(const Error& error, Message otherwise);

}  // namespace vse::jcl
