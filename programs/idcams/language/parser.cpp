#include "programs/idcams/language/parser.h"

#include <fmt/format.h>

#include "base/text.h"
#include "programs/idcams/language/grammar.h"

namespace vse::idcams {
namespace {

using Kind = Token::Kind;
constexpr std::size_t values_max = 255;

std::optional<std::string> without_quotes(std::string_view word) {
  if (word.find('\'') == std::string_view::npos) return std::string(word);
  if (word.size() < 2 || word.front() != '\'' || word.back() != '\'') return std::nullopt;
  std::string text;
  for (std::size_t at = 1; at + 1 < word.size(); ++at) {
    if (word[at] == '\'' && (word[++at] != '\'' || at + 1 == word.size())) return std::nullopt;
    text += word[at];
  }
  return text;
}

bool has_prefix(std::string_view word, char letter) {
  return word.size() > 1 && upper(word.substr(0, 1))[0] == letter && word[1] == '\'';
}

std::optional<Value> text_value(std::string_view word, bool keeps_case) {
  const bool is_hex = has_prefix(word, 'X');
  const auto text = without_quotes(word.substr(is_hex ? 1 : 0));
  if (!text || text->empty()) return std::nullopt;
  const bool quoted = word.front() == '\'';
  if (!is_hex) return Value{.text = keeps_case || quoted ? *text : upper(*text), .quoted = quoted};
  // An odd number of digits is padded with a zero on the left.
  const auto bytes = from_hex(text->size() % 2 == 0 ? *text : '0' + *text);
  if (!bytes) return std::nullopt;
  return Value{CodePage::cp037().decode(*bytes), {}, bytes};
}

std::optional<Value> name_value(std::string_view word) {
  const std::size_t slash = word.find('/', word.front() == '\'' ? word.find('\'', 1) : 0);
  auto name = text_value(word.substr(0, slash), false);
  if (!name || slash == std::string_view::npos) return name;
  const auto password = text_value(word.substr(slash + 1), false);
  if (!password) return std::nullopt;
  name->password = password->text;
  return name;
}

std::string suggestion(const Grammar& grammar, const std::string& word) {
  std::vector<std::string_view> known;
  for (const Keyword& keyword : grammar) known.push_back(keyword.name);
  for (const Keyword& keyword : grammar) {
    for (const std::string_view other : abbreviations_of(keyword.name)) known.push_back(other);
  }
  const auto nearest = nearest_word(word, known);
  return nearest ? fmt::format("did you mean {}?", *nearest) : std::string();
}

// Each parsing function returns false after it has recorded an error.
class Parser {
 public:
  explicit Parser(std::span<const Token> tokens) : tokens_(tokens) {}

  std::variant<Parameter, SyntaxError> run() {
    Parameter command;
    if (check_parentheses() && parse_verb(command)) return command;
    return std::move(error_);
  }

 private:
  bool next_is(Kind kind) const { return at_ < tokens_.size() && tokens_[at_].kind == kind; }
  bool skip(Kind kind) {
    if (!next_is(kind)) return false;
    ++at_;
    return true;
  }
  bool wrong(const Message& message, const Token& token, std::string hint = {}) {
    error_ = {&message, token, std::move(hint)};
    return false;
  }

  bool check_parentheses() {
    std::vector<const Token*> open;
    for (const Token& token : tokens_) {
      if (token.kind == Kind::open) open.push_back(&token);
      if (token.kind != Kind::close) continue;
      if (open.empty())
        return wrong(message::stray_delimiter, token, "no parenthesis is open here");
      open.pop_back();
    }
    return open.empty() || wrong(message::list_unclosed, *open.back(),
                                 "this parenthesis is not closed; a card that the command goes on "
                                 "from ends with a hyphen");
  }

