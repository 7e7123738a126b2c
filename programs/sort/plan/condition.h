#pragma once

#include <vector>

#include "programs/sort/plan/field.h"

namespace vse::sort {

// COND= of INCLUDE and OMIT.
struct Condition {
  enum class Kind { all, any, bytes, numbers, substring };
  // Which outcomes of the comparison make it true.
  enum Relation : unsigned { less = 1, equal = 2, greater = 4 };

  Kind kind = Kind::all;
  std::vector<Condition> parts;
  Field field;
  unsigned relation = 0;
  // It is compared with the other field if there is one, and else with a constant.
  std::optional<Field> other;
  ByteVector bytes;
  Number number = 0;

  // A comparison with a field past the record's end is false.
  Result<bool> holds(Bytes record, const Collation& collation) const;
  // The field that ends last.
  Field last_field() const;
};

}  // namespace vse::sort
