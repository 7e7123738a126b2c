#include "base/text.h"
#include "programs/cobol/source/translator.h"

namespace vse::cobol {
namespace {

// EXAMINE x TALLYING {ALL | LEADING | UNTIL FIRST} a [REPLACING BY b]
// EXAMINE x REPLACING {ALL | LEADING | FIRST | UNTIL FIRST} a BY b
void translate_examine(EditedText& text, At at) {
  const At verb = text.operand_end(at + 1);
  const std::string item = text.spelling({at + 1, verb});
  const bool stops_at_it = text.is(verb + 1, "UNTIL");
  const At sought_at = verb + (stops_at_it ? 3 : 2);
  const auto character = [&](At place) {
    const bool is_digit = text[place].is_word() && text[place].text.size() == 1;
    return is_digit ? "'" + text[place].text + "'" : text.spelling({place, place + 1});
  };
  const std::string bound = stops_at_it ? " BEFORE INITIAL " + character(sought_at) : "";
  const std::string sought =
      stops_at_it ? "CHARACTERS" : text[verb + 1].text + ' ' + character(sought_at);
  std::string statement;
  if (text.is(verb, "TALLYING"))
    statement =
        fmt::format("MOVE 0 TO TALLY INSPECT {} TALLYING TALLY FOR {}{} ", item, sought, bound);
  At end = sought_at + 1;
  if (const At by = text.skip(end, {"REPLACING"}); text.is(by, "BY")) {
    statement +=
        fmt::format("INSPECT {} REPLACING {} BY {}{}", item, sought, character(by + 1), bound);
    end = by + 2;
  }
  if (!statement.empty()) text.replace({at, std::min(end, text.size())}, statement);
}

}  // namespace

void translate_dos_statement(Translator& translator, At at) {
  EditedText& text = translator.text;
  if (text.is(at, "EXAMINE")) translate_examine(text, at);
  if (text.is(at, "TRANSFORM")) {
    const At end = text.operand_end(at + 1);
    if (text.is(end, "CHARACTERS")) text.replace({end, end + 1}, "");
  }
  if (text.is(at, "ON") && text[at + 1].is_word() && parse_number(text[at + 1].text))
    translator.refuse(at, "the ON statement is not supported; count in a data item, and use IF");
  if (text.is(at, "OTHERWISE")) text.replace({at, at + 1}, "ELSE");
  if (text.is(at, "TIME-OF-DAY")) text.replace({at, at + 1}, "FUNCTION CURRENT-DATE(9:6)");
  if (text.is(at, "CURRENT-DATE") && !text.is(at - 1, "FUNCTION")) {
    text.replace(
        {at, at + 1},
        "FUNCTION CONCATENATE(FUNCTION CURRENT-DATE(5:2) '/' FUNCTION CURRENT-DATE(7:2) '/' "
        "FUNCTION CURRENT-DATE(3:2))");
  }
}

}  // namespace vse::cobol
