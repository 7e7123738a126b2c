#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "programs/cobol/source/source.h"
#include "programs/native/cobol/character_set.h"

namespace vse::cobol {
namespace {

constexpr std::size_t indicator_column = 7;
constexpr std::size_t text_columns = 65;
constexpr std::size_t area_a_columns = 4;

bool is_quote(char character) { return character == '\'' || character == '"'; }

bool ends_in_literal(std::string_view text) {
  char quote = '\0';
  for (const char character : text) {
    if (quote == '\0' ? is_quote(character) : character == quote)
      quote = quote == '\0' ? character : '\0';
  }
  return quote != '\0';
}

std::string first_word_of(std::string_view text) {
  text = trim(text);
  return upper(text.substr(0, text.find_first_of(" .")));
}

// Columns 8 to 72 of a line and of those that continue it.
struct JoinedLine {
  std::string text;
  std::uint32_t line = 0;

  bool uses_area_a() const { return text.find_first_not_of(' ') < area_a_columns; }
};

class Scanner {
 public:
  Scanner(const SourceRules& rules, Diagnostics& diagnostics)
      : rules_(rules), characters_(rules.code_page), diagnostics_(diagnostics) {}

  Tokens run(const Lines& lines) {
    for (const JoinedLine& line : join(lines)) {
      if (!is_commentary(line)) scan_line(line);
    }
    return std::move(tokens_);
  }

 private:
  enum class Comment { none, sentence, paragraph };

  std::string program_text(std::string_view card, std::uint32_t line) {
    const std::string_view columns = jcl::columns_of(card, indicator_column + 1, text_columns);
    auto ebcdic = rules_.code_page.encode(columns);
    if (!ebcdic) {
      diagnostics_.add(Severity::severe, line, "{}", ebcdic.error().detail);
      return {};
    }
    std::string text(text_columns, ' ');
    for (std::size_t column = 0; column < ebcdic->size(); ++column)
      text[column] = static_cast<char>(characters_.from_ebcdic[(*ebcdic)[column]]);
    return text;
  }

  static void continue_line(std::string& text, std::string_view more) {
    more.remove_prefix(more.find_first_not_of(' '));
    // A quotation mark in column 72 may be the first of a pair.
    const bool in_literal =
        ends_in_literal(text) ||
        (is_quote(text.back()) && more.starts_with(std::string(2, text.back())));
    if (in_literal && is_quote(more.front())) {
      more.remove_prefix(1);
    } else if (!in_literal) {
      text.resize(trim_right(text).size());
    }
    text += more;
  }

  std::vector<JoinedLine> join(const Lines& lines) {
    std::vector<JoinedLine> joined;
    bool is_debugging = false;
    for (std::uint32_t line = 1; line <= lines.size(); ++line) {
      const std::string& card = lines[line - 1];
      const std::string indicator = upper(jcl::columns_of(card, indicator_column, 1));
      if (indicator == "*" || indicator == "/" || (indicator == "D" && !is_debugging) ||
          options_on_card(card) || first_word_of(card) == "BKEND") {
        continue;
      }
      if (!jcl::is_one_of(indicator, {"", " ", "-", "D"})) {
        diagnostics_.add(
            Severity::severe, line,
            "column 7 holds '{}'; source is in fixed format, with its text in columns 8 to 72",
            printable(indicator));
        continue;
      }
      std::string text = program_text(card, line);
      if (trim(text).empty()) continue;
      is_debugging |= upper(text).find("DEBUGGING MODE") != std::string::npos;
      if (indicator == "-" && !joined.empty()) {
        continue_line(joined.back().text, text);
      } else {
        joined.push_back({std::move(text), line});
      }
    }
    return joined;
  }

  bool is_commentary(const JoinedLine& line) {
    const std::string word = first_word_of(line.text);
    const std::string_view rest = trim(trim(line.text).substr(word.size()));
    if (jcl::is_one_of(word, {"EJECT", "SKIP1", "SKIP2", "SKIP3"}) && rest.size() <= 1) return true;
    if (word == "TITLE" && !rest.empty() && is_quote(rest.front())) return true;
    if (first_word_of(rest) == "DIVISION") {
      identifies_ = word == "IDENTIFICATION" || word == "ID";
      comment_ = Comment::none;
    }
    if (comment_ == Comment::paragraph && line.uses_area_a() && !identifies_)
      comment_ = Comment::none;
    if (identifies_ && jcl::is_one_of(word, {"PROGRAM-ID", "END"}) && line.uses_area_a())
      comment_ = Comment::none;
    if (identifies_ && jcl::is_one_of(word, {"AUTHOR", "INSTALLATION", "DATE-WRITTEN",
                                             "DATE-COMPILED", "SECURITY", "REMARKS"}))
      comment_ = Comment::paragraph;
    return comment_ == Comment::paragraph;
  }

