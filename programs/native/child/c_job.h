#pragma once

#include <string>

#include "programs/native/child/modules.h"
#include "programs/native/child/partition.h"

namespace vse::host {

// Makes stdin SYSIPT, and stdout and stderr SYSLST.
void redirect_standard_streams();
// Prints a last line that has no line end.
void finish_standard_streams();
[[noreturn]] void run_c_program(const Entry& entry);

// What vse_error() gives.
std::string& last_error();

// Rejects a structure from a later version of vse.h. When a structure grows, its old size must
// still be accepted, with zeros for the new fields.
void check_structure(const char* name, std::size_t size, std::size_t known);

inline std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

}  // namespace vse::host

struct vse_file {  // NOLINT(readability-identifier-naming)
  std::uint32_t handle = 0;
  vse::ByteVector record;
};
