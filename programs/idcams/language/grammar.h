#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace vse::idcams {

// What stands in the parentheses after a keyword.
enum class Takes {
  nothing,
  number,
  numbers,  // one or two
  pair,     // two numbers
  counts,   // any number of numbers
  name,     // with an optional /password
  names,
  text,      // any one value, which keeps its case if quoted
  key,       // any one value, which keeps its case
  ranges,    // pairs of keys
  anything,  // not looked at
  keywords,
  name_and_keywords,
  groups,  // one or more of (name keywords)
  // Any number of (keywords) groups.
  keyword_groups,
};

enum class Effect { works, none, refused };

struct Keyword;
using Grammar = std::vector<Keyword>;

struct Keyword {
  std::string_view name;
  Takes takes = Takes::nothing;
  // Keywords with the same `choice` are mutually exclusive. If it starts with !, one of them is
  // required.
  std::string_view choice;
  Effect effect = Effect::works;
  // Why it has no effect, or is refused.
  std::string_view remark;
  Grammar inner;
};

// The commands. Each is a Keyword written without parentheses. It takes `keywords`, or with `name`
// or `names` a positional operand before them.
const Grammar& verbs();

// Null if `word` is no keyword of the grammar, and no abbreviation of one.
const Keyword* find_keyword(const Grammar& grammar, std::string_view word);
std::vector<std::string_view> abbreviations_of(std::string_view keyword);

// The rows of the manual's table of commands and keywords, in Markdown.
std::string keyword_table();

}  // namespace vse::idcams
