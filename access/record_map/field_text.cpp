#include "access/record_map/field_text.h"

#include <charconv>
#include <cmath>

#include "base/decimal.h"
#include "base/padding.h"
#include "base/text.h"

namespace vse::maps {
namespace {

// A packed, zoned or binary value, without its decimal position.
struct Digits {
  std::array<char, decimal_digits_max + 1> text{};
  std::uint32_t count = 0;  // without leading zeros
  std::uint8_t sign = plus_sign;

  void push(unsigned digit) {
    if (count > 0 || digit > 0) text[count++] = static_cast<char>('0' + digit);
  }
  // Counted from the right, from 0.
  unsigned at(std::uint32_t place) const {
    return place < count ? text[count - 1 - place] - '0' : 0;
  }
  std::string_view view() const { return {text.data(), count}; }
};

std::uint8_t usual_plus(const Field& field) {
  return field.is_signed() ? plus_sign : unsigned_sign;
}

std::uint8_t other_plus(const Field& field) {
  return field.is_signed() ? unsigned_sign : plus_sign;
}

DecimalForm decimal_form(const Field& field) {
  if (field.type == FieldType::packed) return DecimalForm::packed;
  if (field.sign == Sign::leading_separate) return DecimalForm::zoned_leading_separate;
  if (field.has_separate_sign()) return DecimalForm::zoned_trailing_separate;
  return field.sign == Sign::leading ? DecimalForm::zoned_leading : DecimalForm::zoned;
}

void read_binary(const Field& field, Bytes bytes, Digits& digits) {
  std::uint64_t size = load_be(bytes, 0, bytes.size());
  digits.sign = usual_plus(field);
  if (field.is_signed() && bytes[0] >= 0x80) {
    digits.sign = minus_sign;
    size = -(size | ~std::uint64_t{0} << (8 * bytes.size() - 1));
  }
  char* const first = digits.text.data();
  if (size > 0) {
    digits.count =
        narrow<std::uint32_t>(std::to_chars(first, first + digits.text.size(), size).ptr - first);
  }
}

bool read_digits(const Field& field, Bytes bytes, Digits& digits) {
  if (field.type == FieldType::binary) {
    read_binary(field, bytes, digits);
    return true;
  }
  const DecimalForm form = decimal_form(field);
  digits.sign = decimal_sign(form, bytes);
  return has_valid_sign_and_zones(form, bytes) &&
         read_decimal_digits(form, bytes, [&](unsigned digit) { digits.push(digit); }) &&
         digits.count <= field.precision() && (field.is_signed() || !is_minus_sign(digits.sign));
}

std::string spell(std::string_view sign, std::string_view digits, int position) {
  std::string text(sign);
  const auto decimals = static_cast<std::size_t>(std::max(position, 0));
  const std::size_t whole = digits.size() - std::min(digits.size(), decimals);
  if (whole == 0) text += '0';
  text += digits.substr(0, whole);
  if (position < 0 && whole > 0) text.append(-position, '0');
  if (decimals == 0) return text;
  text += '.';
  text.append(decimals - (digits.size() - whole), '0');
  text += digits.substr(whole);
  return text;
}

FieldText number_text(const Field& field, Bytes bytes, bool exactly) {
  Digits digits;
  if (!read_digits(field, bytes, digits)) return {hex_literal(bytes), Fidelity::invalid};
  const auto with = [&](std::string_view sign, Fidelity fidelity) {
    return FieldText{spell(sign, digits.view(), field.decimal_position), fidelity};
  };
  if (digits.sign == usual_plus(field)) return with("", Fidelity::exact);
  if (digits.sign == minus_sign && (exactly || digits.count > 0)) return with("-", Fidelity::exact);
  if (!exactly)
    return with(is_minus_sign(digits.sign) && digits.count > 0 ? "-" : "", Fidelity::inexact);
  if (digits.sign == other_plus(field)) return with("+", Fidelity::exact);
  return {hex_literal(bytes), Fidelity::exact};
}

Error bad_value(std::string_view text, std::string_view why) {
  constexpr std::size_t shown_max = 70;
  return fail(Fault::bad_request, "'{}{}' {}", printable(text.substr(0, shown_max)),
              text.size() > shown_max ? "..." : "", why);
}

// The parts of [+-]digits[.digits][E[+-]digits].
struct Spelling {
  char sign = ' ';
  std::string_view whole;
  std::string_view fraction;
  int exponent = 0;
};

std::optional<Spelling> take_apart(std::string_view text) {
  const auto take = [&](std::string_view any) {
    if (text.empty() || any.find(text[0]) == std::string_view::npos) return ' ';
    return std::exchange(text, text.substr(1))[0];
  };
  const auto take_digits = [&] {
    std::size_t count = 0;
    while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
    return std::exchange(text, text.substr(count)).substr(0, count);
  };
  Spelling parts{take("+-"), take_digits()};
  if (take(".") == '.') parts.fraction = take_digits();
  if (parts.whole.empty() && parts.fraction.empty()) return std::nullopt;
  if (take("eE") != ' ') {
    const int direction = take("+-") == '-' ? -1 : 1;
    const auto size = parse_number(take_digits());
    if (!size || *size > 9999) return std::nullopt;
    parts.exponent = direction * static_cast<int>(*size);
  }
  return text.empty() ? std::optional(parts) : std::nullopt;
}

Error too_large(const Field& field, std::string_view text) {
  if (field.type == FieldType::binary)
    return bad_value(text, fmt::format("does not fit in {} binary byte(s)", field.length));
  return bad_value(
      text, fmt::format("does not fit: the field holds up to {}",
                        spell("", std::string(field.precision(), '9'), field.decimal_position)));
}

Result<Digits> digits_for(const Field& field, const Spelling& parts, std::string_view text) {
  if (parts.exponent > std::ssize(parts.fraction)) {
    return bad_value(text, "has an exponent, as when a spreadsheet has dropped digits");
  }
  Digits digits;
  const std::uint32_t precision = field.precision();
  // How many of the digits to come are stored.
  std::int64_t wanted = std::ssize(parts.whole) + parts.exponent + field.decimal_position;
  for (const std::string_view run : {parts.whole, parts.fraction}) {
    for (const char digit : run) {
      if (wanted-- > 0) {
        digits.push(digit - '0');
        if (digits.count > precision) return too_large(field, text);
      } else if (digit != '0') {
        return bad_value(text, fmt::format("would be rounded: the field counts in steps of {}",
                                           spell("", "1", field.decimal_position)));
      }
    }
  }
  for (; wanted > 0; --wanted) {
    digits.push(0);
    if (digits.count > precision) return too_large(field, text);
  }
  if (parts.sign == '-' && !field.is_signed())
    return bad_value(text, "is negative, and the field has no sign");
  digits.sign = parts.sign == '-'   ? minus_sign
                : parts.sign == '+' ? other_plus(field)
                                    : usual_plus(field);
  return digits;
}

bool write_binary(const Field& field, const Digits& digits, Buffer bytes) {
  const auto size = digits.count == 0 ? 0 : parse_number(digits.view());
  const bool is_negative = digits.sign == minus_sign;
  const std::uint64_t all_ones = ~std::uint64_t{0} >> (64 - 8 * bytes.size());
  const std::uint64_t most = field.is_signed() ? all_ones / 2 + (is_negative ? 1 : 0) : all_ones;
  if (!size || *size > most) return false;
  store_be(bytes, 0, bytes.size(), is_negative ? -*size : *size);
  return true;
}

Result<> write_float(std::string_view text, Buffer bytes) {
  long double value = 0;
  const std::string_view bare = text.substr(text[0] == '+' ? 1 : 0);
  if (std::from_chars(bare.data(), bare.data() + bare.size(), value).ec != std::errc{} ||
      !store_hex_float(value, bytes)) {
    return bad_value(text, "is outside the range of a float, about 5.4E-79 to 7.2E+75");
  }
  return {};
}

// With the fewest digits that give the same value again.
FieldText float_text(Bytes bytes) {
  constexpr int digits_max = 21;
  const long double value = load_hex_float(bytes);
  std::array<std::uint8_t, 8> room{};
  const Buffer again = Buffer(room).first(bytes.size());
  for (int count = bytes.size() == 4 ? 6 : 15; count <= digits_max; ++count) {
    std::string text = fmt::format("{:.{}g}", value, count);
    if (write_float(text, again) && load_hex_float(again) == value)
      return {std::move(text), same_bytes(again, bytes) ? Fidelity::exact : Fidelity::inexact};
  }
  return {hex_literal(bytes), Fidelity::invalid};
}

Result<> write_number(const Field& field, std::string_view text, Buffer bytes) {
  if (text.empty()) return fail(Fault::bad_request, "it is empty, and needs a number");
  const auto parts = take_apart(text);
  if (!parts) return bad_value(text, "is no number");
  if (field.type == FieldType::floating) return write_float(text, bytes);
  const Digits digits = TRY(digits_for(field, *parts, text));
  if (field.type == FieldType::binary)
    return write_binary(field, digits, bytes) ? Result<>{} : too_large(field, text);
  std::uint32_t place = 0;
  write_decimal_digits(decimal_form(field), digits.sign, bytes, [&] { return digits.at(place++); });
  return {};
}

Result<> write_text(std::string_view text, Buffer bytes, const CodePage& code_page) {
  const ByteVector encoded = TRY(code_page.encode(text));
  const Bytes needed = without_padding(encoded);
  if (needed.size() > bytes.size()) {
    return bad_value(text, fmt::format("has {} characters, and the field holds {}", needed.size(),
                                       bytes.size()));
  }
  copy_bytes(needed, bytes);
  std::ranges::fill(bytes.subspan(needed.size()), ebcdic_blank);
  return {};
}

}  // namespace

FieldText to_text(const Field& field, Bytes bytes, const CodePage& code_page) {
  if (field.type == FieldType::text) return {code_page.decode(without_padding(bytes))};
  if (!field.is_numeric()) return {hex_literal(bytes)};
  return field.type == FieldType::floating ? float_text(bytes) : number_text(field, bytes, false);
}

FieldText to_exact_text(const Field& field, Bytes bytes, const CodePage& code_page) {
  if (field.is_numeric() && field.type != FieldType::floating)
    return number_text(field, bytes, true);
  FieldText plain = to_text(field, bytes, code_page);
  return plain.fidelity == Fidelity::inexact ? FieldText{hex_literal(bytes)} : plain;
}

Result<> from_text(const Field& field, std::string_view text, Buffer bytes,
                   const CodePage& code_page) {
  if (field.type != FieldType::text) text = trim(text);
  if (const auto literal = parse_hex_literal(text); literal && literal->size() == bytes.size()) {
    copy_bytes(*literal, bytes);
    return {};
  }
  if (field.type == FieldType::text) return write_text(text, bytes, code_page);
  if (field.is_numeric()) return write_number(field, text, bytes);
  return bad_value(text, fmt::format("is not X'...' with {} hexadecimal digits", 2 * bytes.size()));
}

std::optional<std::uint64_t> to_count(const Field& field, Bytes bytes) {
  Digits digits;
  if (!read_digits(field, bytes, digits)) return std::nullopt;
  if (digits.count == 0) return 0;
  return is_minus_sign(digits.sign) ? std::nullopt : parse_number(digits.view());
}

std::string hex_literal(Bytes bytes) { return "X'" + to_hex(bytes) + "'"; }

std::optional<ByteVector> parse_hex_literal(std::string_view text) {
  if (text.size() < 3 || (text[0] != 'X' && text[0] != 'x') || text[1] != '\'' ||
      text.back() != '\'') {
    return std::nullopt;
  }
  return from_hex(text.substr(2, text.size() - 3));
}

}  // namespace vse::maps
