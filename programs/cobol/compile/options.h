#pragma once

#include "programs/cobol/source/source.h"

namespace vse::cobol {

struct Options {
  bool is_dos_cobol = false;  // FCOBOL rather than IGYCRCTL
  bool adds_control_byte = true;
  bool uses_apostrophe = false;
  bool calls_dynamically = false;
  bool truncates_binary = true;
  bool checks_ranges = false;
  bool lists_source = true;
  bool makes_code = true;
  bool makes_deck = false;
  bool names_module = false;

  static Options of_dos_cobol() { return {.is_dos_cobol = true, .adds_control_byte = false}; }
  // Takes the options of a CBL card or of PARM=.
  void read(std::string_view text, std::uint32_t line, Diagnostics& diagnostics);
};

}  // namespace vse::cobol
