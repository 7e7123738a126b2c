#include <span>

#include "base/text.h"
#include "programs/cobol/source/source.h"

namespace vse::cobol {
namespace {

constexpr std::size_t copy_depth_max = 20;
constexpr std::size_t copies_max = 10'000;
constexpr std::size_t source_lines_max = 1'000'000;
constexpr std::size_t source_tokens_max = 10'000'000;

using TokenSpan = std::span<const Token>;

struct Replacement {
  Tokens from;
  Tokens to;
};
using Replacements = std::vector<Replacement>;

bool take(TokenSpan& rest, std::string_view word) {
  if (rest.empty() || !rest.front().is(word)) return false;
  rest = rest.subspan(1);
  return true;
}

// Pseudo-text, a literal, a word or an identifier.
std::optional<Tokens> take_operand(TokenSpan& rest) {
  if (rest.empty() || rest.front().is(".")) return std::nullopt;
  const bool is_pseudo_text = take(rest, "==");
  std::size_t end = is_pseudo_text ? 0 : 1;
  const auto goes_to = [&](std::string_view last) {
    while (end < rest.size() && !rest[end].is(last)) ++end;
    return end < rest.size();
  };
  if (is_pseudo_text && !goes_to("==")) return std::nullopt;
  while (!is_pseudo_text && end + 1 < rest.size() && (rest[end].is("OF") || rest[end].is("IN")))
    end += 2;
  if (!is_pseudo_text && end < rest.size() && rest[end].is("(") && goes_to(")")) ++end;
  Tokens operand(rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(end));
  rest = rest.subspan(end + (is_pseudo_text ? 1 : 0));
  return operand;
}

// Up to and with the period.
std::optional<Replacements> take_replacements(TokenSpan& rest) {
  Replacements replacements;
  while (!take(rest, ".")) {
    auto from = take_operand(rest);
    auto to = from && take(rest, "BY") ? take_operand(rest) : std::nullopt;
    if (!to || from->empty()) return std::nullopt;
    replacements.push_back({std::move(*from), std::move(*to)});
  }
  return replacements;
}

// Words that come to touch, as in :PREFIX:-NAME, are one word.
void add_token(Tokens& tokens, const Token& token) {
  if (!token.is_spaced && token.is_word() && !tokens.empty() && tokens.back().is_word()) {
    tokens.back().text += token.text;
  } else {
    tokens.push_back(token);
  }
}

// Moves one token, or what replaces several, from `rest` to `tokens`.
void take_replaced(TokenSpan& rest, const Replacements& replacements, Tokens& tokens) {
  const auto same = [](const Token& left, const Token& right) {
    return left.kind == right.kind && left.text == right.text;
  };
  for (const auto& [from, to] : replacements) {
    if (from.size() > rest.size() || !std::equal(from.begin(), from.end(), rest.begin(), same))
      continue;
    for (const Token& model : to) {
      Token token = model;
      token.line = rest.front().line;
      if (&model == to.data()) token.is_spaced = rest.front().is_spaced;
      add_token(tokens, token);
    }
    rest = rest.subspan(from.size());
    return;
  }
  add_token(tokens, rest.front());
  rest = rest.subspan(1);
}

class Copier {
 public:
  Copier(const SourceRules& rules, Diagnostics& diagnostics)
      : rules_(rules), diagnostics_(diagnostics) {}

  Source run(const Lines& lines) {
    const Tokens copied = expand(lines);
    Replacements replacements;
    for (TokenSpan rest = copied; !rest.empty() && !must_stop(source_.tokens);) {
      const std::uint32_t line = rest.front().line;
      if (!take(rest, "REPLACE")) {
        take_replaced(rest, replacements, source_.tokens);
        continue;
      }
      take(rest, "OFF");
      const auto given = take_replacements(rest);
      if (!given)
        diagnostics_.add(Severity::severe, line,
                         "REPLACE takes ==text== BY ==text==, and a period");
      replacements = given.value_or(Replacements{});
    }
    return std::move(source_);
  }

 private:
  bool must_stop(const Tokens& tokens) {
    if (has_overflowed_ || rules_.is_cancelled()) return true;
    if (source_.lines.size() <= source_lines_max && tokens.size() <= source_tokens_max)
      return false;
    has_overflowed_ = true;
    diagnostics_.add(Severity::severe, 0, "with its copybooks, the source is longer than {} lines",
                     source_lines_max);
    return true;
  }

