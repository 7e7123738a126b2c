#include "base/text.h"
#include "tests/support/system/daemon_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using MappedSamples = DaemonRig;

// Its hexadecimal spelling is the number's, so this needs no codec.
std::string packed_field(std::int64_t value, int digits) {
  return std::string(chars_of(
      from_hex(fmt::format("{:0{}}{}", std::abs(value), digits, value < 0 ? 'D' : 'C')).value()));
}

std::string big_endian(std::size_t value, std::size_t length) {
  return std::string(chars_of(from_hex(fmt::format("{:0{}X}", value, 2 * length)).value()));
}

struct Sales {
  std::string records;
  // As another tool saves them, with tabs and CR LF.
  std::string table = "KEYCODE-NO\tSTORE-NO\tDATE\tDEPT-NO\tQTY-SOLD\tSALE-PRICE\r\n";
};

Sales seeded_sales() {
  std::mt19937 random(20);
  const auto below = [&](unsigned limit) { return static_cast<std::int64_t>(random() % limit); };
  Sales sales;
  for (int row = 0; row < 400; ++row) {
    const std::string key = std::to_string(60'000'000 + below(9'999'999));
    const std::int64_t store = below(1000);
    const std::int64_t date = 40'101 + below(30);
    const std::int64_t department = below(1000);
    const std::int64_t quantity = below(7) - 2;
    const std::int64_t cents = quantity * below(50'000);
    sales.records += ebcdic(key) + packed_field(store, 3) + packed_field(date, 7) +
                     packed_field(department, 3) + packed_field(quantity, 9) +
                     packed_field(cents, 11);
    sales.table +=
        fmt::format("{}\t{}\t{}\t{}\t{}\t{}{}.{:02}\r\n", key, store, date, department, quantity,
                    cents < 0 ? "-" : "", std::abs(cents) / 100, std::abs(cents) % 100);
  }
  return sales;
}

// Each has an RDW, and from none to five sales.
std::string customer_records() {
  std::string file;
  for (int number = 0; number < 150; ++number) {
    const int sales = number % 6;
    std::string record = ebcdic(fmt::format("{:06}{:20}{:20}{:08}", number, "O'NEILL, \"PAT\"",
                                            "TOWN", number * 7)) +
                         big_endian(sales, 4);
    for (int sale = 0; sale < sales; ++sale)
      record +=
          ebcdic("30/10/10") + packed_field(number * 1001 - sale * 9000, 15) + ebcdic("NOTE", 9);
    file += big_endian(record.size() + 4, 2) + big_endian(0, 2) + record;
  }
  return file;
}

TEST_F(MappedSamples, PackedSalesGoThroughADaemonAndBack) {
  const Sales sales = seeded_sales();
  write("sales.bin", sales.records);
  write("theirs.csv", sales.table);
  write("sale.cpy", R"(       01 SALE.
          05 KEYCODE-NO PIC X(8).
          05 STORE-NO   PIC S9(3) COMP-3.
          05 DATE       PIC S9(7) COMP-3.
          05 DEPT-NO    PIC S9(3) COMP-3.
          05 QTY-SOLD   PIC S9(9) COMP-3.
          05 SALE-PRICE PIC S9(9)V99 COMP-3.
)");
  start();
  const std::string file = " --volume SYSWK2 --record-size 27";
  const std::string theirs = "theirs.csv";
  sh("vse put sales.bin SALES --as fixed" + file);
  sh("vse get SALES --as jsonl --copybook sale.cpy > sales.jsonl");
  sh("vse put sales.jsonl AGAIN --as jsonl --copybook sale.cpy" + file);
  sh("vse get AGAIN --as fixed | cmp - sales.bin");
  EXPECT_THAT(sh("vse map SALES sale.cpy"), HasSubstr("packed, signed, 2 decimals"));
  EXPECT_EQ(sh("vse get SALES --as csv | tail -n +2"),
            sh("tail -n +2 " + theirs + " | tr -d '\\r' | tr '\\t' ,"));
  sh("vse put " + theirs + " SALES --as csv --replace");
  EXPECT_EQ(sh("vse get SALES --as jsonl"), sh("cat sales.jsonl"));
}

TEST_F(MappedSamples, CustomersWithVariableListsGoToJsonAndBack) {
  write("customers.bin", customer_records());
  write("customer.cpy", R"(01 CUSTOMER.
  05 ID PIC 9(6).  05 NAME PIC X(20).  05 TOWN PIC X(20).  05 PHONE PIC X(8).
  05 SALES PIC 9(9) COMP.
  05 SALE OCCURS 0 TO 5 DEPENDING ON SALES.
     10 SOLD PIC X(8).  10 AMOUNT PIC S9(13)V99 COMP-3.  10 NOTE PIC X(9).
)");
  sh("vse init sys && vse map C customer.cpy && vse put customers.bin C --as rdw --volume SYSWK2");
  EXPECT_THAT(sh("vse get C --as jsonl"), HasSubstr(R"("SALES":0,"SALE":[]})"));
  for (const char* form : {"jsonl", "csv"}) {
    sh(fmt::format("vse get C --as {0} > c && vse put c C --as {0} --replace", form));
    sh("vse get C --as rdw | cmp - customers.bin");
  }
}

TEST_F(MappedSamples, PutSaysOnceThatItReadsAFileAsWindows1252) {
  write("name.cpy", "       01  PERSON.\n           05  NAME  PIC X(8).\n");
  write("utf8.csv", "NAME\nRen\u00E9\n");
  write("1252.csv", "NAME\nAnn\nRen\xE9\nZo\xEB\n");
  output_of(folder_, "vse init own");
  const auto messages = [&](const std::string& operands) {
    return output_of(folder_, "vse put --system own --volume SYSWK2 --replace --record-size 8 " +
                                  operands + " 2>&1 >/dev/null");
  };
  EXPECT_EQ(messages("utf8.csv NAMES --as csv --copybook name.cpy"), "");
  for (const char* operands : {"1252.csv NAMES --as csv --copybook name.cpy", "1252.csv NAMES"}) {
    const std::string said = messages(operands);
    EXPECT_THAT(said, testing::StartsWith("vse: 1252.csv: line 3 is not UTF-8"));
    EXPECT_EQ(std::ranges::count(said, '\n'), 1);
  }
}

TEST_F(MappedSamples, ACopybookTravelsWithTheRecords) {
  write("pair.cpy", "01 PAIR. 5 A PIC X. 5 B PIC S9V9 COMP-3.");
  write("pairs.csv", "A,B\nx,-1.5\n");
  start();
  sh("vse put pairs.csv P --as csv --copybook pair.cpy --volume SYSWK2");
  EXPECT_EQ(sh("vse get P --as jsonl --copybook pair.cpy"), "{\"A\":\"x\",\"B\":-1.5}\n");
  EXPECT_THAT(try_sh("vse get P --as csv").output, HasSubstr("P has no record map"));
}

}  // namespace
}  // namespace vse::test
