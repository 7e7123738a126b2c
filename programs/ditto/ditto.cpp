#include "programs/ditto/ditto.h"

#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/passwords.h"
#include "jcl/cards/statement.h"
#include "jcl/step/step.h"
#include "programs/ditto/function.h"

namespace vse::ditto {
namespace {

using access::TapeControl;
using jcl::invalid;

constexpr unsigned failure_code = 16;
constexpr std::size_t statement_columns = 72;
constexpr std::size_t operand_bytes_max = 1000;

// Function names from earlier DITTO releases.
struct Synonym {
  std::string_view name;
  std::string_view function;
  std::string_view implied;  // operands, between blanks
};

constexpr auto synonyms = std::to_array<Synonym>({{"CD", "CP", "FORMAT=HEX"},
                                                  {"CSQ", "CS"},
                                                  {"CVS", "CV"},
                                                  {"TD", "TP", "FORMAT=HEX"},
                                                  {"TPD", "TP"},
                                                  {"TDD", "TP", "FORMAT=HEX"},
                                                  {"TPV", "TP", "RECFMIN=VBS"},
                                                  {"TDV", "TP", "FORMAT=HEX RECFMIN=VBS"},
                                                  {"TSQ", "TS"},
                                                  {"TVS", "TV"},
                                                  {"TLB", "TMP"},
                                                  {"SPR", "SP"},
                                                  {"SFP", "SP"},
                                                  {"SFD", "SP", "FORMAT=HEX"},
                                                  {"STP", "ST"},
                                                  {"SSQ", "SS"},
                                                  {"SVS", "SV"},
                                                  {"VPR", "VP"},
                                                  {"VDP", "VP", "FORMAT=HEX"},
                                                  {"VTP", "VT"},
                                                  {"VSQ", "VS"},
                                                  {"VVS", "VV"},
                                                  {"DPD", "DP"},
                                                  {"DD", "DP", "FORMAT=HEX"},
                                                  {"DDD", "DP", "FORMAT=HEX"},
                                                  {"DDU", "DP", "FORMAT=HEX"},
                                                  {"DDR", "DP", "FORMAT=HEX"}});

Result<bool> wants_hex(const Function& function) {
  return function.is_set("FORMAT", "HEX", "CHAR");
}

template <TapeControl operation>
Result<> move(Function& function) {
  return move_tape(function, operation);
}

struct FunctionRow {
  std::string_view name;
  std::string_view keywords;
  Result<> (*run)(Function&);
};

constexpr auto function_rows = std::to_array<FunctionRow>(
    {{"TT", "INPUT OUTPUT NFILES NBLKS", copy_tape},
     {"TP", "INPUT NFILES NBLKS RECSIZE RECFMIN FORMAT",
      [](Function& function) -> Result<> {
        return print_tape(function, TRY(wants_hex(function)));
      }},
     {"TMP", "INPUT", map_tape},
     {"INT", "OUTPUT VOLSER", initialise_tape},
     {"REW", "INPUT OUTPUT", move<TapeControl::rewind>},
     {"RUN", "INPUT OUTPUT", move<TapeControl::unload>},
     {"WTM", "INPUT OUTPUT NTMKS", move<TapeControl::write_tape_mark>},
     {"FSF", "INPUT OUTPUT NFILES", move<TapeControl::forward_space_file>},
     {"BSF", "INPUT OUTPUT NFILES", move<TapeControl::backspace_file>},
     {"FSR", "INPUT OUTPUT NBLKS", move<TapeControl::forward_space_block>},
     {"BSR", "INPUT OUTPUT NBLKS", move<TapeControl::backspace_block>},
     {"DP", "INPUT BEGIN END RECSIZE RECFMIN FORMAT",
      [](Function& function) -> Result<> {
        return print_tracks(function, TRY(wants_hex(function)));
      }},
     {"DVT", "INPUT VOLSER", display_vtoc},
     // These operands only affect page layout, and are ignored.
     {"SET", "HEADERPG PAGESIZE PAGESKIP PRINTLEN DATAHDR DUMP",
      [](Function&) { return Result<>{}; }}});

// The keywords of a function that copies or prints records, by its two letters.
constexpr std::string_view sources = "CTSV";
constexpr std::array<std::string_view, 4> source_keywords{"RECSIZE", "INPUT FILEIN RECSIZE RECFMIN",
                                                          "INPUT FILEIN RECSIZE RECFMIN",
                                                          "FILEIN KEY PASSWD PASSWDIN"};
constexpr std::string_view targets = "CTSVP";
constexpr std::array<std::string_view, 5> target_keywords{
    "SKIP", "OUTPUT FILEOUT RECFMOUT BLKSIZE BLKFACTOR",
    "OUTPUT FILEOUT RECFMOUT BLKSIZE BLKFACTOR", "FILEOUT REUSE PASSWD PASSWDOUT", "FORMAT"};

Result<> carry_out(std::string_view name, Function& function) {
  if (const auto* old = std::ranges::find(synonyms, name, &Synonym::name); old != synonyms.end()) {
    name = old->function;
    for (const std::string_view operand : split(old->implied, ' ')) {
      const auto parts = split(operand, '=');
      if (parts.size() == 2)
        function.operands.keywords.push_back({std::string(parts[0]), std::string(parts[1])});
    }
  }
  if (const auto* row = std::ranges::find(function_rows, name, &FunctionRow::name);
      row != function_rows.end()) {
    TRY(function.operands.allow(0, split(row->keywords, ' ')));
    return row->run(function);
  }
  const std::size_t source = name.size() == 2 ? sources.find(name[0]) : std::string_view::npos;
  const std::size_t target = name.size() == 2 ? targets.find(name[1]) : std::string_view::npos;
  if (source == std::string_view::npos || target == std::string_view::npos)
    return fail(Fault::unsupported, "this function is not supported");
  const std::string keywords =
      fmt::format("SKIP NLRECS {} {}", source_keywords.at(source), target_keywords.at(target));
  TRY(function.operands.allow(0, split(keywords, ' ')));
  return copy_records(function, name, TRY(wants_hex(function)));
}

class DittoStep {
 public:
  explicit DittoStep(jcl::Step& step) : step_(step) {}