  bool parse_verb(Parameter& command) {
    const Token& word = tokens_[at_++];
    const Keyword* verb = find_keyword(verbs(), upper(word.text));
    if (verb == nullptr) {
      const std::string hint = suggestion(verbs(), upper(word.text));
      return wrong(
          message::unknown_verb, word,
          word.text.starts_with('/') ? "if this is job control, the /* before it is missing"
          : hint.empty() ? "if the command before goes on here, end its last card with a hyphen"
                         : hint);
    }
    if (verb->effect == Effect::refused)
      return wrong(message::refused, word, std::string(verb->remark));
    command.keyword = verb->name;
    if (verb->takes != Takes::keywords) {
      if (at_ == tokens_.size())
        return wrong(message::required_missing, word, "the name of an entry comes first");
      const std::size_t most = verb->takes == Takes::names ? values_max : 1;
      if (!(skip(Kind::open) ? parse_values(*verb, word, 1, most, command) && skip(Kind::close)
                             : parse_value(*verb, command)))
        return false;
    }
    return parse_keywords(verb->inner, word, command);
  }

  // Up to the closing parenthesis.
  bool parse_keywords(const Grammar& grammar, const Token& owner, Parameter& into) {
    std::vector<const Keyword*> given;
    while (at_ < tokens_.size() && !next_is(Kind::close)) {
      const Token& word = tokens_[at_++];
      if (word.kind == Kind::open)
        return wrong(message::stray_delimiter, word, "a keyword belongs before it");
      const Keyword* keyword = find_keyword(grammar, upper(word.text));
      if (keyword == nullptr)
        return wrong(message::improper_keyword, word, why_improper(grammar, word));
      if (keyword->effect == Effect::refused)
        return wrong(message::refused, word, std::string(keyword->remark));
      for (const Keyword* earlier : given) {
        if (earlier == keyword) return wrong(message::repeated_keyword, word);
        if (!keyword->choice.empty() && earlier->choice == keyword->choice)
          return wrong(message::inconsistent, word, fmt::format("it excludes {}", earlier->name));
      }
      given.push_back(keyword);
      if (!parse_list(*keyword, word, into.inner.emplace_back(Parameter{keyword->name})))
        return false;
    }
    return check_required(grammar, given, owner);
  }

  static std::string why_improper(const Grammar& grammar, const Token& word) {
    if (word.text == "-") return "a continuation hyphen must be the last thing on its card";
    for (const Keyword& keyword : grammar) {
      if (find_keyword(keyword.inner, upper(word.text)) != nullptr)
        return fmt::format("it belongs inside parentheses, such as those of {}", keyword.name);
    }
    return suggestion(grammar, upper(word.text));
  }

  bool check_required(const Grammar& grammar, const std::vector<const Keyword*>& given,
                      const Token& owner) {
    for (const Keyword& keyword : grammar) {
      if (!keyword.choice.starts_with('!') ||
          std::ranges::count(given, keyword.choice, &Keyword::choice) != 0)
        continue;
      std::vector<std::string_view> choices;
      for (const Keyword& other : grammar) {
        if (other.choice == keyword.choice) choices.push_back(other.name);
      }
      return wrong(message::required_missing, owner,
                   fmt::format("give {}", fmt::join(choices, " or ")));
    }
    return true;
  }

  bool parse_list(const Keyword& keyword, const Token& word, Parameter& into) {
    if (keyword.takes == Takes::nothing)
      return !next_is(Kind::open) || wrong(message::list_unexpected, word);
    if (!skip(Kind::open)) return wrong(message::list_missing, word);
    return parse_contents(keyword, word, into) &&
           (skip(Kind::close) || wrong(message::stray_delimiter, tokens_[at_]));
  }

