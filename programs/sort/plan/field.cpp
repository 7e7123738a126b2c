#include "programs/sort/plan/field.h"

#include "base/decimal.h"
#include "base/text.h"

namespace vse::sort {
namespace {

using enum Format;

constexpr auto format_words =
    std::to_array<std::pair<std::string_view, Format>>({{"CH", character},
                                                        {"AQ", alternate},
                                                        {"BI", binary},
                                                        {"FI", fixed_point},
                                                        {"PD", packed},
                                                        {"ZD", zoned},
                                                        {"CTO", zoned},
                                                        {"OT", zoned},
                                                        {"CLO", leading_overpunch},
                                                        {"OL", leading_overpunch},
                                                        {"CSL", leading_sign},
                                                        {"LS", leading_sign},
                                                        {"CST", trailing_sign},
                                                        {"TS", trailing_sign},
                                                        {"SS", substring}});

constexpr std::uint8_t minus_character = 0x60;

// As IBM's sorts have it: B, D, and the odd digits.
bool means_minus(unsigned half_byte) { return half_byte % 2 == 1 && half_byte != unsigned_sign; }

bool is_negative(Format format, Bytes value) {
  switch (format) {
    case packed: return means_minus(value.back() & 0xF);
    case zoned: return means_minus(value.back() >> 4);
    case leading_overpunch: return means_minus(value.front() >> 4);
    case leading_sign: return value.front() == minus_character;
    default: return value.back() == minus_character;
  }
}

// The half-bytes of byte `at` that are digits.
std::uint8_t digit_mask(Format format, std::size_t at, std::size_t length) {
  if (format == packed) return at + 1 == length ? 0xF0 : 0xFF;
  const bool is_sign =
      format == leading_sign ? at == 0 : format == trailing_sign && at + 1 == length;
  return is_sign ? 0 : 0x0F;
}

}  // namespace

std::optional<Format> format_named(std::string_view word) {
  for (const auto& [each, format] : format_words) {
    if (each == word) return format;
  }
  return std::nullopt;
}

bool Field::has_number() const {
  if (format == binary || format == fixed_point) return length <= 8;
  return is_decimal() && length <= (format == packed ? 16U : 31U);
}

std::string Field::text() const {
  const auto* named =
      std::ranges::find(format_words, format, [](const auto& row) { return row.second; });
  return fmt::format("{},{},{}", offset + 1, length, named->first);
}

Result<Number> Field::number_in(Bytes record) const {
  const Bytes value = in(record);
  if (!is_decimal()) {
    const Number bits = load_be(value, 0, length);
    return format == fixed_point && value[0] >= 0x80 ? bits - (Number{1} << 8 * length) : bits;
  }
  Number number = 0;
  for (std::size_t at = 0; at < length; ++at) {
    const std::uint8_t mask = digit_mask(format, at, length);
    for (const int shift : {4, 0}) {
      if ((mask >> shift & 0xF) == 0) continue;
      const int digit = value[at] >> shift & 0xF;
      if (digit > 9)
        return fail(Fault::bad_request, "the field {} holds X'{}', which is no number", text(),
                    to_hex(value));
      number = number * 10 + digit;
    }
  }
  return is_negative(format, value) ? -number : number;
}

bool Field::store(Number value, Buffer record, std::uint8_t plus) const {
  const Buffer bytes = record.subspan(offset, length);
  if (!is_decimal()) {
    const Number span = Number{1} << 8 * length;
    const Number least = format == fixed_point ? -span / 2 : 0;
    if (value < least || value >= least + span) return false;
    store_be(bytes, 0, length, static_cast<std::uint64_t>(value));
    return true;
  }
  std::array<std::uint8_t, 32> room{};
  const unsigned sign = value < 0 ? minus_sign : plus;
  Number rest = value < 0 ? -value : value;
  const auto take_digit = [&] {
    return static_cast<unsigned>(std::exchange(rest, rest / 10) % 10);
  };
  for (std::size_t at = length; at-- > 0;) {
    const bool is_last = at + 1 == length;
    const unsigned low = format == packed && is_last ? sign : take_digit();
    const unsigned high = format == packed ? take_digit() : is_last ? sign : unsigned_sign;
    room.at(at) = narrow<std::uint8_t>(high << 4 | low);
  }
  if (rest == 0) copy_bytes(Bytes(room).first(length), bytes);
  return rest == 0;
}

void Field::collate(Bytes value, const Collation& collation, Buffer into) const {
  if (format == alternate) {
    std::ranges::transform(value, into.begin(), [&](std::uint8_t byte) { return collation[byte]; });
    return;
  }
  if (!is_decimal()) {
    copy_bytes(value, into);
    if (format == fixed_point) into[0] ^= 0x80;
    return;
  }
  std::uint8_t any_digit = 0;
  for (std::size_t at = 0; at < length; ++at)
    any_digit |= into[at + 1] = value[at] & digit_mask(format, at, length);
  into[0] = 0xFF;
  if (any_digit == 0 || !is_negative(format, value)) return;
  for (std::uint8_t& byte : into.first(length + 1)) byte ^= 0xFF;
}

}  // namespace vse::sort