  Result<> run() {
    std::optional<channel::Cuu> marked;
    bool has_statements = false;
    while (const auto card = TRY(next_card())) {
      has_statements = true;
      const std::size_t end = std::min(card->find_first_of(" ,"), card->size());
      const std::string name = card->substr(0, end);
      if (name == "EOJ") break;
      auto operands = TRY(read_operands(card->substr(std::min(end + 1, card->size()))));
      Function function{step_, std::move(operands), marked};
      const auto done = carry_out(name, function);
      if (!done && done.error().fault == Fault::cancelled) return done.error();
      if (!done) return fail(done.error().fault, "{}: {}", name, done.error().detail);
      marked = function.marked;
      TRY(step_.syslst.print(""));
    }
    if (has_statements) return {};
    return fail(Fault::unsupported, "there are no $$DITTO cards; DITTO runs only in batch here");
  }

 private:
  // What follows $$DITTO, in upper case outside quotes.
  Result<std::optional<std::string>> next_card() {
    while (const auto card = TRY(step_.sysipt.read())) {
      std::string_view text = trim(jcl::columns_of(*card, 1, statement_columns));
      if (text.empty()) continue;
      TRY(step_.syslst.print(jcl::without_passwords(std::string(trim_right(*card)), "PASSWD")));
      if (text.starts_with('*')) continue;
      if (upper(as_name(jcl::take_word(text), step_.task.code_page)) != "$$DITTO")
        return invalid("a control card starts with $$DITTO");
      if (text.empty() || text.starts_with('*')) continue;
      return jcl::upper_outside_quotes(text);
    }
    return std::nullopt;
  }

  // Operands end at a blank. After a trailing comma they continue on the next card.
  Result<jcl::Operands> read_operands(std::string card) {
    std::string operands;
    for (;;) {
      bool in_quotes = false;
      jcl::add_operands(trim(card), in_quotes, operands);
      if (!operands.ends_with(',') || operands.size() > operand_bytes_max)
        return jcl::Operands::parse(operands);
      const auto next = TRY(next_card());
      if (!next) return invalid("the card after the comma is missing");
      card = *next;
    }
  }

  jcl::Step& step_;
};

}  // namespace

Result<jcl::StepOutcome> run_ditto(jcl::Step& step) {
  step.syslst.set_heading(jcl::page_heading("DITTO", step.task.clock));
  const Result<> outcome = DittoStep(step).run();
  if (outcome) return jcl::StepOutcome{};
  if (outcome.error().fault == Fault::cancelled) return outcome.error();
  const std::string line = printable("DITTO FAILED: " + outcome.error().detail);
  step.task.console.tell(line);
  TRY(step.syslst.print(line));
  return jcl::StepOutcome{failure_code};
}

// A function that reads cards takes them up to a /*, and more $$DITTO cards may follow that.
void check_ditto(jcl::DryStep& step) {
  do {
    step.skip_cards();
  } while (step.end_of_data_card() && as_name(step.peek(), step.code_page).starts_with("$$DITTO"));
}

}  // namespace vse::ditto
