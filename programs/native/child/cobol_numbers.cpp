#include "base/decimal.h"
#include "programs/native/child/cobol.h"
#include "programs/native/child/cobol_counters.h"

// Handles zoned numbers as S/390 does. GnuCOBOL misreads blanks and overpunched digits, and changes
// the sign of a field that it only reads.
namespace vse::host {
namespace {

// The scale by which GnuCOBOL marks the result of a division by zero.
constexpr int scale_of_no_number = -32768;

bool is_plain_digit(std::uint8_t character) { return character >= '0' && character <= '9'; }

// PACK takes the low half of each byte, and the sign from the high half of one.
void clean_digits(Buffer digits, std::size_t sign_at) {
  for (std::size_t at = 0; at < digits.size(); ++at) {
    std::uint8_t& character = digits[at];
    if (is_plain_digit(character)) continue;
    const std::uint8_t ebcdic = character == '{'   ? 0xC0
                                : character == '}' ? 0xD0
                                                   : start().to_ebcdic[character];
    const unsigned digit = ebcdic & 0xFU;
    const bool is_negative = at == sign_at && digit <= 9 && is_minus_sign(ebcdic >> 4);
    character = static_cast<std::uint8_t>(is_negative ? "}JKLMNOPQR"[digit] : '0' + digit);
  }
}

void clean_number(const cob_field* field) {
  if (!COB_FIELD_IS_NUMDISP(field) || field->size == 0) return;
  const bool leads = COB_FIELD_SIGN_LEADING(field) != 0;
  if (COB_FIELD_SIGN_SEPARATE(field))
    return clean_digits(bytes_in(field).subspan(leads ? 1 : 0, field->size - 1), SIZE_MAX);
  clean_digits(bytes_in(field), !COB_FIELD_HAVE_SIGN(field) ? SIZE_MAX
                                : leads                     ? 0
                                                            : field->size - 1);
}

// Stands in for a field that is only read.
class Sender {
 public:
  explicit Sender(cob_field* field, bool is_number = true) : field_(field) {
    if (!COB_FIELD_IS_NUMDISP(field) || field->size > bytes_.size()) return;
    copy_ = {field->size, bytes_.data(), field->attr};
    std::memcpy(bytes_.data(), field->data, field->size);
    field_ = &copy_;
    if (is_number) clean_number(field_);
  }
  Sender(const Sender&) = delete;
  Sender& operator=(const Sender&) = delete;

  cob_field* get() const { return field_; }

