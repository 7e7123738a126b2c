#include "access/vsam/catalog/manage/delete_entries.h"
#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;

class UserAdditions : public RedirectTest {
 protected:
  struct Case {
    std::string add, remove, named;
  };

  void make_mirror() {
    start(redirect::Handling::mirror);
    define_accounts();
    rig->load("T", records);
  }
  // Gives T a map with one column of a new name, and says whether the table has followed.
  bool follows_a_new_map() {
    const std::string column = fmt::format("whole{}", ++maps_given_);
    rig->give_map("T", fmt::format("01 R.\n 05 ID PIC X(4).\n 05 {} PIC X(9).\n", column));
    EXPECT_EQ(rig->read_all("T"), records);
    return bool(sql.run(fmt::format("SELECT {} FROM t", column)));
  }
  // Removing it afterwards shows that it was still there.
  void expect_each_is_kept(const std::vector<Case>& cases) {
    for (const Case& one : cases) {
      SCOPED_TRACE(one.add);
      must(sql.run(one.add));
      const std::size_t told = rig->console.log().size();
      EXPECT_FALSE(follows_a_new_map());
      EXPECT_THAT(rig->console.log().substr(told), HasSubstr(one.named));
      must(sql.run(one.remove));
      EXPECT_TRUE(follows_a_new_map()) << rig->console.log().substr(told);
    }
  }
  void redefine(const vsam::Cluster& cluster) {
    {
      vsam::CatalogAccess access(rig->vsam.catalogs(), rig->task());
      must(delete_entry(access, *must(access.open({})), "T", {}));
      must(access.commit());
    }
    rig->define(cluster);
  }

  const Records records{mixed_record("0001Ann   <00100C>"), mixed_record("0002Bob   <00200C>")};

 private:
  int maps_given_ = 0;
};
INSTANTIATE_TEST_SUITE_P(Engines, UserAdditions, both_engines, testing::PrintToStringParamName());

TEST_P(UserAdditions, ANewMapLeavesChildRowsAndAddedColumns) {
  make_mirror();
  must(sql.run(
      fmt::format("CREATE TABLE notes (k {} REFERENCES t (vsam_key) ON DELETE CASCADE, note TEXT);"
                  "INSERT INTO notes SELECT vsam_key, 'mine' FROM t;"
                  "ALTER TABLE t ADD remark TEXT CHECK (remark <> ''); UPDATE t SET remark = 'too'",
                  sql.server ? "BYTEA" : "BLOB")));
  EXPECT_FALSE(follows_a_new_map());
  EXPECT_THAT(sql.rows("SELECT note, remark FROM notes JOIN t ON k = vsam_key"),
              ElementsAre("mine|too", "mine|too"));
  EXPECT_FALSE(sql.run("UPDATE t SET remark = ''"));
}

TEST_P(UserAdditions, EachKindKeepsTheColumnsAndIsNamed) {
  make_mirror();
  expect_each_is_kept({
      {"CREATE VIEW ids AS SELECT id FROM T", "SELECT * FROM ids; DROP VIEW ids", "view ids"},
      {"CREATE INDEX by_id ON t (id)", "DROP INDEX by_id", "index by_id"},
      {"ALTER TABLE t ADD remark TEXT", "SELECT remark FROM t; DROP TABLE t", "column t.remark"},
  });
  if (!sql.server) {
    return expect_each_is_kept({
        {"CREATE TABLE notes (k REFERENCES T (vsam_key))", "DROP TABLE notes", "table notes"},
        {"CREATE TRIGGER audit AFTER DELETE ON t BEGIN SELECT 1; END", "DROP TRIGGER audit",
         "trigger audit"},
        {"CREATE TABLE inbox (id); CREATE TRIGGER feed AFTER INSERT ON inbox BEGIN INSERT INTO t "
         "(id) VALUES (NEW.id); END",
         "DROP TRIGGER feed", "trigger feed"},
    });
  }
  expect_each_is_kept({
      {"CREATE TABLE notes (k BYTEA REFERENCES t (vsam_key))", "DROP TABLE notes", "table notes"},
      {"ALTER TABLE t ADD CONSTRAINT filled CHECK (id <> '')",
       "ALTER TABLE t DROP CONSTRAINT filled", "a constraint"},
      {"ALTER TABLE t ALTER id SET DEFAULT 'X'", "ALTER TABLE t ALTER id DROP DEFAULT", "default"},
      {"CREATE ROLE clerk; GRANT SELECT ON t TO clerk", "REVOKE ALL ON t FROM clerk", "a grant"},
      {"COMMENT ON COLUMN t.id IS 'mine'", "COMMENT ON COLUMN t.id IS NULL", "a comment"},
      {"CREATE POLICY few ON t USING (true)", "DROP POLICY few ON t", "policy few"},
      {"CREATE PUBLICATION news FOR TABLE t", "DROP PUBLICATION news", "publication"},
      {"CREATE FUNCTION total() RETURNS bigint LANGUAGE sql AS 'SELECT count(id) FROM t'",
       "DROP FUNCTION total", "function total"},
  });
}

