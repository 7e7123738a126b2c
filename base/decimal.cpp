#include "base/decimal.h"

#include <array>
#include <cassert>
#include <cmath>
#include <utility>

namespace vse {
namespace {

constexpr int exponent_bias = 64;

}  // namespace

bool has_valid_sign_and_zones(DecimalForm form, Bytes field) {
  if (decimal_sign(form, field) < 0xA) return false;
  if (form == DecimalForm::packed) return true;
  const Bytes others =
      field.subspan(sign_offset(form, field.size()) == 0 ? 1 : 0, field.size() - 1);
  return std::ranges::all_of(others, [](std::uint8_t byte) { return byte >= 0xF0; });
}

std::optional<DecimalValue> load_decimal_magnitude(DecimalForm form, Bytes field) {
  DecimalValue value = 0;
  if (!read_decimal_digits(form, field, [&](unsigned digit) { value = value * 10 + digit; }))
    return std::nullopt;
  return value;
}

bool store_decimal(DecimalForm form, DecimalValue value, std::uint8_t plus, Buffer field) {
  std::array<std::uint8_t, 39> room{};
  assert(field.size() <= room.size());
  const Buffer draft = Buffer(room).first(field.size());
  DecimalValue rest = value < 0 ? -value : value;
  write_decimal_digits(form, value < 0 ? minus_sign : plus, draft,
                       [&] { return static_cast<unsigned>(std::exchange(rest, rest / 10) % 10); });
  if (rest == 0) copy_bytes(draft, field);
  return rest == 0;
}

long double load_hex_float(Bytes bytes) {
  const int fraction_bytes = narrow<int>(bytes.size()) - 1;
  const long double size = std::ldexp(static_cast<long double>(load_be(bytes, 1, fraction_bytes)),
                                      4 * ((bytes[0] & 0x7F) - exponent_bias) - 8 * fraction_bytes);
  return bytes[0] >= 0x80 ? -size : size;
}

bool store_hex_float(long double value, Buffer bytes) {
  if (!std::isfinite(value)) return false;
  const int fraction_bits = 8 * (narrow<int>(bytes.size()) - 1);
  int power_of_two = 0;
  std::frexp(value, &power_of_two);
  int power = value == 0 ? -exponent_bias : (power_of_two + 3) >> 2;
  auto fraction = static_cast<std::uint64_t>(
      std::llround(std::ldexp(std::fabs(value), fraction_bits - 4 * power)));
  if (fraction >> fraction_bits != 0) {
    fraction >>= 4;
    ++power;
  }
  if (power < -exponent_bias || power >= exponent_bias) return false;
  bytes[0] = narrow<std::uint8_t>((std::signbit(value) ? 0x80 : 0) | (power + exponent_bias));
  store_be(bytes, 1, bytes.size() - 1, fraction);
  return true;
}

}  // namespace vse
