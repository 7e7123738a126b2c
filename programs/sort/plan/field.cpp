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

DecimalForm decimal_form(Format format) {
  switch (format) {
    case packed: return DecimalForm::packed;
    case leading_overpunch: return DecimalForm::zoned_leading;
    case leading_sign: return DecimalForm::zoned_leading_separate;
    case trailing_sign: return DecimalForm::zoned_trailing_separate;
    default: return DecimalForm::zoned;
  }
}

// IBM's sorts take B, D and the odd digits for minus.
bool is_negative(DecimalForm form, Bytes value) {
  const unsigned sign = decimal_sign(form, value);
  return sign % 2 == 1 && sign != unsigned_sign;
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
  const DecimalForm form = decimal_form(format);
  const auto magnitude = load_decimal_magnitude(form, value);
  if (!magnitude)
    return fail(Fault::bad_request, "the field {} holds X'{}', which is no number", text(),
                to_hex(value));
  return is_negative(form, value) ? -*magnitude : *magnitude;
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
  return store_decimal(decimal_form(format), value, plus, bytes);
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
  const DecimalForm form = decimal_form(format);
  std::uint8_t any_digit = 0;
  for (std::size_t at = 0; at < length; ++at)
    any_digit |= into[at + 1] = value[at] & digit_mask(form, at, length);
  into[0] = 0xFF;
  if (any_digit == 0 || !is_negative(form, value)) return;
  for (std::uint8_t& byte : into.first(length + 1)) byte ^= 0xFF;
}

}  // namespace vse::sort
