#pragma once

#include <string_view>

#include "programs/native/interface/protocol.h"

namespace vse::native {

// Compiled COBOL calls vse_cob_NAME where GnuCOBOL would call cob_NAME. Phases keep these names.
constexpr std::string_view replaced_cobol_functions =
    "open close read read_next write rewrite delete start display accept stop_run fatal_error "
    "resolve_cobol call_field cancel cancel_field set_cancel sys_system cmp add sub intr_ord "
    "intr_char intr_locale_compare file_sort_init file_sort_init_key file_sort_using "
    "file_sort_giving file_sort_close file_release file_return get_int get_llint cmp_llint "
    "cmp_numdisp move decimal_align decimal_cmp decimal_pow "
    "decimal_set_field decimal_get_field add_int sub_int mul div div_quotient";

// What GnuCOBOL would not pass to its run-time library is sent as a hint before the statement:
// DISPLAY 'letter' ... UPON PRINTER.
namespace hint {
constexpr char no_rewind = 'N';
constexpr char reversed = 'R';
constexpr char password = 'W';        // followed by the item
constexpr char vsam_code = 'V';       // followed by the item
constexpr char layout = 'L';          // followed by the layout's number
constexpr char positioning = 'P';     // followed by the item
constexpr char release_length = 'S';  // followed by the length
constexpr char console = 'C';
}  // namespace hint

// How a byte of a record is converted. The numbers are stored.
enum class Coding : std::uint8_t {
  unknown = 0,
  text = 1,
  sign = 2,  // a zoned digit with the sign, which no code page may change
  raw = 3,
  disputed = 4,
  packed = 5,  // one whole packed field: raw, unless it is blank
};

enum class CobolMode : std::uint8_t { input, output, update, extend };
enum class CobolOrganisation : std::uint8_t { sequential, relative, indexed };

struct CobolKey {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  bool has_duplicates = false;

  auto fields() { return std::tie(offset, length, has_duplicates); }
};

struct CobolOpening {
  std::uint32_t module = 0;
  std::uint32_t file = 0;  // its index among the module's files
  CobolMode mode = CobolMode::input;
  CobolOrganisation organisation = CobolOrganisation::sequential;
  bool is_sequential_access = true;
  bool is_optional = false;
  bool no_rewind = false;
  bool reversed = false;
  std::uint32_t shortest = 0;
  std::uint32_t longest = 0;
  std::vector<CobolKey> keys;
  ByteVector password;

  auto fields() {
    return std::tie(module, file, mode, organisation, is_sequential_access, is_optional, no_rewind,
                    reversed, shortest, longest, keys, password);
  }
};

enum class Verb : std::uint8_t {
  read_next,
  read,
  start_equal,
  start_at_least,
  start_greater,
  write,
  rewrite,
  erase,
  space,
  close,
  close_no_rewind,
  close_lock,
  close_reel,
};

enum class Motion : std::uint8_t { none, lines, channel, control_character };

// A key or a record follows, as the program has it.
struct CobolRequest {
  std::uint32_t handle = 0;
  std::uint32_t number = 0;  // a relative record number, or the most records a READ may return
  std::uint16_t layout = 0;
  std::uint16_t amount = 0;  // of the motion
  Verb verb = Verb::read_next;
  std::uint8_t key = 0;
  Motion motion = Motion::none;
  bool moves_afterwards = false;
};

// A READ's answer is one or more of these, each followed by its record. After a WRITE that gives
// credit, a keyed file's Codings for its key follow.
struct CobolAnswer {
  std::uint32_t length = 0;
  std::uint32_t number = 0;  // a relative record number; after OPEN, the handle
  // This many WRITEs with ascending keys are sure to succeed, so the program need not wait for
  // their answers.
  std::uint32_t credit = 0;
  std::uint16_t vsam_feedback = 0;
  std::uint8_t status = 0;
  bool is_end_of_page = false;
};

// An item is a key that compares bytewise in the wanted order, followed by the record.
enum class SortVerb : std::uint32_t {
  begin,     // gives the handle
  release,   // an item follows
  retrieve,  // gives some records, each after its length; none at the end
  end,
};

struct SortRequest {
  SortVerb verb = SortVerb::begin;
  std::uint32_t handle = 0;
  std::uint32_t key_bytes = 0;  // for `begin`
};

}  // namespace vse::native
