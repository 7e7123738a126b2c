#pragma once

#include <optional>

#include "base/bytes.h"

// The number formats of S/390 that the host lacks.
namespace vse {

// The sign half-bytes that programs write. A, B and E are valid too.
constexpr std::uint8_t plus_sign = 0xC;
constexpr std::uint8_t minus_sign = 0xD;
constexpr std::uint8_t unsigned_sign = 0xF;

constexpr bool is_minus_sign(unsigned half_byte) { return half_byte == 0xD || half_byte == 0xB; }

constexpr std::uint8_t ebcdic_plus = 0x4E;
constexpr std::uint8_t ebcdic_minus = 0x60;

// How a decimal field holds its digits and sign. The examples are -123.
enum class DecimalForm {
  packed,                   // 12 3D
  zoned,                    // F1 F2 D3
  zoned_leading,            // D1 F2 F3
  zoned_trailing_separate,  // F1 F2 F3 60
  zoned_leading_separate,   // 60 F1 F2 F3
};

constexpr bool has_separate_sign(DecimalForm form) {
  return form == DecimalForm::zoned_trailing_separate ||
         form == DecimalForm::zoned_leading_separate;
}

// Which of a field's `length` bytes holds the sign. A field is never empty.
constexpr std::size_t sign_offset(DecimalForm form, std::size_t length) {
  return form == DecimalForm::zoned_leading || form == DecimalForm::zoned_leading_separate
             ? 0
             : length - 1;
}

// The half-bytes of byte `at` that are digits.
constexpr std::uint8_t digit_mask(DecimalForm form, std::size_t at, std::size_t length) {
  const bool holds_sign = at == sign_offset(form, length);
  if (form == DecimalForm::packed) return holds_sign ? 0xF0 : 0xFF;
  return holds_sign && has_separate_sign(form) ? 0 : 0x0F;
}

// The sign's half-byte, which is invalid if it is below X'A'. A separate sign gives plus_sign,
// minus_sign, or zero for any other character.
inline std::uint8_t decimal_sign(DecimalForm form, Bytes field) {
  const std::uint8_t byte = field[sign_offset(form, field.size())];
  if (form == DecimalForm::packed) return byte & 0xF;
  if (!has_separate_sign(form)) return byte >> 4;
  return byte == ebcdic_plus ? plus_sign : byte == ebcdic_minus ? minus_sign : 0;
}

// Whether the sign is valid, and each zone that holds no sign is X'F'.
bool has_valid_sign_and_zones(DecimalForm form, Bytes field);

// Calls `take` with each digit, from the left. Returns false at the first digit above 9.
template <class Take>
bool read_decimal_digits(DecimalForm form, Bytes field, Take take) {
  for (std::size_t at = 0; at < field.size(); ++at) {
    const std::uint8_t mask = digit_mask(form, at, field.size());
    const unsigned digits = field[at] & mask;
    if (digits >= 0xA0 || (digits & 0xF) > 9) return false;
    if (mask >= 0xF0) take(digits >> 4);
    if ((mask & 0xF) != 0) take(digits & 0xF);
  }
  return true;
}

// Fills the field, calling `next` for each digit, from the right.
template <class Next>
void write_decimal_digits(DecimalForm form, unsigned sign, Buffer field, Next next) {
  const std::size_t sign_at = sign_offset(form, field.size());
  for (std::size_t at = field.size(); at-- > 0;) {
    if (at == sign_at && has_separate_sign(form)) {
      field[at] = is_minus_sign(sign) ? ebcdic_minus : ebcdic_plus;
      continue;
    }
    const bool is_packed = form == DecimalForm::packed;
    const unsigned low = is_packed && at == sign_at ? sign : next();
    const unsigned high = is_packed ? next() : at == sign_at ? sign : unsigned_sign;
    field[at] = static_cast<std::uint8_t>(high << 4 | low);
  }
}

// Holds any 38 digits. The two functions below take fields of at most 38 digits.
__extension__ using DecimalValue = __int128;
// The value without its sign; nothing if a digit is invalid. Zones are not checked.
std::optional<DecimalValue> load_decimal_magnitude(DecimalForm form, Bytes field);
// `plus` is the sign of a value that is not negative. False, with nothing changed, if the value
// does not fit.
bool store_decimal(DecimalForm form, DecimalValue value, std::uint8_t plus, Buffer field);

// Hexadecimal floating point of 4 or 8 bytes: a sign, a power of 16 plus 64, and a fraction.
long double load_hex_float(Bytes bytes);
// Rounds to the nearest, and normalises. False if the value is out of range.
bool store_hex_float(long double value, Buffer bytes);

}  // namespace vse
