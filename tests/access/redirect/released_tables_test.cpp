// The files in released/ are dumps of tables that the first release wrote. T.A is a KSDS, T.LOG an
// ESDS, and T.SE a KSDS of a system with code page 278. T.V has 700 fields of 15 characters.
#include "base/former_code_pages.h"
#include "base/text.h"
#include "tests/access/redirect/redirect_rig.h"
#include "tests/support/shell.h"

namespace vse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using vsam::Feedback;

class ReleasedTables : public RedirectTest {
 protected:
  void restore(const std::string& dump) {
    must(sql.run(
        output_of(ScratchFolder(),
                  "gzip -cdf '" VSED_SOURCE_DIR "/tests/access/redirect/released/'" + dump)));
    start(redirect::Handling::owner);
  }
  void restore() {
    restore(sql.server ? "postgresql.sql" : "sqlite.sql");
    for (const vsam::Cluster& cluster : {ksds_of("T.A", 4, 21), ksds_of("T.SE", 4, 21),
                                         cluster_of(vsam::Organisation::esds, "T.LOG", 21)}) {
      rig->define(cluster);
      rig->give_map(cluster.name(),
                    "01 R.\n 05 ID PIC X(4).\n 05 AMOUNT PIC S9(5)V99 COMP-3.\n"
                    " 05 WIDE PIC S9(15)V99 COMP-3.\n 05 RATE PIC 9V9 OCCURS 2.\n");
    }
  }
  // The first 8 bytes of each record of T.SE, as a system with this code page reads them.
  Records swedish_records(unsigned code_page) {
    redirect::TableChoice choice =
        must(rig->redirector.table_of(rig->task(), rig->redirected("T.SE")));
    choice.code_page = must(CodePage::find(code_page));
    redirect::RecordTable table(choice);
    must(table.connect(rig->task()));
    Records found;
    for (const auto& stored : must(table.read(ByteVector(4), vsam::Match::at_least, 9)))
      found.push_back(stored.flaw ? stored.flaw->detail : to_hex(Bytes(stored.record).first(8)));
    return found;
  }

  const Records records{mixed_record("0001<0030000C12345678901234567C>1520"),
                        mixed_record("0002<1000050F00000000000000010D>9901")};
  const Records swedish{"C1C2C3710000100C", "C1C2C3E00000200C"};
};
INSTANTIATE_TEST_SUITE_P(Engines, ReleasedTables, both_engines, testing::PrintToStringParamName());

TEST_P(ReleasedTables, OpenWholeAndCompareAsNumbers) {
  restore();
  for (const std::string name : {"T.A", "T.LOG"}) {
    EXPECT_EQ(rig->read_all(name), records);
    const std::string table = redirect::sql_name(name);
    EXPECT_THAT(sql.rows("SELECT id FROM " + table + " WHERE amount > 2000"), ElementsAre("0002"));
    EXPECT_THAT(sql.rows("SELECT id FROM " + table + " ORDER BY wide"),
                ElementsAre("0002", "0001"));
  }
  EXPECT_THAT(rig->console.log(), Not(HasSubstr("keeps the columns")));
  EXPECT_THAT(refusal(sql.run("UPDATE t_a SET id = 'X'")), HasSubstr("a VSAM key cannot change"));
  if (sql.server) must(sql.run("CREATE PUBLICATION everything FOR ALL TABLES"));
  must(sql.run("UPDATE t_log_rate SET rate = 1; DELETE FROM t_a WHERE id = '0002'"));
  EXPECT_THAT(sql.rows("SELECT count(*) FROM t_a_rate"), ElementsAre("2"));
  if (sql.server) return;
  EXPECT_THAT(sql.rows("SELECT name FROM sqlite_master WHERE sql LIKE '%DISTINCT FROM%'"),
              testing::IsEmpty());
  EXPECT_THAT(sql.rows("PRAGMA integrity_check"), ElementsAre("ok"));
}

TEST_P(ReleasedTables, MigratingAddsNothingThatPassesForTheUsers) {
  restore();
  must(sql.run("DELETE FROM t_a"));
  rig->give_map("T.A", "01 R.\n 05 WHOLE PIC X(21).\n");
  must(rig->open("T.A", {.output = true})->close());
  EXPECT_THAT(rig->console.log(), HasSubstr("table t_a is dropped and made anew"));
}

