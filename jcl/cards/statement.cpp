#include "jcl/cards/statement.h"

#include "base/text.h"
#include "jcl/cards/card.h"

namespace vse::jcl {
namespace {

constexpr std::size_t last_text_column = 71;
constexpr std::size_t continuation_column = 16;
constexpr std::size_t continuations_max = 50;

// Leaves `text` at the operands.
Statement take_name(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  const bool slashes = text.starts_with("//");
  text.remove_prefix(slashes ? 2 : text.starts_with("* $$") ? 4 : 0);
  const std::string_view name = take_word(text);
  return {.slashes = slashes, .name = upper(name), .is_in_lower_case = name != upper(name)};
}

void add_in_upper_case(std::string_view text, bool& in_quotes, std::string& to) {
  for (const char character : text) {
    if (character == '\'') in_quotes = !in_quotes;
    to += in_quotes ? character : upper({&character, 1})[0];
  }
}

class OperandScanner {
 public:
  explicit OperandScanner(OperandStyle style) : style_(style) {}

  // True if the operands run to the very end of `text`.
  bool scan(std::string_view text) {
    if (style_ == OperandStyle::list) return add_operands(text, quoted_, operands_);
    add_in_upper_case(text, quoted_, operands_);
    return true;
  }
  bool quoted() const { return quoted_; }
  bool ends_in_comma() const { return !quoted_ && operands_.ends_with(','); }
  bool condition_is_whole() const {
    return std::ranges::any_of(std::array{" THEN ", " GOTO ", " CONT"}, [&](const char* last) {
      return operands_.find(last) != std::string::npos;
    });
  }

  Result<std::string> finish() const {
    if (quoted_ && style_ == OperandStyle::list) {
      return fail(Fault::bad_request, "a quote is not closed");
    }
    return std::string(trim(operands_));
  }

 private:
  OperandStyle style_;
  std::string operands_;
  bool quoted_ = false;
};

std::string padded_to_last_column(std::string_view card) {
  std::string text(columns_of(card, 1, last_text_column));
  return text.append(last_text_column - column_count(text), ' ');
}

Result<std::string> read_continuation(const NextCard& next) {
  const auto card = TRY(next());
  if (!card || !card->starts_with(' ') || kind_of(*card) == CardKind::blank) {
    return fail(Fault::bad_request,
                "column 72 says that the statement goes on, but no card with text from column 16 "
                "follows");
  }
  return *card;
}

}  // namespace

std::string statement_name(std::string_view text) {
  text = columns_of(text, 1, last_text_column);
  return take_name(text).name;
}

std::string label_on(std::string_view text) {
  text = trim(text).substr(2);
  return upper(take_word(text));
}

std::string upper_outside_quotes(std::string_view text) {
  std::string result;
  bool in_quotes = false;
  add_in_upper_case(text, in_quotes, result);
  return result;
}

bool add_operands(std::string_view text, bool& in_quotes, std::string& operands) {
  for (const char& character : text) {
    if (character == ' ' && !in_quotes) return false;
    add_in_upper_case({&character, 1}, in_quotes, operands);
  }
  return true;
}

Result<Statement> read_statement(std::string_view text, OperandStyle style, const NextCard& next) {
  std::string card(text);
  std::string padded = padded_to_last_column(card);
  std::string_view rest = padded;
  Statement statement = take_name(rest);
  if (style == OperandStyle::text) {
    statement.operands = trim(rest);
    return statement;
  }
  OperandScanner scanner(style);
  for (std::size_t count = 0; count < continuations_max; ++count) {
    const bool fills_card = scanner.scan(rest) && !rest.empty();
    const bool marked = !trim(columns_of(card, last_text_column + 1, 1)).empty();
    const bool goes_on = style == OperandStyle::words ? !scanner.condition_is_whole()
                                                      : fills_card || scanner.ends_in_comma();
    if (!marked || !goes_on) {
      statement.operands = TRY(scanner.finish());
      return statement;
    }
    card = TRY(read_continuation(next));
    padded = padded_to_last_column(card);
    const std::size_t start = padded.find_first_not_of(' ');
    // Inside quotes, the text continues in column 16. Otherwise leading blanks are skipped.
    rest = std::string_view(padded).substr(
        std::min(start, scanner.quoted() ? continuation_column - 1 : padded.size()));
  }
  return fail(Fault::bad_request, "a statement may have {} cards at most", continuations_max);
}

Result<Statement> parse_statement(std::string_view text, OperandStyle style) {
  Statement statement = take_name(text);
  OperandScanner scanner(style);
  scanner.scan(text);
  statement.operands = style == OperandStyle::text ? std::string(text) : TRY(scanner.finish());
  return statement;
}

}  // namespace vse::jcl
