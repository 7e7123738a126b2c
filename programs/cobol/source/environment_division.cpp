#include "access/piocs/logical_unit.h"
#include "base/text.h"
#include "jcl/cards/operands.h"
#include "programs/cobol/source/translator.h"

namespace vse::cobol {
namespace {

constexpr std::size_t filename_max = 7;

bool starts_select_clause(const EditedText& text, At at) {
  return text.is_any(
      at,
      {".",           "ACCESS",  "ACTUAL",   "ALTERNATE", "ASSIGN",       "FILE",    "FILE-LIMIT",
       "FILE-LIMITS", "INDEXED", "LINE",     "NOMINAL",   "ORGANIZATION", "PADDING", "PASSWORD",
       "PROCESSING",  "RECORD",  "RELATIVE", "RESERVE",   "SEQUENTIAL",   "STATUS",  "TRACK-AREA"});
}

At select_clause_end(const EditedText& text, At at) {
  while (!starts_select_clause(text, at)) ++at;
  return at;
}

// [SYSnnn-][class-][device-][organisation-]name, where the name too may be missing. Gives the
// organisation.
std::string read_assignment_name(const std::string& assignment, FileDescription& file) {
  std::vector<std::string_view> parts = split(assignment, '-');
  if (access::LogicalUnit::parse(parts.front())) {
    file.unit = file.filename = parts.front();
    parts.erase(parts.begin());
  }
  const auto is_organisation = [](std::string_view part) {
    return jcl::is_one_of(part, {"S", "AS", "I", "D", "A", "U", "W", "R"});
  };
  const auto is_device = [](std::string_view part) {
    return part.empty() || (part.front() >= '0' && part.front() <= '9') ||
           jcl::is_one_of(part, {"UR", "UT", "DA", "FBA1"});
  };
  const bool ends_in_name =
      !parts.empty() &&
      (file.unit.empty() || (parts.size() > 1 && is_organisation(parts.end()[-2])) ||
       (!is_organisation(parts.back()) && !is_device(parts.back())));
  if (ends_in_name) {
    file.filename = parts.back().substr(0, filename_max);
    parts.pop_back();
  }
  if (file.unit.empty() && access::LogicalUnit::parse(file.filename)) file.unit = file.filename;
  return !parts.empty() && is_organisation(parts.back()) ? std::string(parts.back()) : "";
}

At translate_assign(Translator& translator, At at, SourceFile& file) {
  EditedText& text = translator.text;
  At name = text.skip(at + 1, {"TO"});
  if (parse_number(text[name].text)) ++name;  // how many units a sort has
  const std::string organisation = read_assignment_name(upper(text[name].text), file.description);
  file.description.is_esds = organisation == "AS";
  if (jcl::is_one_of(organisation, {"D", "A", "U", "W", "R"}) ||
      text.is(name + 1, "DIRECT-ACCESS")) {
    translator.refuse(name,
                      fmt::format("{} is a direct (DAM) file, which COBOL cannot use here; make it "
                                  "an RRDS or a KSDS",
                                  file.description.name));
  }
  const At end = select_clause_end(text, std::min(name + 1, text.size()));
  text.replace({at, end}, fmt::format("ASSIGN TO '{}'{}", translator.files.size(),
                                      organisation == "I" ? " ORGANIZATION INDEXED" : ""));
  return end;
}

// Gives where the next clause may start.
At translate_select_clause(Translator& translator, At at, SourceFile& file) {
  EditedText& text = translator.text;
  const auto take_item = [&](At first, std::string& item) {
    const At end = text.operand_end(first);
    item = text.spelling({first, end});
    return end;
  };
  At end = at + 1;
  if (text.is(at, "ASSIGN")) return translate_assign(translator, at, file);
  file.is_random |= text.is(at, "RANDOM");
  if (text.is_any(at, {"RECORD", "ALTERNATE"})) {
    const At key = text.skip(at + 1, {"RECORD", "KEY", "IS"});
    translator.items.note_use(text[key].text);
    return text.is(at, "RECORD") ? take_item(key, file.record_key) : key;
  }
  if (text.is(at, "STATUS")) {
    file.description.handles_errors = true;
    at = text.operand_end(text.skip(at + 1, {"IS"}));
    if (starts_select_clause(text, at)) return at;
    end = take_item(at, file.vsam_code);
  } else if (text.is(at, "PASSWORD")) {
    std::string item;
    end = take_item(text.skip(at + 1, {"IS"}), item);
    if (file.password.empty()) file.password = item;
  } else if (text.is(at, "NOMINAL")) {
    end = take_item(text.skip(at + 1, {"KEY", "IS"}), file.nominal_key);
  } else if (text.is(at, "RESERVE")) {
    end = text.is_any(at + 2, {"ALTERNATE"}) && text.is_any(at + 3, {"RECORD", "KEY"})
              ? at + 2
              : text.skip(at + 2, {"ALTERNATE", "AREA", "AREAS"});
  } else if (text.is(at, "PROCESSING")) {
    end = text.skip(at + 1, {"MODE", "IS", "SEQUENTIAL"});
  } else if (text.is_any(at, {"FILE-LIMIT", "FILE-LIMITS", "TRACK-AREA", "ACTUAL", "PADDING"})) {
    end = select_clause_end(text, at + 1);
  } else {
    return end;
  }
  text.replace({at, end}, "");
  return end;
}

void translate_select(Translator& translator, At at) {
  const EditedText& text = translator.text;
  at = text.skip(at + 1, {"OPTIONAL"});
  SourceFile file{.description = {.name = text[at].text}, .line = text[at].line};
  for (++at; !text.is(at, ".");) at = translate_select_clause(translator, at, file);
  translator.files.push_back(std::move(file));
}

// Of this paragraph only SAME RECORD AREA changes what a program does.
void translate_io_control(EditedText& text, Range paragraph) {
  const auto starts_clause = [&](At at) {
    return text.is_any(at, {"SAME", "RERUN", "APPLY", "MULTIPLE"});
  };
  std::string kept;
  for (At at = paragraph.first, end = 0; at < paragraph.end; at = end) {
    for (end = at + 1; end < paragraph.end && !starts_clause(end) && !text.is(end, ".");) ++end;
    if (text.is(at, "SAME") && text.is(at + 1, "RECORD")) kept += text.spelling({at, end}) + ' ';
  }
  text.replace(paragraph, kept.empty() ? "" : "I-O-CONTROL. " + kept + '.');
}

void translate_special_names(Translator& translator, Range names) {
  EditedText& text = translator.text;
  for (At at = names.first; at < names.end; ++at) {
    if (text.is_any(at, {"CONSOLE", "PRINTER", "CSP", "S01", "S02", "S03", "S04", "S05"})) {
      const At mnemonic = text.skip(at + 1, {"IS"});
      translator.mnemonics[text[mnemonic].text] = text[at].text;
    }
    if (!text.is_any(at, {"NATIVE", "EBCDIC", "STANDARD-1", "STANDARD-2"})) continue;
    if (text.is(at, "NATIVE")) text.replace({at, at + 1}, "EBCDIC");
    const At name = at - (text.is(at - 1, "IS") ? 2 : 1);
    if (!text.is(name - 1, "ALPHABET")) text.insert_before(name, "ALPHABET");
  }
}

// Gives the program EBCDIC's order, unless it names another.
void translate_configuration(Translator& translator, Range section) {
  EditedText& text = translator.text;
  const At names = text.find(section, {"SPECIAL-NAMES"});
  At names_end = names;
  while (names_end < section.end && !text.is_any(names_end, {"SOURCE-COMPUTER", "OBJECT-COMPUTER"}))
    ++names_end;
  const At sequence = text.find(section, {"SEQUENCE"});
  const std::string header = fmt::format(
      "CONFIGURATION SECTION. OBJECT-COMPUTER. VSE PROGRAM COLLATING SEQUENCE {}. "
      "SPECIAL-NAMES. PRINTER IS VSE--HINT SYSERR IS VSE--CONSOLE ALPHABET VSE--EBCDIC IS EBCDIC",
      sequence < section.end ? text[text.skip(sequence + 1, {"IS"})].text : "VSE--EBCDIC");
  const Range clauses{std::min(names + 2, names_end), names_end};
  text.replace({section.first, clauses.first}, "");
  text.replace({names_end, section.end}, "");
  text.insert_before(section.first, clauses.empty() ? header + '.' : header);
  translate_special_names(translator, clauses);
  translate_character_lists(translator, clauses);
}

}  // namespace

void translate_environment(Translator& translator, Range division, bool is_outermost) {
  EditedText& text = translator.text;
  const At control = text.find(division, {"FILE-CONTROL"});
  const At input_output = std::min(text.find(division, {"INPUT-OUTPUT", "SECTION"}), control);
  if (is_outermost && division.empty()) text.insert_before(division.first, "ENVIRONMENT DIVISION.");
  if (is_outermost)
    translate_configuration(translator, {std::min(division.first + 3, input_output), input_output});
  const At io_control = text.find(division, {"I-O-CONTROL"});
  for (At at = input_output; at < io_control; ++at) {
    if (text.is(at, "SELECT")) translate_select(translator, at);
  }
  translate_io_control(text, {io_control, division.end});
}

}  // namespace vse::cobol
