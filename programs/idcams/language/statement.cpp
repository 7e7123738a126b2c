#include "programs/idcams/language/statement.h"

#include "base/national_characters.h"
#include "base/text.h"

namespace vse::idcams {
namespace {

using Columns = std::u32string;

Columns columns_of(std::string_view text) {
  Columns columns;
  while (!text.empty()) columns.push_back(take_utf8(text).value_or(U'?'));
  return columns;
}

// Manuals print the hyphen as a dash.
bool is_hyphen(char32_t character) {
  return character == U'-' || character == U'–' || character == U'—' || character == U'−';
}

bool is_blank(char32_t character) { return character == U' ' || character == U'\t'; }

bool holds_keys(std::string_view keyword) {
  return keyword.ends_with("KEY") || keyword == "KEYRANGES" || keyword == "KRNG" ||
         keyword == "KYRNG";
}

// Cuts cards into tokens, and masks the passwords among them.
class Lexer {
 public:
  explicit Lexer(const CodePage& code_page) : code_page_(code_page) {}

  // True if the statement continues on the next card.
  bool add_card(Columns card, Margins margins) {
    // Column 1 is outside the margins, but a word that starts there is not cut.
    const bool starts_early = margins.left == 2 && card.size() > 1 && card[0] < 0x80 &&
                              std::isalpha(static_cast<int>(card[0])) != 0 && !is_blank(card[1]);
    const std::size_t first = starts_early ? 0 : margins.left - 1;
    std::size_t end = std::min(card.size(), margins.right);
    statement_.has_text_beyond_margin |= card.find_first_not_of(U' ', end) != Columns::npos;
    while (end > first && is_blank(card[end - 1])) --end;
    cards_.push_back(std::move(card));
    if (end <= first) return in_comment_ || !lists_.empty();
    const Columns& text = cards_.back();
    const bool joins = text[end - 1] == U'+';
    const bool continues = joins || is_hyphen(text[end - 1]);
    scan(first, continues ? end - 1 : end);
    after_plus_ = joins;
    if (!joins && !in_quotes_) end_word();
    return !ended_ && (continues || in_comment_ || std::exchange(hyphen_before_comment_, false));
  }

  Statement finish(std::size_t first_card) && {
    statement_.ends_inside_quotes = in_quotes_;
    end_word();
    for (const Columns& card : cards_) {
      std::string& text = statement_.cards.emplace_back();
      for (const char32_t character : card) append_utf8(text, character);
      text.resize(trim_right(text).size());
    }
    statement_.first_card = first_card;
    return std::move(statement_);
  }

 private:
  void scan(std::size_t at, std::size_t end) {
    const std::u32string_view text = std::u32string_view(cards_.back()).substr(0, end);
    while (after_plus_ && at < end && is_blank(text[at])) ++at;
    for (; at < end && !ended_; ++at) {
      const std::u32string_view rest = text.substr(at);
      if (in_comment_ ? rest.starts_with(U"*/") : !in_quotes_ && rest.starts_with(U"/*")) {
        if (!in_comment_) start_comment();
        in_comment_ = !in_comment_;
        ++at;
      } else if (!in_comment_) {
        take(text[at], at);
      }
    }
  }

  void start_comment() {
    end_word();
    std::vector<Token>& tokens = statement_.tokens;
    if (tokens.empty() || tokens.back().text != "-") return;
    tokens.pop_back();
    hyphen_before_comment_ = true;
  }

  void take(char32_t character, std::size_t column) {
    if (character == U'\'') in_quotes_ = !in_quotes_;
    if (in_quotes_ || std::u32string_view(U" \t,();").find(character) == Columns::npos) {
      add_to_word(character, column);
      return;
    }
    end_word();
    ended_ = character == U';';
    if (character != U'(' && character != U')') return;
    std::vector<Token>& tokens = statement_.tokens;
    if (character == U'(') {
      const bool after_word = !tokens.empty() && tokens.back().kind == Token::Kind::word;
      lists_.push_back(after_word       ? upper(tokens.back().text)
                       : lists_.empty() ? ""
                                        : lists_.back());
    } else if (!lists_.empty()) {
      lists_.pop_back();
    }
    tokens.push_back({character == U'(' ? Token::Kind::open : Token::Kind::close,
                      character == U'(' ? "(" : ")", cards_.size() - 1, column});
  }