  void add(Token::Kind kind, std::string text) {
    tokens_.push_back({kind, std::move(text), line_, std::exchange(is_spaced_, false)});
  }

  void scan_literal(std::string_view& rest) {
    const char quote = rest.front();
    std::string text;
    for (rest.remove_prefix(1);; rest.remove_prefix(1)) {
      if (rest.empty()) {
        diagnostics_.add(Severity::severe, line_, "a literal has no closing quotation mark");
        break;
      }
      if (rest.front() == quote) {
        rest.remove_prefix(1);
        if (!rest.starts_with(quote)) break;
      }
      text += rest.front();
    }
    if (!is_spaced_ && tokens_.back().is_word() &&
        jcl::is_one_of(tokens_.back().text, {"X", "Z", "N", "G"})) {
      Token& token = tokens_.back();
      token = {Token::Kind::literal, text, line_, true, token.text.front()};
    } else {
      is_spaced_ = true;
      add(Token::Kind::literal, text);
    }
    is_spaced_ = true;
  }

  static bool is_separator(std::string_view rest) {
    return std::string_view(".,;").find(rest.front()) != std::string_view::npos &&
           (rest.size() == 1 || rest[1] == ' ' || rest.substr(1).starts_with("=="));
  }

  // NOTE makes a comment of its sentence, or of its paragraph if it comes first there.
  void begin_note(const JoinedLine& line) {
    const std::size_t count = tokens_.size();
    const bool is_first = count >= 2 && tokens_[count - 1].is(".") && header_ == count - 2;
    add(Token::Kind::word, "CONTINUE");
    comment_ = is_first ? Comment::paragraph : Comment::sentence;
    if (is_first) tokens_.push_back({Token::Kind::symbol, ".", line.line, false});
  }

  void scan_line(const JoinedLine& line) {
    line_ = line.line;
    is_spaced_ = true;
    if (line.uses_area_a()) header_ = tokens_.size();
    for (std::string_view rest = line.text; !rest.empty() && comment_ != Comment::paragraph;) {
      const char first = rest.front();
      std::size_t length = 1;
      if (first == '.' && is_separator(rest)) {
        comment_ = Comment::none;
        add(Token::Kind::symbol, ".");
      } else if (first == ' ' || is_separator(rest) || comment_ == Comment::sentence) {
        is_spaced_ = true;
      } else if (rest.starts_with("*>")) {
        break;
      } else if (is_quote(first)) {
        scan_literal(rest);
        continue;
      } else if (symbols.find(first) != std::string_view::npos) {
        length = rest.starts_with("==") ? 2 : 1;
        add(Token::Kind::symbol, std::string(rest.substr(0, length)));
      } else {
        while (length < rest.size() && rest[length] != ' ' && !is_quote(rest[length]) &&
               symbols.find(rest[length]) == std::string_view::npos &&
               !is_separator(rest.substr(length))) {
          ++length;
        }
        const std::string word = upper(rest.substr(0, length));
        if (word == "NOTE" && rules_.is_dos_cobol) {
          begin_note(line);
        } else {
          add(Token::Kind::word, word);
        }
      }
      rest.remove_prefix(length);
    }
  }

  static constexpr std::string_view symbols = "():,=<>";

  const SourceRules& rules_;
  native::CharacterSet characters_;
  Diagnostics& diagnostics_;
  Tokens tokens_;
  std::uint32_t line_ = 0;
  bool is_spaced_ = true;
  bool identifies_ = false;  // in an IDENTIFICATION DIVISION
  Comment comment_ = Comment::none;
  std::size_t header_ = 0;  // the last token that was in area A
};

}  // namespace

Severity Diagnostics::worst() const {
  return all.empty() ? Severity::information
                     : std::ranges::max(all, {}, &Diagnostic::severity).severity;
}

std::optional<std::string> options_on_card(std::string_view card) {
  const std::string text = upper(jcl::columns_of(card, 1, indicator_column + text_columns));
  std::string_view rest = text;
  const bool is_numbered = !rest.empty() && rest.front() >= '0' && rest.front() <= '9';
  if (is_numbered) rest.remove_prefix(std::min(rest.size(), indicator_column - 1));
  if (!jcl::is_one_of(jcl::take_word(rest), {"CBL", "PROCESS"})) return std::nullopt;
  return std::string(trim(rest));
}

Tokens scan(const Lines& lines, const SourceRules& rules, Diagnostics& diagnostics) {
  return Scanner(rules, diagnostics).run(lines);
}

}  // namespace vse::cobol
