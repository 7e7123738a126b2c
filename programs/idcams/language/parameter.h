#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"

namespace vse::idcams {

struct Value {
  // Without quotes. For X'..', the decoded bytes.
  std::string text;
  std::string password;
  std::optional<ByteVector> hex;
  std::uint64_t number = 0;
  bool quoted = false;
};

// A command or one of its keywords, checked against the grammar.
struct Parameter {
  // The unabbreviated keyword. Empty for an element of a list of groups.
  std::string_view keyword;
  std::vector<Value> values;
  std::vector<Parameter> inner;

  static const Parameter& absent();
  // Null if it was not given.
  const Parameter* find(std::string_view wanted) const;
  bool has(std::string_view wanted) const { return find(wanted) != nullptr; }
  // Returns an empty Parameter if the keyword was not given.
  const Parameter& operator[](std::string_view wanted) const;

  // The first value; an empty one if there is none.
  const Value& value() const;
  std::vector<std::string> texts() const;
  std::optional<std::uint32_t> number(std::size_t position = 0) const;
  // True for `yes`, false for `no`, and nothing if neither was given.
  std::optional<bool> choice(std::string_view yes, std::string_view no) const;
};

}  // namespace vse::idcams