  void add_to_word(char32_t character, std::size_t column) {
    const std::string_view keyword = lists_.empty() ? std::string_view() : lists_.back();
    if (!std::exchange(in_word_, true)) {
      statement_.tokens.push_back({Token::Kind::word, {}, cards_.size() - 1, column});
      in_password_ = keyword.ends_with("PW");
    }
    std::string typed;
    append_utf8(typed, !in_quotes_ && is_hyphen(character) ? U'-' : character);
    const bool is_data = in_quotes_ || in_password_ || holds_keys(keyword);
    statement_.tokens.back().text += is_data ? typed : as_name(typed, code_page_);
    if (in_password_) cards_.back()[column] = U'*';
    // A stray // or /. card is shown as it is.
    const std::string& word = statement_.tokens.back().text;
    const bool is_card_mark =
        statement_.tokens.size() == 1 && word.find_first_not_of('/') == std::string::npos;
    if (character == U'/' && !in_quotes_ && !is_card_mark && !holds_keys(keyword))
      in_password_ = true;
  }

  void end_word() { in_word_ = false; }

  const CodePage& code_page_;
  Statement statement_;
  std::vector<Columns> cards_;
  // The keyword before each open parenthesis.
  std::vector<std::string> lists_;
  bool in_word_ = false;
  bool in_quotes_ = false;
  bool in_comment_ = false;
  bool in_password_ = false;
  bool after_plus_ = false;
  bool hyphen_before_comment_ = false;
  bool ended_ = false;
};

}  // namespace

Result<std::optional<Statement>> StatementReader::read() {
  data_ended_ = false;
  Lexer lexer(code_page_);
  const std::size_t first_card = cards_read_ + 1;
  while (!at_end_) {
    const auto card = TRY(input_.read());
    at_end_ = !card;
    if (!card) break;
    ++cards_read_;
    if (!lexer.add_card(columns_of(*card), margins)) break;
  }
  if (cards_read_ < first_card) return std::nullopt;
  return std::move(lexer).finish(first_card);
}

Result<std::optional<std::string>> StatementReader::read_data() {
  if (at_end_ || data_ended_) return std::nullopt;
  auto card = TRY(input_.read());
  ++cards_read_;
  at_end_ = !card && !upper(input_.end_of_data_card().value_or("")).starts_with("/*EOF");
  data_ended_ = !card || upper(*card).starts_with("/*EOF");
  return data_ended_ ? std::nullopt : std::move(card);
}

Result<> StatementReader::skip_data() {
  for (bool more = true; more;) more = TRY(read_data()).has_value();
  return {};
}

Statement statement_of(std::string_view text) {
  Lexer lexer(CodePage::cp037());
  lexer.add_card(columns_of(text), {1, text.size()});
  return std::move(lexer).finish(1);
}

bool has_data_cards(std::span<const Token> command) {
  for (std::size_t at = 2; at < command.size(); ++at) {
    const std::string keyword = upper(command[at - 2].text);
    if (upper(command[at].text) == "SYSIPT" && (keyword == "INFILE" || keyword == "IFILE"))
      return true;
  }
  return false;
}

std::span<const Token> take_until(std::span<const Token>& tokens, std::string_view word) {
  std::size_t count = 0;
  for (int depth = 0; count < tokens.size() && (depth != 0 || upper(tokens[count].text) != word);
       ++count) {
    if (tokens[count].kind != Token::Kind::word)
      depth += tokens[count].kind == Token::Kind::open ? 1 : -1;
  }
  return std::exchange(tokens, tokens.subspan(count)).first(count);
}

std::string SyntaxError::word() const {
  const std::string& whole = subject.empty() ? at.text : subject;
  return whole.substr(0, std::max<std::size_t>(whole.find('/'), 1));
}

void report_syntax_error(Report& report, const Statement& statement, const SyntaxError& error) {
  report.say(*error.message, error.word());
  const std::string place = fmt::format(
      "         card {}, column {}: ", statement.first_card + error.at.card, error.at.column + 1);
  report.line(place + statement.cards.at(error.at.card));
  report.line(std::string(place.size() + error.at.column, ' ') + '$');
  report.explain(error.hint);
  if (statement.has_text_beyond_margin)
    report.explain(
        "text beyond the right margin, which is column 72 unless PARM moves it, is not read");
}

}  // namespace vse::idcams
