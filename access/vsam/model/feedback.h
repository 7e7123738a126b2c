#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/result.h"

namespace vse::vsam {

// How a request ended: register 15 in the high byte and the RPL's feedback code in the low.
enum class Feedback : std::uint16_t {
  ok = 0x0000,
  ok_duplicate_key = 0x0008,

  end_of_data = 0x0804,
  duplicate_key = 0x0808,
  out_of_sequence = 0x080C,
  not_found = 0x0810,
  held_exclusively = 0x0814,
  cannot_extend = 0x081C,
  invalid_rba = 0x0820,
  outside_key_ranges = 0x0824,
  area_too_small = 0x082C,
  no_free_string = 0x0840,
  not_opened_for_this = 0x0844,
  keyed_request_on_esds = 0x0848,
  addressed_insert = 0x084C,
  erase_not_allowed = 0x0850,
  no_position = 0x0858,
  not_read_for_update = 0x085C,
  key_changed = 0x0860,
  length_changed = 0x0864,
  conflicting_options = 0x0868,
  invalid_length = 0x086C,
  invalid_key_length = 0x0870,
  not_allowed_in_load = 0x0874,
  spanned_addressed_read = 0x0888,
  inconsistent_segments = 0x088C,
  dangling_pointer = 0x0890,
  too_many_pointers = 0x0894,
  invalid_ci = 0x089C,
  invalid_record_number = 0x08C0,
  addressed_request_on_rrds = 0x08C4,
  addressed_request_on_path = 0x08C8,
  backward_insert = 0x08CC,
  four_gigabytes = 0x08D8,
  // These three are vsed's own codes, not IBM's.
  database_unreachable = 0x08F0,
  database_refused = 0x08F1,
  row_does_not_fit = 0x08F2,

  read_error = 0x0C04,
  write_error = 0x0C10,
};

constexpr unsigned return_code(Feedback feedback) { return static_cast<unsigned>(feedback) >> 8; }
constexpr unsigned reason_code(Feedback feedback) { return static_cast<unsigned>(feedback) & 0xFF; }
constexpr bool succeeded(Feedback feedback) { return return_code(feedback) == 0; }
std::string_view explain(Feedback feedback);

// An Error that ends a request with `feedback`. It comes only before anything has changed, or
// between changes that each leave the cluster whole.
inline Error refuse(Feedback feedback, std::string detail) {
  return {Fault::bad_request, std::move(detail), feedback};
}
// The feedback, if the Error is a logical one: return code 8.
inline std::optional<Feedback> refusal_in(const Error& error) {
  const auto feedback = error.condition.as<Feedback>();
  return feedback && return_code(*feedback) == 8 ? feedback : std::nullopt;
}

// The ACB's error byte.
enum class OpenCode : std::uint8_t {
  ok = 0x00,
  no_such_volume = 0x22,
  open_for_output_in_backup = 0x29,  // a warning
  implicit_delete_failed = 0x4E,
  implicit_define_failed = 0x4F,
  empty_alternate_index = 0x64,  // a warning
  empty_input = 0x6E,
  not_closed_last_time = 0x76,  // a warning
  no_label = 0x80,
  io_error = 0x90,
  not_in_catalog = 0x94,
  wrong_password = 0x98,
  conflicting_options = 0xA0,
  not_available = 0xA8,
  no_catalog = 0xB4,
  empty_path = 0xC4,
  not_reusable = 0xE8,
  unfinished = 0xF0,  // vsed's own code, not IBM's
};

// The error byte for an OPEN that failed with `error`, or zero if VSAM gave it none.
inline unsigned open_error_byte(const Error& error) {
  return static_cast<unsigned>(error.condition.as<OpenCode>().value_or(OpenCode::ok));
}

}  // namespace vse::vsam
