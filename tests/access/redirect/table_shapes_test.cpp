#include <random>

#include "access/vsam/catalog/manage/rename_entry.h"
#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;

constexpr std::string_view fixed_list = R"(
01 ORDER-RECORD.
   03 ORDER-KEY.
      05 SHOP PIC X(3).
      05 ORDER-NO PIC S9(5) COMP-3.
   03 BUYER PIC X(6).
   03 ITEM OCCURS 2.
      05 PRICE PIC 9(3)V9.
      05 WARE PIC X(3).
)";
constexpr std::string_view variable_list = R"(
01 TRIP.
   03 TRIP-ID PIC X(4).
   03 STOP-COUNT PIC 9(3) COMP-3.
   03 STOPS OCCURS 1 TO 4 DEPENDING ON STOP-COUNT.
      05 MINUTES PIC 99.
      05 TOWN PIC X(3).
   03 DRIVER PIC X(3).
)";
constexpr std::string_view record_types = R"(
01 PARTY.
   03 KIND PIC X.
   03 CLIENT.
      05 CLIENT-NO PIC X(3).
      05 CLIENT-NAME PIC X(8).
   03 WARE REDEFINES CLIENT.
      05 WARE-NO PIC X(3).
      05 STOCK PIC S9(4) COMP.
)";

class TableShapes : public RedirectTest {
 protected:
  void make(std::string_view copybook, std::uint32_t key_bytes, const Records& records,
            const Records& types = {}) {
    start(redirect::Handling::owner);
    vsam::Cluster cluster = ksds_of("T", key_bytes, 60);
    cluster.average_record_bytes = 20;
    rig->define(cluster);
    rig->give_map("T", std::string(copybook), types);
    rig->load("T", records);
    ASSERT_EQ(rig->read_all("T"), records);
  }

  std::string flaw() { return rig->verify("T").differences.at(0); }
};
INSTANTIATE_TEST_SUITE_P(Engines, TableShapes, both_engines, testing::PrintToStringParamName());

TEST_P(TableShapes, AFixedListIsAChildTableUnderAKeyOfTwoColumns) {
  make(fixed_list, 6, {mixed_record("NYC<00042C>Ada   0125pen0030ink")});
  EXPECT_THAT(sql.rows("SELECT shop, order_no, buyer, vsam_extra FROM t"),
              ElementsAre("NYC|42|Ada|NULL"));
  EXPECT_THAT(sql.rows("SELECT shop, order_no, item_index, price, ware FROM t_item ORDER BY 3"),
              ElementsAre("NYC|42|1|12.5|pen", "NYC|42|2|3.0|ink"));
  must(
      sql.run("INSERT INTO t (shop, order_no, buyer) VALUES ('LA', -7, 'Bo');"
              "INSERT INTO t_item (shop, order_no, item_index, price, ware) VALUES ('LA', -7, 2, "
              "1.5, 'nib');"
              "UPDATE t_item SET price = price + 1 WHERE ware = 'pen'"));
  EXPECT_THAT(rig->read_all("T"), ElementsAre(mixed_record("LA <00007D>Bo    0000   0015nib"),
                                              mixed_record("NYC<00042C>Ada   0135pen0030ink")));
  EXPECT_THAT(refusal(sql.run("UPDATE t SET order_no = 43")),
              HasSubstr("a VSAM key cannot change"));
  EXPECT_THAT(refusal(sql.run("INSERT INTO t (shop, order_no) VALUES ('LA', -7)")),
              testing::ContainsRegex("UNIQUE|unique"));
}

