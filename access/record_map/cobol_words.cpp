#include "access/record_map/cobol_words.h"

#include "base/text.h"

namespace vse::maps {
namespace {

constexpr std::size_t indicator_at = 6;
constexpr std::size_t text_columns = 72;
constexpr std::string_view indicators = " */-D";

// One byte a column, in upper case; what is not ASCII becomes a question mark.
std::vector<std::string> columns_of(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  std::vector<std::string> lines(1);
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or(U'?');
    std::string& line = lines.back();
    if (character == '\n' || (character == '\r' && !text.starts_with('\n'))) {
      lines.emplace_back();
    } else if (character == '\t') {
      line.resize(round_up(line.size() + 1, 8), ' ');
    } else if (is_control(character) || character == 0xA0) {
      line += ' ';
    } else {
      line += character < 0x80 ? static_cast<char>(character) : '?';
    }
  }
  for (std::string& line : lines) line = upper(trim_right(line));
  return lines;
}

void add_words(std::string_view text, std::uint32_t line, std::vector<CobolWord>& words) {
  while (!(text = trim(text)).empty() && !text.starts_with("*>")) {
    std::size_t end = std::min(text.find_first_of(" '\""), text.size());
    if (end < text.size() && text[end] != ' ') {
      if (end > 2) add_words(text.substr(0, end), line, words);
      while (end < text.size() && (text[end] == '\'' || text[end] == '"'))
        end = std::min(text.find(text[end], end + 1), text.size() - 1) + 1;
      words.push_back({"'", line});
    } else {
      std::string_view word = text.substr(0, end);
      const bool ends_entry = word.back() == '.';
      if (ends_entry || word.back() == ',' || word.back() == ';') word.remove_suffix(1);
      if (!word.empty()) words.push_back({std::string(word), line});
      if (ends_entry) words.push_back({".", line});
    }
    text.remove_prefix(end);
  }
}

bool is_listing_directive(std::string_view text) {
  text = trim(text);
  if (text.ends_with('.')) text.remove_suffix(1);
  return text == "EJECT" || text == "SKIP1" || text == "SKIP2" || text == "SKIP3" ||
         text.starts_with("TITLE '") || text.starts_with("TITLE \"");
}

}  // namespace

SourceForm likely_form(std::string_view text) {
  for (const std::string& line : columns_of(text)) {
    if (line.size() > indicator_at && indicators.find(line[indicator_at]) == std::string::npos)
      return SourceForm::free;
    const std::size_t first = line.find_first_not_of(' ');
    if (first >= indicator_at) continue;
    const std::size_t blank = line.find(' ', first);
    if (blank <= first + 2 && parse_number(line.substr(first, blank - first)))
      return SourceForm::free;
  }
  return SourceForm::fixed;
}

Result<std::vector<CobolWord>> cobol_words(std::string_view text, SourceForm form) {
  std::vector<CobolWord> words;
  std::uint32_t number = 0;
  bool was_cut = false;
  for (std::string_view line : columns_of(text)) {
    ++number;
    char indicator = ' ';
    const bool is_long = line.size() > text_columns && form == SourceForm::fixed;
    if (form == SourceForm::fixed) {
      if (line.size() <= indicator_at) continue;
      indicator = line[indicator_at];
      if (indicators.find(indicator) == std::string::npos)
        return fail(Fault::bad_request, "line {}: column 7 has '{}'", number, indicator);
      line = line.substr(0, text_columns).substr(indicator_at + 1);
    }
    line = trim(line);
    if ((indicator != ' ' && indicator != '-') || line.empty() || line.starts_with('*') ||
        is_listing_directive(line)) {
      continue;
    }
    was_cut = is_long;
    const std::size_t first = words.size();
    add_words(line, number, words);
    if (indicator == '-' && first > 0 && first < words.size() && words[first].text != ".") {
      if (words[first].text != "'") words[first - 1].text += words[first].text;
      words.erase(words.begin() + narrow<std::ptrdiff_t>(first));
    }
  }
  if (words.empty() || words.back().text == ".") return words;
  if (was_cut)
    return fail(Fault::bad_request, "line {}: no period comes before column 73", words.back().line);
  words.push_back({".", words.back().line});
  return words;
}

}  // namespace vse::maps
