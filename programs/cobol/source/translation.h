#pragma once

#include <set>

#include "base/clock.h"
#include "programs/cobol/source/source.h"
#include "programs/native/cobol/file_description.h"

namespace vse::cobol {

struct TranslationRules {
  bool is_dos_cobol = false;
  bool adds_control_byte = true;  // ADV
  Moment now;
  const CodePage* code_page = &CodePage::cp037();
};

// VSE's COBOL as GnuCOBOL takes it, and what GnuCOBOL would lose of it.
struct Translation {
  std::string text;
  std::vector<std::string> entries;
  std::vector<std::string> literal_calls;
  std::set<std::string> user_words;
  bool has_native_binary = false;
  bool has_sliding_fields = false;  // their places depend on a list of varying length
  FileDescriptions files;
  // These count only if GnuCOBOL finds no fault, which it would explain better.
  Diagnostics layout_faults;
};

Translation translate(Tokens tokens, const TranslationRules& rules, Diagnostics& diagnostics);

}  // namespace vse::cobol
