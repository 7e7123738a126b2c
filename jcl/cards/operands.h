#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "base/result.h"

namespace vse::jcl {

// A statement's operands. Values keep their quotes and parentheses.
struct Operands {
  struct Keyword {
    std::string name;
    std::string value;
  };
  std::vector<std::string> positional;
  std::vector<Keyword> keywords;

  static Result<Operands> parse(std::string_view text);

  // The positional operand at `index`; empty if it was omitted.
  std::string_view at(std::size_t index) const;
  std::optional<std::string_view> find(std::string_view keyword) const;
  bool has_word(std::string_view word) const;
  // Fails, naming the operand, on a keyword not in `known` or on too many positional operands.
  Result<> allow(std::size_t positional_max, const std::vector<std::string_view>& known) const;
};

template <class... Args>
Error invalid(fmt::format_string<Args...> format, Args&&... args) {
  return fail(Fault::bad_request, format, std::forward<Args>(args)...);
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);
// "; did you mean X?" if one of `known` is close, and otherwise nothing.
std::string did_you_mean(std::string_view typed, const std::vector<std::string_view>& known);

// The items of (A,B), or the one item of A.
Result<std::vector<std::string>> items_of(std::string_view value);
// Turns 'IT''S' into IT'S. A value without quotes is returned unchanged.
Result<std::string> unquote(std::string_view value);

// In the functions below, `what` names the operand in the error message.
Result<std::uint32_t> number_in(std::string_view value, std::uint32_t lowest, std::uint32_t highest,
                                std::string_view what);
// Text, quoted or not, of at most `length_max` characters.
Result<std::string> text_up_to(std::string_view value, std::size_t length_max,
                               std::string_view what);
// 1 to `length_max` letters, digits, $, # and @.
Result<std::string> name_up_to(std::string_view value, std::size_t length_max,
                               std::string_view what);
bool is_name_character(char character);

}  // namespace vse::jcl