TEST_P(TableShapes, AVariableListHasARowForEachEntry) {
  make(variable_list, 4,
       {mixed_record("A001<001F>05OslJon"), mixed_record("A002<003F>10Rom20Ulm30AixMia")});
  EXPECT_THAT(sql.rows("SELECT trip_id, stop_count, driver, vsam_extra FROM t ORDER BY 1"),
              ElementsAre("A001|1|Jon|NULL", "A002|3|Mia|NULL"));
  EXPECT_THAT(sql.rows("SELECT trip_id, minutes, town FROM t_stops ORDER BY 2"),
              ElementsAre("A001|5|Osl", "A002|10|Rom", "A002|20|Ulm", "A002|30|Aix"));
  must(sql.run(
      "INSERT INTO t_stops (trip_id, stops_index, minutes, town) VALUES ('A001', 2, 7, 'Ayr')"));
  EXPECT_THAT(flaw(), HasSubstr("key 'A001': t_stops.minutes: the record has no place for it"));
  must(sql.run(
      "UPDATE t SET stop_count = 2 WHERE trip_id = 'A001'; DELETE FROM t WHERE trip_id = 'A002'"));
  EXPECT_THAT(rig->read_all("T"), ElementsAre(mixed_record("A001<002F>05Osl07AyrJon")));
}

TEST_P(TableShapes, AnUpdateKeepsWhatOthersHaveAddedToAChildTable) {
  make(variable_list, 4, {mixed_record("A002<002F>10Rom20UlmMia")});
  must(sql.run("ALTER TABLE t_stops ADD COLUMN note TEXT; UPDATE t_stops SET note = 'mine'"));
  EXPECT_THAT(refusal(sql.run("UPDATE t_stops SET trip_id = 'A003'")), HasSubstr("cannot change"));
  const auto acb = rig->open("T", {.output = true});
  Requests requests(*acb);
  ASSERT_EQ(requests.read(mixed_record("A002"), vsam::Intent::update), Feedback::ok);
  ASSERT_EQ(requests.rewrite(mixed_record("A002<001F>11RomMia")), Feedback::ok);
  EXPECT_THAT(sql.rows("SELECT minutes, note FROM t_stops"), ElementsAre("11|mine"));
}

TEST_P(TableShapes, TablesAreRenamedWithTheirCluster) {
  const Records records{mixed_record("A002<002F>10Rom20UlmMia")};
  make(variable_list, 4, records);
  const auto rename = [&](const std::string& from, const std::string& to) -> Result<> {
    vsam::CatalogAccess access(rig->vsam.catalogs(), rig->task());
    vsam::Catalog& catalog = *must(access.open({}));
    access.note_renamed(catalog, *catalog.find<vsam::Cluster>(from), to);
    must(rename_entry(catalog, from, to));
    return access.commit();
  };
  EXPECT_THAT(refusal(rename("T", "OUTSIDE")), HasSubstr("the same rule must cover"));
  must(rename("T", "T.OLD"));
  rig->define(ksds_of("T", 4, 60));
  rig->load("T", {mixed_record("B001<001F>05OslJon")});
  EXPECT_EQ(rig->read_all("T.OLD"), records);
  EXPECT_THAT(sql.rows("SELECT count(*) FROM t_old_stops"), ElementsAre("2"));
}

TEST_P(TableShapes, EachRecordTypeHasItsOwnTable) {
  make(record_types, 4,
       {mixed_record("C001Grace   "), mixed_record("P001<FFFE>      "),
        mixed_record("Z999unknown ")},
       {"CLIENT:KIND=C", "WARE:KIND=P"});
  EXPECT_THAT(sql.rows("SELECT kind FROM t ORDER BY vsam_key"), ElementsAre("C", "P", "Z"));
  EXPECT_THAT(sql.rows("SELECT client_no, client_name FROM t_client"), ElementsAre("001|Grace"));
  EXPECT_THAT(sql.rows("SELECT ware_no, stock FROM t_ware"), ElementsAre("001|-2"));
  must(sql.run("UPDATE t_ware SET stock = 258"));
  EXPECT_EQ(rig->read_all("T").at(1), mixed_record("P001<0102>      "));
}

TEST_P(TableShapes, UnusualBytesStayUntilSqlChangesTheirField) {
  // Two spellings of one key; NULs, quotes and COPY's own characters; a short and a long record.
  make(fixed_list, 6,
       {mixed_record("<000000000000>no"),
        mixed_record("NYC<00042C>A<0000000000>012<C5>\\.'    \t\n\"tail"),
        mixed_record("NYC<00042F>\\N    0010   0020   ")});
  EXPECT_THAT(sql.rows("SELECT order_no, buyer FROM t ORDER BY vsam_key"),
              ElementsAre("NULL|no", "42|A", "42|\\N"));
  must(
      sql.run("UPDATE t_item SET price = 9 WHERE item_index = 2 AND price IS NULL; UPDATE t SET "
              "buyer = 'nobody' WHERE buyer = 'no'"));
  const Records records = rig->read_all("T");
  EXPECT_EQ(records.at(0), mixed_record("<000000000000>nobody0000   0000   "));
  EXPECT_EQ(records.at(1), mixed_record("NYC<00042C>A<0000000000>012<C5>\\.'0090\t\n\"tail"));
}

