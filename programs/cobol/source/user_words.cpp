#include "programs/cobol/source/user_words.h"

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "programs/cobol/source/edited_text.h"

namespace vse::cobol {
namespace {

bool starts_clause_of_item(const EditedText& text, At at) {
  const std::string& word = text[at].text;
  return !text[at].is_word() || word.starts_with("COMP-") || word.starts_with("COMPUTATIONAL") ||
         text.is_any(
             at, {"ASCENDING", "BINARY",    "BLANK",     "COMP",   "DEPENDING",      "DESCENDING",
                  "DISPLAY",   "EXTERNAL",  "FILLER",    "GLOBAL", "INDEX",          "IS",
                  "JUST",      "JUSTIFIED", "LEADING",   "OCCURS", "PACKED-DECIMAL", "PIC",
                  "PICTURE",   "POINTER",   "REDEFINES", "SIGN",   "SYNC",           "SYNCHRONIZED",
                  "TRAILING",  "USAGE",     "VALUE",     "VALUES"});
}

bool ends_statement(std::string_view word) {
  return word.starts_with("END-") &&
         jcl::is_one_of(word.substr(4),
                        {"CALL", "EVALUATE", "IF", "PERFORM", "READ", "SEARCH", "STRING", "WRITE"});
}

bool is_procedure_name(const EditedText& text, At at) {
  return text.is(at - 1, ".") && text.is_any(at + 1, {".", "SECTION"}) &&
         !ends_statement(text[at].text) &&
         !text.is_any(at, {"CONTINUE", "DECLARATIVES", "EXIT", "GO", "GOBACK"});
}

std::set<std::string> defined_words(const EditedText& text) {
  std::set<std::string> words;
  std::string division;
  for (At at = 0; at < text.size(); ++at) {
    if (text.is(at + 1, "DIVISION")) division = text[at].text;
    if (!text[at].is_word()) continue;
    if (division == "ENVIRONMENT" && text.is(at, "SELECT"))
      words.insert(text[text.skip(at + 1, {"OPTIONAL"})].text);
    const bool is_feature = text.is_any(at, {"CONSOLE", "CSP", "SYSIPT", "SYSLST", "SYSPCH"}) ||
                            text[at].text.starts_with("C0") || text[at].text.starts_with("C1");
    if (division == "ENVIRONMENT" && is_feature && text.is(at + 1, "IS") &&
        text[at + 2].text != text[at].text)
      words.insert(text[at + 2].text);
    if (division == "PROCEDURE" && is_procedure_name(text, at)) words.insert(text[at].text);
    if (division != "DATA") continue;
    if (text.is(at - 1, ".") && parse_number(text[at].text) && !starts_clause_of_item(text, at + 1))
      words.insert(text[at + 1].text);
    for (At index = text.skip(at + 1, {"BY"});
         text.is(at, "INDEXED") && !starts_clause_of_item(text, index); ++index)
      words.insert(text[index].text);
  }
  return words;
}

}  // namespace

std::set<std::string> claim_user_words(Tokens& tokens) {
  std::set<std::string> words = defined_words(EditedText(tokens));
  // The translation uses these.
  std::set<std::string> needed{"CONCATENATE", "CURRENT-DATE", "EBCDIC",
                               "PRINTER",     "SYSERR",       "TRIM"};
  const auto names_function = [&](At at) { return at > 0 && tokens[at - 1].is("FUNCTION"); };
  for (At at = 0; at < tokens.size() && !words.contains("FUNCTION"); ++at) {
    if (names_function(at)) needed.insert(tokens[at].text);
  }
  for (At at = 0; at < tokens.size(); ++at) {
    std::string& word = tokens[at].text;
    if (tokens[at].is_word() && needed.contains(word) && words.contains(word) &&
        !names_function(at))
      word.insert(0, "MY--");
  }
  std::erase_if(words, [&](const std::string& word) {
    return needed.contains(word) ||
           word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-") != std::string::npos;
  });
  return words;
}

}  // namespace vse::cobol