  bool parse_contents(const Keyword& keyword, const Token& word, Parameter& into) {
    switch (keyword.takes) {
      case Takes::numbers: return parse_values(keyword, word, 1, 2, into);
      case Takes::pair: return parse_values(keyword, word, 2, 2, into);
      case Takes::counts:
      case Takes::names: return parse_values(keyword, word, 1, values_max, into);
      case Takes::keywords: return parse_keywords(keyword.inner, word, into);
      case Takes::name_and_keywords:
        return parse_value(keyword, into) && parse_keywords(keyword.inner, word, into);
      case Takes::ranges:
      case Takes::groups:
      case Takes::keyword_groups: return parse_groups(keyword, word, into);
      case Takes::anything: return parse_anything(into);
      default: return parse_values(keyword, word, 1, 1, into);
    }
  }

  bool parse_anything(Parameter& into) {
    for (std::size_t depth = 0; depth > 0 || !next_is(Kind::close); ++at_) {
      if (next_is(Kind::open)) ++depth;
      if (next_is(Kind::close)) --depth;
      const std::string& text = tokens_[at_].text;
      into.values.push_back({.text = text, .number = number_in(text).value_or(0) % 256});
    }
    return true;
  }

  // A single group needs no parentheses of its own.
  bool parse_groups(const Keyword& keyword, const Token& word, Parameter& into) {
    const auto parse_group = [&] {
      Parameter& group = into.inner.emplace_back();
      if (keyword.takes == Takes::ranges) return parse_values(keyword, word, 2, 2, group);
      return (keyword.takes == Takes::keyword_groups || parse_value(keyword, group)) &&
             parse_keywords(keyword.inner, word, group);
    };
    if (!next_is(Kind::open)) return parse_group();
    while (skip(Kind::open)) {
      if (!parse_group()) return false;
      skip(Kind::close);
    }
    return true;
  }

  bool parse_values(const Keyword& keyword, const Token& word, std::size_t least, std::size_t most,
                    Parameter& into) {
    while (!next_is(Kind::close)) {
      if (into.values.size() == most && next_is(Kind::word))
        return wrong(message::too_many_values, word, fmt::format("it takes at most {}", most));
      if (!parse_value(keyword, into)) return false;
    }
    return into.values.size() >= least ||
           wrong(message::too_few_values, word, fmt::format("it takes at least {}", least));
  }

  bool parse_value(const Keyword& keyword, Parameter& into) {
    const Token& token = tokens_[at_++];
    if (token.kind != Kind::word)
      return wrong(message::stray_delimiter, token, "a value belongs here");
    const Takes takes = keyword.takes;
    if (takes == Takes::number || takes == Takes::numbers || takes == Takes::pair ||
        takes == Takes::counts) {
      const auto number = number_in(token.text);
      if (!number)
        return wrong(message::bad_number, token, fmt::format("{} takes a number", keyword.name));
      if (*number > UINT32_MAX && !keyword.name.ends_with("ADDRESS"))
        return wrong(message::bad_item, token, "the largest number is 4294967295");
      into.values.push_back({.text = token.text, .number = *number});
      return true;
    }
    const bool is_key = takes == Takes::key || takes == Takes::ranges;
    auto value =
        is_key || takes == Takes::text ? text_value(token.text, is_key) : name_value(token.text);
    if (!value) {
      wrong(message::bad_item, token,
            "write plain text, 'text in quotes' with each quote doubled, or X'hex digits'");
      if (keyword.name.ends_with("PW")) error_.subject = keyword.name;
      return false;
    }
    into.values.push_back(*std::move(value));
    return true;
  }

  std::span<const Token> tokens_;
  std::size_t at_ = 0;
  SyntaxError error_{};
};

}  // namespace

std::optional<std::uint64_t> number_in(std::string_view word) {
  const int base = has_prefix(word, 'X') ? 16 : has_prefix(word, 'B') ? 2 : 10;
  return parse_number(base == 10 ? std::string(word) : without_quotes(word.substr(1)).value_or(""),
                      base);
}

std::variant<Parameter, SyntaxError> parse_command(std::span<const Token> tokens) {
  return Parser(tokens).run();
}

}  // namespace vse::idcams
