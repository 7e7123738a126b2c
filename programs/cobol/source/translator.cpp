#include "programs/cobol/source/translator.h"

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "programs/cobol/source/user_words.h"

namespace vse::cobol {
namespace {

bool is_plain_name(std::string_view word) {
  return !word.empty() && !word.starts_with('-') && std::ranges::all_of(word, [](char character) {
    return jcl::is_name_character(character) || character == '-' || character == '_';
  });
}

// GnuCOBOL reads host files for COPY, INCLUDE and some directives, so none may reach it.
void check_words(Translator& translator) {
  const EditedText& text = translator.text;
  bool has_told_of_hexadecimal = false;
  for (At at = 0; at < text.size(); ++at) {
    const Token& token = text[at];
    if (token.prefix == 'X' &&
        token.text.find_first_not_of(token.text.starts_with('0') ? "0" : "Ff") !=
            std::string::npos &&
        !std::exchange(has_told_of_hexadecimal, true)) {
      translator.diagnostics.add(Severity::information, token.line,
                                 "hexadecimal literals are not converted: X'C1' is no A here, "
                                 "since the program runs in ASCII");
    }
    if (token.kind == Token::Kind::literal) continue;
    const bool has_copy = token.text.find("COPY") != std::string::npos ||
                          token.text.find("INCLUDE") != std::string::npos;
    const bool is_name = is_plain_name(token.text) &&
                         token.text.find_first_of("$#@") == std::string::npos &&
                         !text.is_any(at, {"COPY", "INCLUDE"}) &&
                         (token.is_spaced || text.is_any(at - 1, {"(", ":"}));
    const bool is_printable = std::ranges::all_of(
        token.text, [](char character) { return character > ' ' && character <= '~'; });
    if (text.is_any(at, {"EXEC", "EXECUTE"}) && text.is_any(at + 1, {"CICS", "SQL", "DLI"})) {
      return translator.refuse(
          at, fmt::format("EXEC {} needs a translator and a subsystem that are not here",
                          text[at + 1].text));
    }
    if (text.is(at, "REPORT") && text.is(at + 1, "SECTION"))
      return translator.refuse(at, "the Report Writer is not supported");
    if ((has_copy && !is_name) || (text.is(at, ">") && text.is(at + 1, ">")) ||
        token.text.starts_with("$SET") ||
        (!is_printable && !text.is_any(at - 1, {"PIC", "PICTURE", "IS"})) ||
        (at == 0 && token.is("BASIS"))) {
      translator.refuse(
          at, fmt::format("'{}' is not COBOL that can be compiled here", printable(token.text)));
    }
  }
}

// The next IDENTIFICATION DIVISION, PROGRAM-ID without one, or END PROGRAM.
At next_boundary(const EditedText& text, At at) {
  const auto is_header = [&](At place) {
    return text.is_any(place, {"IDENTIFICATION", "ID"}) && text.is(place + 1, "DIVISION");
  };
  while (at < text.size() && !is_header(at) && !(text.is(at, "PROGRAM-ID") && !is_header(at - 3)) &&
         !(text.is(at, "END") && text.is(at + 1, "PROGRAM"))) {
    ++at;
  }
  return at;
}

void translate_program(Translator& translator, Range program, bool is_outermost) {
  EditedText& text = translator.text;
  const At identity = text.find(program, {"PROGRAM-ID"});
  if (identity == program.end)
    return translator.refuse(program.first, "the program has no PROGRAM-ID");
  const At name_at = text.skip(identity + 1, {"."});
  const std::string name = translator.program_name(name_at);
  if (text.is(name_at + 1, "AS")) translator.refuse(name_at, "PROGRAM-ID takes no AS on VSE");
  (is_outermost ? translator.result.entries : translator.contained_programs).push_back(name);
  const At procedure = text.find(program, {"PROCEDURE", "DIVISION"});
  const At data = text.find({program.first, procedure}, {"DATA", "DIVISION"});
  const At environment = text.find({program.first, data}, {"ENVIRONMENT", "DIVISION"});
  translate_environment(translator, {environment, data}, is_outermost);
  translate_data(translator, {data, procedure});
  translate_procedure(translator, {procedure, program.end});
}

}  // namespace

SourceFile* Translator::file_named(At at) {
  const auto found = std::find_if(files.rbegin(), files.rend(), [&](const SourceFile& file) {
    return text.is(at, file.description.name);
  });
  return found == files.rend() ? nullptr : &*found;
}

std::string Translator::system_name(At at) const {
  const auto found = mnemonics.find(text[at].text);
  return found != mnemonics.end() ? found->second : text[at].text;
}

void Translator::refuse(At at, std::string_view why) {
  diagnostics.add(Severity::severe, text[at].line, "{}", why);
}

std::string Translator::program_name(At at) {
  std::string name = upper(trim(text[at].text));
  if (!is_plain_name(name) || text[at].prefix != '\0' || text.is(at + 1, "&"))
    refuse(at, fmt::format("'{}' cannot be the name of a program", printable(name)));
  text.replace({at, at + 1}, fmt::format("X'{}'", upper(to_hex(bytes_of(name)))));
  return name;
}

std::string hint_statement(char letter, const std::string& operand) {
  return fmt::format("DISPLAY '{}' {} UPON VSE--HINT", letter, operand);
}

Translation translate(Tokens tokens, const TranslationRules& rules, Diagnostics& diagnostics) {
  Translator translator{EditedText(tokens), rules, diagnostics};
  translator.result.user_words = claim_user_words(tokens);
  const EditedText& text = translator.text;
  check_words(translator);
  std::size_t depth = 0;
  for (At at = next_boundary(text, 0); at < text.size();) {
    const At end = next_boundary(text, at + 1);
    if (text.is(at, "END")) {
      translator.program_name(at + 2);
      depth -= std::min<std::size_t>(depth, 1);
    } else {
      translate_program(translator, {at, end}, depth++ == 0);
    }
    at = end;
  }
  if (translator.result.entries.empty() && diagnostics.worst() < Severity::severe)
    translator.refuse(0, "there is no program: the source has no IDENTIFICATION DIVISION");
  for (const std::string& name : translator.contained_programs)
    std::erase(translator.result.literal_calls, name);
  const FlowGraph flows(translator.items, translator.flows, translator.inputs);
  find_layouts(translator, flows);
  mark_comparisons(translator, flows);
  for (SourceFile& file : translator.files)
    translator.result.files.push_back(std::move(file.description));
  translator.result.text = text.render();
  return std::move(translator.result);
}

}  // namespace vse::cobol
