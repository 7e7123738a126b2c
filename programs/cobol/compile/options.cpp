#include "programs/cobol/compile/options.h"

#include "base/text.h"

namespace vse::cobol {
namespace {

struct Switch {
  std::string_view names;  // the prefix NO turns an option off
  bool Options::*value;
};
constexpr std::array switches{
    Switch{"ADV", &Options::adds_control_byte},       Switch{"APOST", &Options::uses_apostrophe},
    Switch{"DYNAM DYN", &Options::calls_dynamically}, Switch{"TRUNC", &Options::truncates_binary},
    Switch{"SSRANGE SSR", &Options::checks_ranges},   Switch{"SOURCE S", &Options::lists_source},
    Switch{"DECK D", &Options::makes_deck},           Switch{"NAME CATALR", &Options::names_module},
};

// These options control S/390 code, storage or listing sections that do not exist here.
constexpr std::string_view options_without_effect =
    "ADATA AWO BUF BUFSIZE CLIST CMPR2 COMPILE C COUNT CURRENCY DATA DATEPROC DBCS DMAP DUMP DU "
    "EXIT "
    "FASTSRT FSRT FDUMP FLAG F FLAGE FLAGW FLAGMIG FLAGSAA FLAGSTD FLOW INTDATE LANGLVL LANGUAGE "
    "LIB "
    "LINECOUNT LC LIST LVL MAP MIGR NUMBER NUM NUMPROC OBJECT OBJ OFFSET OFF OPTIMIZE OPT OUTDD "
    "PMAP "
    "RENT RESIDENT RES RMODE SEQ SEQUENCE SIZE SZ SPACE SPACE1 SPACE2 SPACE3 STATE STXIT SUPMAP "
    "SXREF "
    "SYMDMP TERMINAL TERM TEST VBREF VERB VERBREF VERBSUM WORD XREF X YEARWINDOW ZWB";

bool is_among(std::string_view word, std::string_view words) {
  return std::ranges::count(split(words, ' '), word) != 0;
}

// True for options under which IBM's compiler gives different results from this one.
bool changes_results(std::string_view option) {
  const std::string_view name = option.substr(0, option.find_first_of("(="));
  return is_among(name, "CMPR2 CURRENCY DATEPROC NOZWB") ||
         is_among(option, "INTDATE(LILIAN) LANGLVL(1)");
}

// NAME, NAME(VALUE) or NAME=VALUE.
bool set_option(Options& options, std::string_view option) {
  const std::string_view name = option.substr(0, option.find_first_of("(="));
  const bool is_on = !name.starts_with("NO");
  const std::string_view positive = is_on ? name : name.substr(2);
  if (is_among(option, "QUOTE Q")) {
    options.uses_apostrophe = false;
  } else if (is_among(option, "TRUNC(BIN) TRUNC(OPT)")) {
    options.truncates_binary = false;
  } else if (is_among(option, "NOCOMPILE NOC SYNTAX")) {
    options.makes_code = false;
  } else {
    for (const auto& [names, value] : switches) {
      if (!is_among(positive, names)) continue;
      options.*value = is_on;
      return true;
    }
    return is_among(positive, options_without_effect) || is_among(positive, "CSYNTAX SYNTAX");
  }
  return true;
}

}  // namespace

void Options::read(std::string_view text, std::uint32_t line, Diagnostics& diagnostics) {
  std::string option;
  int depth = 0;
  for (const char character : upper(text) + ',') {
    depth += character == '(' ? 1 : character == ')' ? -1 : 0;
    if (character != ' ' && (character != ',' || depth > 0)) option += character;
    if (depth > 0 || (character != ' ' && character != ',') || option.empty()) continue;
    if (changes_results(option)) {
      diagnostics.add(Severity::warning, line,
                      "{} is not supported, and was discarded; results may differ",
                      printable(option));
    } else if (!set_option(*this, option)) {
      diagnostics.add(Severity::warning, line, "{} is not a compiler option, and was discarded",
                      printable(option));
    }
    option.clear();
  }
  if (!option.empty())
    diagnostics.add(Severity::warning, line,
                    "an option lacks its closing parenthesis, and was discarded");
}

}  // namespace vse::cobol
