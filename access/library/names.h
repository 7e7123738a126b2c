#pragma once

#include <compare>
#include <string>

#include "base/result.h"

namespace vse::access {

constexpr std::size_t library_name_max = 7;
constexpr std::size_t member_name_max = 8;

// LIB.SUBLIB
struct SublibraryName {
  std::string library;
  std::string sublibrary;

  static Result<SublibraryName> parse(std::string_view text);
  std::string text() const { return library + '.' + sublibrary; }
  auto operator<=>(const SublibraryName&) const = default;
};

// NAME.TYPE
struct MemberName {
  std::string name;
  std::string type;

  static Result<MemberName> parse(std::string_view text);
  // Either part may end in *, which matches any remaining characters.
  static Result<MemberName> parse_generic(std::string_view text);
  bool is_generic() const { return name.ends_with('*') || type.ends_with('*'); }
  bool matches(const MemberName& generic) const;
  std::string text() const { return name + '.' + type; }
  auto operator<=>(const MemberName&) const = default;
};

Result<std::string> parse_library_name(std::string_view text);

}  // namespace vse::access