 private:
  cob_field* field_;
  cob_field copy_;
  std::array<std::uint8_t, COB_MAX_DIGITS + 1> bytes_;
};

bool stands_for_number(const cob_field* field) {
  return COB_FIELD_IS_NUMERIC(field) || (COB_FIELD_TYPE(field) == COB_TYPE_ALPHANUMERIC_ALL &&
                                         field->size == 1 && field->data[0] == '0');
}

void divided_by_zero(int options) {
  if ((options & COB_STORE_KEEP_ON_OVERFLOW) == 0)
    cobol_abend("division by zero, with no ON SIZE ERROR");
}

}  // namespace

int compare_fields(cob_field* left, cob_field* right) {
  const bool are_numbers = stands_for_number(left) && stands_for_number(right);
  return cob_cmp(Sender(left, are_numbers).get(), Sender(right, are_numbers).get());
}

extern "C" {

int vse_cob_get_int(cob_field* field) { return cob_get_int(Sender(field).get()); }

cob_s64_t vse_cob_get_llint(cob_field* field) { return cob_get_llint(Sender(field).get()); }

int vse_cob_cmp_llint(cob_field* field, cob_s64_t number) {
  return cob_cmp_llint(Sender(field).get(), number);
}

int vse_cob_cmp_numdisp(const unsigned char* data, std::size_t size, cob_s64_t number,
                        cob_u32_t is_signed) {
  std::array<std::uint8_t, COB_MAX_DIGITS> digits{};
  size = std::min(size, digits.size());
  std::memcpy(digits.data(), data, size);
  clean_digits(Buffer(digits).first(size), is_signed != 0 ? size - 1 : SIZE_MAX);
  return cob_cmp_numdisp(digits.data(), size, number, is_signed);
}

void vse_cob_move(cob_field* from, cob_field* to) {
  if (!COB_FIELD_IS_NUMDISP(from)) {
    if (!move_counter(from, to)) cob_move(from, to);
    return;
  }
  // A move between zoned fields does not pack, so HIGH-VALUES in a key is preserved.
  const bool is_number =
      COB_FIELD_IS_NUMDISP(to)
          ? from->data[0] != 0xFF
          : COB_FIELD_IS_NUMERIC(to) || COB_FIELD_TYPE(to) == COB_TYPE_NUMERIC_EDITED;
  cob_move(Sender(from, is_number).get(), to);
}

void vse_cob_decimal_set_field(cob_decimal* decimal, cob_field* field) {
  cob_decimal_set_field(decimal, Sender(field).get());
}

int vse_cob_decimal_get_field(cob_decimal* decimal, cob_field* field, int options) {
  if (decimal->scale == scale_of_no_number) divided_by_zero(options);
  return cob_decimal_get_field(decimal, field, options);
}

// DOS/VS COBOL truncates quotients, which GnuCOBOL computes to full precision. GnuCOBOL's own
// function would also truncate sums and products, often at the wrong digit, and turn a division by
// zero into zero.
void vse_cob_decimal_align(cob_decimal* decimal, int scale) {
  if (decimal->scale >= COB_MAX_DIGITS && decimal->scale > scale) cob_decimal_align(decimal, scale);
}

int vse_cob_decimal_cmp(cob_decimal* left, cob_decimal* right) {
  if (left->scale == scale_of_no_number || right->scale == scale_of_no_number)
    cobol_abend("division by zero in a condition");
  return cob_decimal_cmp(left, right);
}

// GnuCOBOL overwrites a negative exponent, even if that is the program's one copy of a literal.
void vse_cob_decimal_pow(cob_decimal* base, cob_decimal* exponent) {
  static cob_decimal copy = [] {
    cob_decimal fresh;
    cob_decimal_init(&fresh);
    return fresh;
  }();
  if (mpz_sgn(base->value) == 0 && mpz_sgn(exponent->value) < 0) {
    base->scale = scale_of_no_number;
    return;
  }
  cob_decimal_set_llint(&copy, 0);
  cob_decimal_add(&copy, exponent);
  cob_decimal_pow(base, &copy);
}

void vse_cob_add(cob_field* to, cob_field* amount, int options) {
  if (add_to_counter(to, amount, 1)) return;
  clean_number(to);
  cob_add(to, Sender(amount).get(), options);
}

void vse_cob_sub(cob_field* from, cob_field* amount, int options) {
  if (add_to_counter(from, amount, -1)) return;
  clean_number(from);
  cob_sub(from, Sender(amount).get(), options);
}

int vse_cob_add_int(cob_field* to, int amount, int options) {
  clean_number(to);
  return cob_add_int(to, amount, options);
}

int vse_cob_sub_int(cob_field* from, int amount, int options) {
  clean_number(from);
  return cob_sub_int(from, amount, options);
}

void vse_cob_mul(cob_field* product, cob_field* factor, int options) {
  clean_number(product);
  cob_mul(product, Sender(factor).get(), options);
}

void vse_cob_div(cob_field* quotient, cob_field* divisor, int options) {
  if (vse_cob_cmp_llint(divisor, 0) == 0) divided_by_zero(options);
  clean_number(quotient);
  cob_div(quotient, Sender(divisor).get(), options);
}

void vse_cob_div_quotient(cob_field* dividend, cob_field* divisor, cob_field* quotient,
                          int options) {
  if (vse_cob_cmp_llint(divisor, 0) == 0) divided_by_zero(options);
  cob_div_quotient(Sender(dividend).get(), Sender(divisor).get(), quotient, options);
}

}  // extern "C"
}  // namespace vse::host
