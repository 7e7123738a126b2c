#include <random>

#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class DecimalColumns : public RedirectTest {
 protected:
  void make(const std::string& fields, std::uint32_t key_bytes, const Records& records) {
    start(redirect::Handling::owner);
    rig->define(ksds_of("T", key_bytes, narrow<std::uint32_t>(records[0].size())));
    rig->give_map("T", "01 R.\n" + fields);
    rig->load("T", records);
    ASSERT_EQ(rig->read_all("T"), records);
  }
};
INSTANTIATE_TEST_SUITE_P(Engines, DecimalColumns, both_engines, testing::PrintToStringParamName());

TEST_P(DecimalColumns, CompareAndSortAsNumbers) {
  make(" 05 ID PIC X.\n 05 BALANCE PIC S9(5)V99 COMP-3.\n 05 WIDE PIC S9(15)V99 COMP-3.\n", 1,
       {mixed_record("A<0030000C><00000000000030000C>"),
        mixed_record("B<1000050C><12345678901234567C>"),
        mixed_record("C<0500000D><00000000000500000D>"),
        mixed_record("D<0200001C><00000000000200001C>")});
  for (const std::string column : {"balance", "wide"}) {
    EXPECT_THAT(sql.rows("SELECT id FROM t WHERE " + column + " > 2000 ORDER BY id"),
                ElementsAre("B", "D"));
    EXPECT_THAT(sql.rows("SELECT id FROM t ORDER BY " + column), ElementsAre("C", "A", "D", "B"));
    EXPECT_THAT(sql.rows("SELECT id FROM t WHERE " + column + " = 2000.01"), ElementsAre("D"));
  }
}

TEST_P(DecimalColumns, EveryDigitComesBack) {
  std::mt19937 random(3);
  const auto packed = [&](std::size_t digits) {
    std::string hex;
    while (hex.size() < digits)
      hex += static_cast<char>('0' + (random() % 4 == 0 ? 9 : random() % 10));
    return '<' + hex + (random() % 2 == 0 ? "1C>" : "7D>");
  };
  Records records;
  for (int number = 0; number < 2000; ++number) {
    records.push_back(mixed_record(fmt::format("{:04}", number) + packed(14) + packed(14) +
                                   packed(14) + packed(16) + packed(18) + packed(30) +
                                   fmt::format("<42{:08X}ABCDEF>", random() | 1U << 31)));
  }
  make(
      " 05 ID PIC X(4).\n 05 A PIC S9(13)V99 COMP-3.\n 05 B PIC SV9(15) COMP-3.\n"
      " 05 C PIC S9(8)V9(7) COMP-3.\n 05 D PIC S9(15)V99 COMP-3.\n 05 E PIC S9(19) COMP-3.\n"
      " 05 F PIC S9(21)V9(10) COMP-3.\n 05 G COMP-2.\n",
      4, records);
  EXPECT_THAT(sql.rows("SELECT count(vsam_extra) FROM t"), ElementsAre("0"));
}

class SqliteDecimals : public DecimalColumns {};
INSTANTIATE_TEST_SUITE_P(Engines, SqliteDecimals, testing::Values(redirect::Engine::sqlite),
                         testing::PrintToStringParamName());

TEST_P(SqliteDecimals, ANumberAndItsExactColumnFollowEachOther) {
  make(" 05 ID PIC X.\n 05 WIDE PIC S9(15)V99 COMP-3.\n", 1,
       {mixed_record("A<12345678901234567C>"), mixed_record("B<00000000000000010C>")});
  EXPECT_THAT(sql.rows("SELECT wide_exact FROM t ORDER BY id"),
              ElementsAre("123456789012345.67", "0.10"));
  EXPECT_THAT(refusal(sql.run("UPDATE t SET wide = wide + 1")),
              HasSubstr("set wide_exact instead"));
  EXPECT_FALSE(sql.run("INSERT INTO t (id, wide) VALUES ('X', 999999999999999.99)"));
  must(
      sql.run("UPDATE t SET wide = wide; UPDATE t SET wide = wide + 0.2 WHERE id = 'B';"
              "UPDATE t SET wide_exact = '-999999999999999.99' WHERE id = 'A';"
              "INSERT INTO t (id, wide) VALUES ('C', 12.5);"
              "INSERT INTO t (id, wide_exact) VALUES ('D', '111111111111111.11')"));
  EXPECT_THAT(sql.rows("SELECT id FROM t WHERE wide >= 0.3 ORDER BY wide"),
              ElementsAre("B", "C", "D"));
  EXPECT_THAT(
      rig->read_all("T"),
      ElementsAre(mixed_record("A<99999999999999999D>"), mixed_record("B<00000000000000030C>"),
                  mixed_record("C<00000000000001250C>"), mixed_record("D<11111111111111111C>")));
}

TEST_P(SqliteDecimals, KeysThatAreOneFloatStayApart) {
  make(" 05 CARD PIC 9(20).\n 05 USES PIC 9 OCCURS 1.\n", 20,
       {mixed_record("999999999999999999971"), mixed_record("999999999999999999982")});
  must(
      sql.run("INSERT INTO t (card_exact) VALUES ('99999999999999999999');"
              "INSERT INTO t (card) VALUES (1234567890123456789)"));
  EXPECT_THAT(refusal(sql.run("UPDATE t SET card = 5 WHERE vsam_key IS NOT NULL")),
              HasSubstr("a VSAM key cannot change"));
  EXPECT_THAT(
      rig->read_all("T"),
      ElementsAre(mixed_record("012345678901234567890"), mixed_record("999999999999999999971"),
                  mixed_record("999999999999999999982"), mixed_record("999999999999999999990")));
}

// SQLite 3.37 lacks that operator, and refuses a whole file for one use of it.
TEST_P(SqliteDecimals, NoTriggerNeedsANewSqlite) {
  make(" 05 ID PIC X.\n", 1, {mixed_record("A")});
  EXPECT_THAT(sql.rows("SELECT name FROM sqlite_master WHERE sql LIKE '%DISTINCT FROM%'"),
              testing::IsEmpty());
}

}  // namespace
}  // namespace vse::test
