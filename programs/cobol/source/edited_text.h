#pragma once

#include <map>

#include "programs/cobol/source/source.h"

namespace vse::cobol {

// The place of a token.
using At = std::size_t;

struct Range {
  At first = 0;
  At end = 0;

  bool empty() const { return first >= end; }
};

// A source's tokens, and the changes that make them fit for GnuCOBOL. Places never move, and one
// past the end holds a period.
class EditedText {
 public:
  explicit EditedText(const Tokens& tokens) : tokens_(tokens) {}

  std::size_t size() const { return tokens_.size(); }
  const Token& operator[](At at) const;
  bool is(At at, std::string_view word) const { return (*this)[at].is(word); }
  bool is_any(At at, std::initializer_list<std::string_view> words) const;
  // A literal that is neither hexadecimal nor blank.
  bool is_text(At at) const;
  // Goes past those of the words that are there, in their order.
  At skip(At at, std::initializer_list<std::string_view> words) const;
  // The first place where the words stand in a row, or else the end of `range`.
  At find(Range range, std::initializer_list<std::string_view> words) const;
  At period_after(At at) const { return find({at, size()}, {"."}); }
  // Past a literal, a function, or a name with its qualifiers and subscripts.
  At operand_end(At at) const;
  // As it was written.
  std::string spelling(Range range) const;

  void insert_before(At at, const std::string& text);
  void insert_after(At at, const std::string& text);
  void replace(Range range, const std::string& text);

  // Free format, each token on the line that it has in the listing where that can be.
  std::string render() const;

 private:
  struct Edit {
    std::string before;
    std::optional<std::string> instead;
    std::string after;
  };

  const Tokens& tokens_;
  std::map<At, Edit> edits_;
};

}  // namespace vse::cobol
