#pragma once

#include <vector>

#include "base/code_page.h"
#include "programs/sort/plan/field.h"

namespace vse::sort {

// FIELDS= of INREC and OUTREC.
struct Reformat {
  struct Move {
    Field from;
    std::uint32_t to = 0;
    bool as_hex = false;
  };
  // The new record, with its constants in place.
  ByteVector pattern;
  std::vector<Move> moves;
  // From here on, the rest of a variable record follows.
  std::optional<std::uint32_t> rest_from;

  // `record` must hold every field. The caller sets a variable record's descriptor word.
  void apply(Bytes record, const CodePage& code_page, ByteVector& into) const;
  // The field that ends last.
  Field last_field() const;
  std::uint32_t longest_from(std::uint32_t longest_input) const;
};

}  // namespace vse::sort