TEST_P(UserAdditions, WhatANewTableWouldHaveTooIsNoObstacle) {
  if (sql.server) {
    must(
        sql.run("CREATE ROLE clerk; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO clerk;"
                "CREATE PUBLICATION news FOR ALL TABLES"));
  }
  must(sql.run("CREATE TABLE other (t TEXT); CREATE VIEW t_view AS SELECT 1 AS t1 FROM other"));
  make_mirror();
  rig->define(ksds_of("T.OTHER", 20, 20));
  rig->give_map("T.OTHER", "01 R.\n 05 T PIC 9(20).\n");
  rig->load("T.OTHER", {mixed_record(std::string(20, '1'))});
  EXPECT_TRUE(follows_a_new_map());
  EXPECT_THAT(rig->console.log(), HasSubstr("is dropped and made anew"));
}

TEST_P(UserAdditions, ANewRecordSizeKeepsThemAndANewKeyIsRefused) {
  make_mirror();
  must(sql.run("CREATE VIEW ids AS SELECT id FROM t"));
  redefine(ksds_of("T", 4, 30));
  rig->load("T", {mixed_record("0007Cy    <00100C>and more")});
  EXPECT_THAT(sql.rows("SELECT id FROM ids"), ElementsAre("0007"));
  redefine(ksds_of("T", 6, 30));
  EXPECT_THAT(refusal(rig->try_open("T", {.output = true})),
              HasSubstr("additions of your own (view ids), and was made for a KSDS KEYS(4 0)"));
}

TEST_P(UserAdditions, ACheckOnAnAddedColumnRefusesItsOwnPut) {
  start(redirect::Handling::owner);
  define_accounts();
  must(rig->open("T", {.output = true})->close());
  must(sql.run("ALTER TABLE t ADD remark TEXT CHECK (name <> 'Bob')"));
  const auto acb = rig->open("T", {.output = true});
  EXPECT_EQ(Requests(*acb).append(records[0]), Feedback::ok);
  EXPECT_EQ(Requests(*acb).append(records[1]), Feedback::database_refused);
}

TEST_P(UserAdditions, ARecordRefusedAfterItsPutIsKeptUntilTheTableTakesIt) {
  start(redirect::Handling::owner);
  define_accounts();
  const auto acb = rig->open("T", {.output = true});
  for (const std::string& record : records) ASSERT_EQ(Requests(*acb).append(record), Feedback::ok);
  must(sql.run("CREATE UNIQUE INDEX one_length ON t (length(name))"));
  EXPECT_THAT(refusal(acb->close()), HasSubstr("they are kept"));
  EXPECT_THAT(refusal(rig->try_open("T")), HasSubstr("make room for them in table t"));
  must(sql.run("DROP INDEX one_length"));
  EXPECT_EQ(rig->read_all("T"), records);
}

}  // namespace
}  // namespace vse::test
