#include "programs/native/child/cobol_counters.h"

namespace vse::host {
namespace {

constexpr std::array<std::int64_t, 10> powers_of_ten{
    1, 10, 100, 1000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000, 1'000'000'000};

bool is_counter(const cob_field* field) {
  const cob_field_attr& kind = *field->attr;
  return kind.type == COB_TYPE_NUMERIC_BINARY && (kind.flags & COB_FLAG_BINARY_SWAP) != 0 &&
         kind.scale == 0 && (field->size == 4 || field->size == 2);
}

bool is_unsigned_zoned_integer(const cob_field* field) {
  return COB_FIELD_TYPE(field) == COB_TYPE_NUMERIC_DISPLAY && field->attr->scale == 0 &&
         (field->attr->flags & (COB_FLAG_HAVE_SIGN | COB_FLAG_BLANK_ZERO)) == 0;
}

std::int64_t counter_value(const cob_field* counter) {
  const bool is_signed = COB_FIELD_HAVE_SIGN(counter) != 0;
  if (counter->size == 2) {
    const std::uint16_t bits = be16(bytes_in(counter));
    return is_signed ? std::int64_t{static_cast<std::int16_t>(bits)} : bits;
  }
  const std::uint32_t bits = be32(bytes_in(counter));
  return is_signed ? std::int64_t{static_cast<std::int32_t>(bits)} : bits;
}

// The value of a small unsigned zoned integer, such as a literal. Negative for any other field.
std::int64_t small_zoned_value(const cob_field* field) {
  if (!is_unsigned_zoned_integer(field) || field->size >= powers_of_ten.size()) return -1;
  std::int64_t value = 0;
  for (const std::uint8_t digit : bytes_in(field)) {
    if (digit < '0' || digit > '9') return -1;
    value = value * 10 + (digit - '0');
  }
  return value;
}

}  // namespace

bool add_to_counter(cob_field* counter, const cob_field* amount, int sign) {
  if (!is_counter(counter) || counter->attr->digits >= powers_of_ten.size()) return false;
  const bool is_binary = is_counter(amount);
  const std::int64_t step = is_binary ? counter_value(amount) : small_zoned_value(amount);
  if (!is_binary && step < 0) return false;
  const std::int64_t sum = counter_value(counter) + sign * step;
  if (std::abs(sum) >= powers_of_ten[counter->attr->digits] ||
      (sum < 0 && !COB_FIELD_HAVE_SIGN(counter)))
    return false;
  if (counter->size == 2) put_be16(bytes_in(counter), 0, static_cast<std::uint64_t>(sum));
  if (counter->size == 4) put_be32(bytes_in(counter), 0, static_cast<std::uint64_t>(sum));
  return true;
}

bool move_counter(const cob_field* counter, cob_field* to) {
  if (!is_counter(counter) || !is_unsigned_zoned_integer(to)) return false;
  auto rest = static_cast<std::uint32_t>(std::abs(counter_value(counter)));
  const Buffer digits = bytes_in(to);
  std::ranges::fill(digits, '0');
  for (std::size_t at = digits.size(); at-- > 0 && rest != 0; rest /= 10)
    digits[at] = static_cast<std::uint8_t>('0' + rest % 10);
  return true;
}

}  // namespace vse::host