  // Adds the lines to the listing, and gives their tokens with its line numbers.
  Tokens expand(const Lines& lines) {
    Diagnostics own;
    const Tokens scanned = scan(lines, rules_, own);
    std::vector<std::uint32_t> numbers{0};
    const auto listed = [&](std::size_t line) {
      while (numbers.size() <= line) {
        source_.lines.push_back({lines[numbers.size() - 1], !open_copybooks_.empty()});
        numbers.push_back(narrow<std::uint32_t>(source_.lines.size()));
      }
      return numbers[line];
    };
    Tokens tokens;
    for (TokenSpan rest = scanned; !rest.empty() && !must_stop(tokens);) {
      const std::uint32_t line = listed(rest.front().line);
      if (!take(rest, "COPY")) {
        tokens.push_back(rest.front());
        tokens.back().line = line;
        rest = rest.subspan(1);
        continue;
      }
      const auto statement = take_copy_statement(rest);
      listed((rest.data() - 1)->line);
      if (statement) {
        copy(statement->first, statement->second, line, tokens);
      } else {
        diagnostics_.add(Severity::severe, line,
                         "COPY takes a member's name, perhaps REPLACING a BY b, and a period");
      }
    }
    listed(lines.size());
    for (Diagnostic& diagnostic : own.all) {
      diagnostic.line = numbers[diagnostic.line];
      diagnostics_.all.push_back(diagnostic);
    }
    return tokens;
  }

  static std::optional<std::pair<std::string, Replacements>> take_copy_statement(TokenSpan& rest) {
    if (rest.empty()) return std::nullopt;
    const std::string name = upper(rest.front().text);
    rest = rest.subspan(1);
    // On VSE a library's name is only a comment.
    if ((take(rest, "OF") || take(rest, "IN")) && !rest.empty()) rest = rest.subspan(1);
    take(rest, "SUPPRESS");
    if (take(rest, ".")) return std::pair{name, Replacements{}};
    const auto replacements = take(rest, "REPLACING") ? take_replacements(rest) : std::nullopt;
    if (!replacements) return std::nullopt;
    return std::pair{name, *replacements};
  }

  void copy(const std::string& name, const Replacements& replacements, std::uint32_t line,
            Tokens& tokens) {
    if (std::ranges::count(open_copybooks_, name) != 0 ||
        open_copybooks_.size() == copy_depth_max) {
      return diagnostics_.add(Severity::severe, line, "{} copies itself, or lies more than {} deep",
                              printable(name), copy_depth_max);
    }
    nested_copies_ = open_copybooks_.empty() ? 0 : nested_copies_ + 1;
    if (nested_copies_ > copies_max) {
      has_overflowed_ = true;
      return diagnostics_.add(Severity::severe, line, "{} brings in more than {} copybooks",
                              printable(open_copybooks_.front()), copies_max);
    }
    const auto lines = rules_.find_copybook(name);
    if (!lines) return diagnostics_.add(Severity::severe, line, "{}", lines.error().detail);
    open_copybooks_.push_back(name);
    const Tokens copied = expand(*lines);
    open_copybooks_.pop_back();
    TokenSpan rest = copied;
    // In the old form, 01 NAME COPY BOOK, the name takes the place of the book's.
    const auto is_top_level = [](const Token& token) {
      return token.is("01") || token.is("1") || token.is("77");
    };
    if (tokens.size() >= 2 && is_top_level(tokens.end()[-2]) && tokens.back().is_word() &&
        rest.size() >= 2 && is_top_level(rest.front())) {
      rest = rest.subspan(2);
    }
    while (!rest.empty() && !must_stop(tokens)) take_replaced(rest, replacements, tokens);
  }

  const SourceRules& rules_;
  Diagnostics& diagnostics_;
  Source source_;
  std::vector<std::string> open_copybooks_;
  std::size_t nested_copies_ = 0;
  bool has_overflowed_ = false;
};

}  // namespace

Source read_source(const Lines& lines, const SourceRules& rules, Diagnostics& diagnostics) {
  return Copier(rules, diagnostics).run(lines);
}

}  // namespace vse::cobol
