#pragma once

#include "access/record_map/record_map.h"
#include "base/code_page.h"

// Elementary fields as UTF-8 text, and back. `bytes` always has the field's whole length.
namespace vse::maps {

enum class Fidelity {
  exact,    // from_text() gives the same bytes
  inexact,  // a good value, but from_text() spells it otherwise: an unusual sign, minus zero
  invalid,  // no value of the type; the text is a hexadecimal literal
};

struct FieldText {
  std::string text;
  Fidelity fidelity = Fidelity::exact;
};

// Text loses its trailing blanks and keeps its control characters. A number is plain, "-123.40",
// with all its decimals; a float may have an exponent. Bytes are a hexadecimal literal.
FieldText to_text(const Field& field, Bytes bytes, const CodePage& code_page);

// As to_text(), but from_text() always gives the same bytes. "+12" has the other plus sign (F in a
// signed field, C in an unsigned one), "-0" is minus zero, and anything else odd is a literal.
FieldText to_exact_text(const Field& field, Bytes bytes, const CodePage& code_page);

// The inverse of to_text() and to_exact_text(). Nothing is truncated, and only a float is rounded.
// The Error says what is wrong with the value; the caller adds the record and field.
Result<> from_text(const Field& field, std::string_view text, Buffer bytes,
                   const CodePage& code_page);

// A packed, zoned or binary field's digits, if they are valid and not negative.
std::optional<std::uint64_t> to_count(const Field& field, Bytes bytes);

// X'C1C2'. Any field accepts a literal of exactly its length, which is too long to be mistaken for
// the field's text.
std::string hex_literal(Bytes bytes);
std::optional<ByteVector> parse_hex_literal(std::string_view text);

}  // namespace vse::maps