TEST_P(ReleasedTables, CodePage278KeepsItsBytesAndShowsIbmsCharacters) {
  restore();
  const std::string ids =
      "SELECT id FROM t_se JOIN t_se_rate USING (id) WHERE rate_index = 1 ORDER BY amount";
  EXPECT_EQ(swedish_records(former_278), swedish);
  EXPECT_THAT(sql.rows(ids), ElementsAre("ABCÉ", "ABC\\"));
  for (int turn = 0; turn < 2; ++turn) {
    EXPECT_EQ(swedish_records(278), swedish);
    EXPECT_THAT(sql.rows(ids), ElementsAre("ABC\\", "ABCÉ"));
  }
}

TEST_P(ReleasedTables, OneThatCannotBeConvertedStillGivesItsBytes) {
  restore();
  must(sql.run(
      "ALTER TABLE t_se ADD remark TEXT CHECK (amount <> 1 AND amount <> '1.00' OR id = 'ABCÉ')"));
  EXPECT_EQ(swedish_records(278), swedish);
  EXPECT_THAT(rig->console.log(), HasSubstr("table t_se cannot be migrated"));
}

class ReleasedInSqlite : public ReleasedTables {};
INSTANTIATE_TEST_SUITE_P(Engines, ReleasedInSqlite, testing::Values(redirect::Engine::sqlite),
                         testing::PrintToStringParamName());

TEST_P(ReleasedInSqlite, MigratingKeepsAllThatTheUserAdded) {
  restore();
  must(sql.run(R"(
    CREATE TABLE notes (k REFERENCES t_a (vsam_key) ON DELETE CASCADE, note);
    INSERT INTO notes SELECT vsam_key, 'mine' FROM t_a;
    ALTER TABLE t_a ADD remark TEXT CHECK (remark <> ''); UPDATE t_a SET remark = 'too';
    ALTER TABLE t_a ADD twice AS (2 * amount);
    CREATE INDEX by_amount ON t_a (amount);
    CREATE VIEW rich AS SELECT id, note, remark, twice FROM t_a JOIN notes ON k = vsam_key
      WHERE amount > 2000;
    CREATE TABLE audit (id);
    CREATE TRIGGER audited AFTER INSERT ON T_A BEGIN INSERT INTO audit VALUES (NEW.id); END)"));
  EXPECT_EQ(rig->read_all("T.A"), records);
  EXPECT_THAT(sql.rows("SELECT * FROM rich"), ElementsAre("0002|mine|too|20001"));
  EXPECT_THAT(sql.rows("SELECT id FROM t_a INDEXED BY by_amount ORDER BY amount"),
              ElementsAre("0001", "0002"));
  EXPECT_FALSE(sql.run("UPDATE t_a SET remark = ''"));
  must(sql.run("INSERT INTO t_a (id) VALUES ('0003'); DELETE FROM t_a WHERE id = '0001'"));
  EXPECT_THAT(sql.rows("SELECT id FROM audit"), ElementsAre("0003"));
  EXPECT_THAT(sql.rows("SELECT count(*) FROM notes"), ElementsAre("1"));
}

TEST_P(ReleasedInSqlite, ACheckThatNeedsTextKeepsTheDecimalsText) {
  restore();
  must(sql.run("ALTER TABLE t_a ADD remark CHECK (typeof(amount) = 'text')"));
  EXPECT_EQ(rig->read_all("T.A"), records);
  EXPECT_THAT(rig->console.log(), HasSubstr("cannot be migrated, so its decimals stay text"));
}

class ReleasedOnAServer : public ReleasedTables {};
INSTANTIATE_TEST_SUITE_P(Engines, ReleasedOnAServer, testing::Values(redirect::Engine::postgresql),
                         testing::PrintToStringParamName());

TEST_P(ReleasedOnAServer, ARowThatIsTooLargeIsRefusedAtItsOwnPut) {
  restore("postgresql_wide.sql.gz");
  vsam::Cluster cluster = ksds_of("T.V", 4, 10504);
  cluster.data.requested_ci_bytes = 16384;
  rig->define(cluster);
  const std::string blank = mixed_record("K001" + std::string(10500, ' '));
  EXPECT_TRUE(rig->read_all("T.V") == Records{blank});
  must(sql.run("DELETE FROM t_v"));
  const auto acb = rig->open("T.V", {.output = true});
  Requests requests(*acb);
  EXPECT_EQ(requests.append(blank), Feedback::ok);
  EXPECT_EQ(requests.append(mixed_record("K002" + std::string(10500, 'X'))),
            Feedback::database_refused);
  EXPECT_THAT(requests.error().detail, HasSubstr("row is too big"));
  must(acb->close());
}

}  // namespace
}  // namespace vse::test
