#include "base/decimal.h"

#include <gtest/gtest.h>

#include <random>

#include "base/text.h"

namespace vse {
namespace {

using enum DecimalForm;

constexpr std::array decimal_forms{packed, zoned, zoned_leading, zoned_trailing_separate,
                                   zoned_leading_separate};

std::string stored(DecimalForm form, DecimalValue value, std::size_t length) {
  ByteVector field(length, 0x5A);
  const bool fits = store_decimal(form, value, plus_sign, field);
  return to_hex(field) + (fits ? "" : " does not fit");
}

TEST(Decimal, EachFormHasItsSignInItsOwnPlace) {
  EXPECT_EQ(stored(packed, -123, 3), "00123D");
  EXPECT_EQ(stored(zoned, 123, 4), "F0F1F2C3");
  EXPECT_EQ(stored(zoned_leading, -123, 3), "D1F2F3");
  EXPECT_EQ(stored(zoned_trailing_separate, -123, 4), "F1F2F360");
  EXPECT_EQ(stored(zoned_leading_separate, 123, 4), "4EF1F2F3");
}

TEST(Decimal, AValueThatDoesNotFitChangesNothing) {
  EXPECT_EQ(stored(packed, 1000, 2), "5A5A does not fit");
  EXPECT_EQ(stored(zoned_leading_separate, -10, 2), "5A5A does not fit");
}

TEST(Decimal, BadDigitsZonesAndSignsAreFound) {
  const auto field = [](const char* hex) { return from_hex(hex).value(); };
  EXPECT_FALSE(load_decimal_magnitude(packed, field("1A3C")));
  EXPECT_FALSE(load_decimal_magnitude(packed, field("12AC")));
  EXPECT_FALSE(load_decimal_magnitude(zoned, field("FAC1")));
  EXPECT_TRUE(load_decimal_magnitude(zoned, field("40C1")) == 1);
  EXPECT_FALSE(has_valid_sign_and_zones(zoned, field("40C1")));
  EXPECT_FALSE(has_valid_sign_and_zones(zoned_leading, field("C1C1")));
  EXPECT_FALSE(has_valid_sign_and_zones(packed, field("1239")));
  EXPECT_FALSE(has_valid_sign_and_zones(zoned_trailing_separate, field("F140")));
}

TEST(Decimal, SeededValuesComeBackInEveryForm) {
  std::mt19937 random(14);
  for (int round = 0; round < 5000; ++round) {
    const DecimalForm form = decimal_forms.at(random() % decimal_forms.size());
    const std::size_t digits = 1 + random() % 31;
    DecimalValue size = 0;
    for (std::size_t at = 0; at < digits; ++at) size = size * 10 + random() % 10;
    const bool is_negative = size != 0 && random() % 2 == 0;
    ByteVector field(form == packed ? digits / 2 + 1 : digits + (has_separate_sign(form) ? 1 : 0));
    ASSERT_TRUE(store_decimal(form, is_negative ? -size : size, plus_sign, field));
    ASSERT_TRUE(load_decimal_magnitude(form, field) == size) << to_hex(field);
    ASSERT_TRUE(has_valid_sign_and_zones(form, field)) << to_hex(field);
    ASSERT_EQ(is_minus_sign(decimal_sign(form, field)), is_negative) << to_hex(field);
  }
}

}  // namespace
}  // namespace vse
