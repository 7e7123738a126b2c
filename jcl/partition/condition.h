#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/result.h"

namespace vse::jcl {

// The condition of an IF or an ON: one or two tests, joined by AND or OR.
class Condition {
 public:
  // Gives the value of $RC, $MRC or a parameter. $CANCEL and $ABEND have one only when they apply.
  using Lookup = std::function<std::optional<std::string>(std::string_view name)>;

  // Reads the condition at the front of `text`, and leaves what follows it.
  static Result<Condition> parse(std::string_view& text);
  bool holds(const Lookup& lookup) const;
  // The names that the condition tests, such as $RC.
  std::vector<std::string> subjects() const;
  bool operator==(const Condition&) const = default;

 private:
  enum Outcome : unsigned { less = 1, equal = 2, greater = 4 };
  struct Test {
    std::string subject;
    // the comparison outcomes that make it true; none for $CANCEL and $ABEND
    unsigned accepted = 0;
    std::string value;
    bool holds(const Lookup& lookup) const;
    bool operator==(const Test&) const = default;
  };
  static Result<Test> parse_test(std::string_view& text);

  std::vector<Test> tests_;
  bool needs_all_ = false;
};

// Replaces each &NAME by its value. A period ends a name and is dropped; && is one ampersand.
Result<std::string> substitute_parameters(std::string_view text, const Condition::Lookup& lookup);

}  // namespace vse::jcl