TEST_P(TableShapes, AnyRecordComesBackByteForByte) {
  const std::string likely = mixed_record("CP 0123<00010C0D0F1C2F3FFF>\\");
  std::mt19937 random(11);
  start(redirect::Handling::owner);
  for (const std::string_view copybook : {fixed_list, variable_list, record_types}) {
    const std::string name = fmt::format("T{}", copybook.size());
    vsam::Cluster cluster = ksds_of(name, 4, 34);
    cluster.average_record_bytes = copybook == variable_list ? 34 : 20;
    rig->define(cluster);
    rig->give_map(name, std::string(copybook),
                  copybook == record_types ? Records{"CLIENT:KIND=C", "WARE:KIND=P"} : Records{});
    std::map<std::string, std::string> by_key;
    for (int count = 0; count < 1500; ++count) {
      std::string record(4 + random() % 31, ' ');
      for (char& byte : record)
        byte = random() % 30 == 0 ? static_cast<char>(random()) : likely[random() % likely.size()];
      if (copybook == variable_list && record.size() > 5 && count % 2 == 0) record[4] = 0;
      by_key[record.substr(0, 4)] = record;
    }
    Records records;
    for (const auto& [key, record] : by_key) records.push_back(record);
    rig->load(name, records);
    EXPECT_EQ(rig->read_all(name), records) << copybook;
  }
}

TEST_P(TableShapes, AValueThatDoesNotFitIsAnErrorForThatRecordAlone) {
  start(redirect::Handling::owner);
  define_accounts();
  rig->load("T", {mixed_record("0001Ann   <00100C>"), mixed_record("0003Bob   <00200C>"),
                  mixed_record("0005Cy    <00300C>")});
  must(sql.run("UPDATE t SET name = '€' WHERE id = '0003'"));
  const auto acb = rig->open("T");
  Requests requests(*acb);
  EXPECT_EQ(requests.next(), Feedback::ok);
  EXPECT_EQ(requests.next(), Feedback::row_does_not_fit);
  EXPECT_THAT(requests.error().detail, HasSubstr("key '0003': t.name: "));
  EXPECT_EQ(requests.next(), Feedback::ok);
  EXPECT_EQ(requests.read(mixed_record("0002")), Feedback::not_found);
}

TEST_P(TableShapes, ATableWithRowsKeepsTheMapThatMadeIt) {
  start(redirect::Handling::owner);
  define_accounts();
  const Records records{mixed_record("0001Ann   <00100C>")};
  rig->load("T", records);
  rig->give_map("T", "01 R.\n 05 WHOLE PIC X(13).\n");
  EXPECT_EQ(rig->read_all("T"), records);
  EXPECT_THAT(rig->console.log(), HasSubstr("keeps the columns that it was made with"));
  must(rig->open("T", {.output = true, .reset = true})->close());
  rig->load("T", {mixed_record("0002all text.")});
  EXPECT_THAT(sql.rows("SELECT whole FROM t"), ElementsAre("0002all text."));
}

TEST_P(TableShapes, TwoClustersNeverShareATableByAccident) {
  start(redirect::Handling::owner);
  for (const char* name : {"T.A", "T-A"}) rig->define(ksds_of(name, 4, 20));
  rig->load("T.A", {"0001"});
  EXPECT_THAT(sql.rows("SELECT vsam_key, vsam_record FROM t_a"), ElementsAre("30303031|30303031"));
  EXPECT_THAT(refusal(rig->try_open("T-A", {.output = true})),
              HasSubstr("table t_a belongs to VSAM.MASTER.CATALOG/T.A"));
}

}  // namespace
}  // namespace vse::test
