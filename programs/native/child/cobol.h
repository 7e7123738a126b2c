#pragma once

// libcob.h needs these first.
#include <cstddef>
#include <cstdio>
// NOLINTNEXTLINE
#include <gmp.h>
// NOLINTNEXTLINE
#include <libcob.h>

#include "programs/native/child/partition.h"
#include "programs/native/interface/cobol_protocol.h"

// What compiled COBOL calls in place of GnuCOBOL's library.
namespace vse::host {

inline Buffer bytes_in(const cob_field* field) { return {field->data, field->size}; }

// The hints that preceded the current statement; see cobol_protocol.h. Each statement consumes its
// own.
struct Hints {
  bool no_rewind = false;
  bool reversed = false;
  bool console = false;
  ByteVector password;
  Buffer vsam_code;
  std::uint16_t layout = 0;
  std::size_t release_length = 0;
  std::optional<std::uint8_t> positioning;
};
inline Hints hints;

ByteVector to_ebcdic(Bytes text);
ByteVector from_ebcdic(Bytes ebcdic);
// Replaces GnuCOBOL's EBCDIC collating table with that of the system's code page.
const unsigned char* system_collation(const unsigned char* given);

// As cob_cmp, but it modifies neither field, and reads zoned numbers as S/390 does.
int compare_fields(cob_field* left, cob_field* right);

// Adds a location such as "line 12 of PAYROLL" to the abend message.
void add_cobol_location();
[[noreturn]] void cobol_abend(const std::string& why);
// Abends because of the file's last status.
[[noreturn]] void file_abend(const cob_file* file);
// Which module describes the file, and under what number.
native::CobolOpening identify(const cob_file* file);

extern "C" {
void vse_cob_open(cob_file* file, int mode, int sharing, cob_field* status);
void vse_cob_close(cob_file* file, cob_field* status, int how, int is_cancel);
void vse_cob_read_next(cob_file* file, cob_field* status, int options);
void vse_cob_write(cob_file* file, cob_field* record, int options, cob_field* status,
                   unsigned checks_end_of_page);
void vse_cob_move(cob_field* from, cob_field* to);
[[noreturn]] void vse_cob_stop_run(int return_code);
}

}  // namespace vse::host
