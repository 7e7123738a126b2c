#pragma once

#include "programs/native/interface/cobol_protocol.h"

// What the compiler knows of a file and GnuCOBOL does not pass on. It is stored with the module.
namespace vse::cobol {

using native::Coding;

struct CodingRun {
  std::uint32_t end = 0;
  Coding coding = Coding::unknown;
  std::string dispute;  // names the fields

  auto fields() { return std::tie(end, coding, dispute); }
  bool operator==(const CodingRun&) const = default;
};
// From the start of a record. Nothing is known of the bytes after the last.
using Codings = std::vector<CodingRun>;

enum class Advancing : std::uint8_t { never = 0, before_printing = 1, either = 2 };

struct FileDescription {
  std::string name;
  std::string filename;
  std::string unit;
  bool is_esds = false;        // AS in its ASSIGN clause
  char recording_mode = '\0';  // F, V, U or S, if the FD says
  std::uint32_t block_records = 0;
  std::uint32_t block_bytes = 0;
  bool is_unlabelled = false;
  Advancing advancing = Advancing::never;
  // NOADV: the record's first byte is left for the control character.
  bool has_control_byte = false;
  bool handles_errors = false;  // it has a FILE STATUS or a USE procedure
  bool positions_tape = false;  // a CLOSE says REEL or NO REWIND
  // The first is for reading and for keys; a WRITE may name another.
  std::vector<Codings> layouts;
  // The filenames of those that its records are copied to or from.
  std::vector<std::string> partners;

  auto fields() {
    return std::tie(name, filename, unit, is_esds, recording_mode, block_records, block_bytes,
                    is_unlabelled, advancing, has_control_byte, handles_errors, positions_tape,
                    layouts, partners);
  }
};
using FileDescriptions = std::vector<FileDescription>;

}  // namespace vse::cobol
