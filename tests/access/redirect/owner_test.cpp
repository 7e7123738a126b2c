#include <thread>

#include "access/vsam/catalog/manage/delete_entries.h"
#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using redirect::Handling;
using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;
using vsam::Intent;

class OwnedTable : public RedirectTest {
 protected:
  void SetUp() override {
    start(Handling::owner);
    define_accounts();
  }
  const Records two{mixed_record("0001Ann   <00100C>"), mixed_record("0002Bob   <00200C>")};
};
INSTANTIATE_TEST_SUITE_P(Engines, OwnedTable, both_engines, testing::PrintToStringParamName());

TEST_P(OwnedTable, IsEmptyUntilItIsLoadedAndAfterAReset) {
  EXPECT_THAT(refusal(rig->try_open("T")), HasSubstr("X'6E'"));
  {
    const auto acb = rig->open("T", {.output = true});
    Requests requests(*acb);
    EXPECT_EQ(requests.append(two[1]), Feedback::ok);
    EXPECT_EQ(requests.append(two[1]), Feedback::duplicate_key);
    EXPECT_EQ(requests.append(two[0]), Feedback::out_of_sequence);
    EXPECT_EQ(requests.read(mixed_record("0002")), Feedback::not_allowed_in_load);
    must(acb->temporary_close());
    EXPECT_THAT(sql.rows("SELECT name, amount FROM t"), ElementsAre("Bob|2.00"));
    EXPECT_EQ(requests.read(mixed_record("0002"), Intent::update), Feedback::ok);
    EXPECT_EQ(requests.erase(), Feedback::ok);
  }
  must(rig->try_open("T"));
  must(rig->open("T", {.output = true, .reset = true})->close());
  EXPECT_THAT(refusal(rig->try_open("T")), HasSubstr("X'6E'"));
}

TEST_P(OwnedTable, ASecondOpenSharesTheFirstOnesConnection) {
  if (sql.server) GTEST_SKIP() << "a server that goes away drops the first connection too";
  {
    const auto acb = rig->open("T", {.output = true});
    EXPECT_EQ(Requests(*acb).append(two[0]), Feedback::ok);
  }
  auto first = rig->open("T");
  sql.go_away();
  must(rig->try_open("T"));
  first.reset();
  EXPECT_FALSE(rig->try_open("T"));
}

TEST_P(OwnedTable, AConstraintRefusesOneRequestAndNamesItself) {
  must(rig->open("T", {.output = true})->close());
  must(sql.run("CREATE UNIQUE INDEX one_name ON t (name)"));
  const auto acb = rig->open("T", {.output = true});
  Requests requests(*acb);
  EXPECT_EQ(requests.append(two[0]), Feedback::ok);
  EXPECT_EQ(requests.append(mixed_record("0002Ann   <00900C>")), Feedback::database_refused);
  EXPECT_THAT(requests.error().detail, testing::ContainsRegex("one_name|t.name"));
  EXPECT_EQ(requests.append(two[1]), Feedback::ok);
  must(acb->close());
  EXPECT_EQ(rig->read_all("T"), two);
}

TEST_P(OwnedTable, AChangeInSqlIsNotOverwrittenUnseen) {
  rig->load("T", two);
  const auto acb = rig->open("T", {.output = true});
  Requests requests(*acb);
  ASSERT_EQ(requests.read(mixed_record("0001"), Intent::update), Feedback::ok);
  must(sql.run("UPDATE t SET amount = 7.5 WHERE id = '0001'"));
  EXPECT_EQ(requests.rewrite(mixed_record("0001Anna  <00100C>")), Feedback::held_exclusively);
  ASSERT_EQ(requests.read(mixed_record("0001"), Intent::update), Feedback::ok);
  EXPECT_EQ(requests.text(), mixed_record("0001Ann   <00750C>"));
  EXPECT_EQ(requests.rewrite(mixed_record("0001Anna  <00750C>")), Feedback::ok);
}

TEST_P(OwnedTable, AnAlternateIndexFollowsProgramsAndSql) {
  rig->define(aix_of("T.AIX", "T", 6, 4, true));
  rig->define_path("T.PATH", "T.AIX");
  rig->load("T", two);
  {
    const auto acb = rig->open("T", {.output = true});
    EXPECT_EQ(Requests(*acb).insert(mixed_record("0003Bob   <00300C>")), Feedback::duplicate_key);
    EXPECT_EQ(Requests(*acb).insert(mixed_record("0003Al    <00300C>")), Feedback::ok);
  }
  must(
      sql.run("UPDATE t SET name = 'Zoe' WHERE id = '0001'; DELETE FROM t WHERE id = '0002';"
              "INSERT INTO t (id, name, amount) VALUES ('0004', 'Max', 4)"));
  EXPECT_THAT(rig->read_all("T.PATH"),
              ElementsAre(mixed_record("0003Al    <00300C>"), mixed_record("0004Max   <00400C>"),
                          mixed_record("0001Zoe   <00100C>")));
  must(sql.run("UPDATE t SET name = 'Max'"));
  EXPECT_THAT(refusal(rig->try_open("T.PATH")), HasSubstr("cannot enter T.AIX"));
}

TEST_P(OwnedTable, WhatHasNoMeaningInATableIsRefusedByName) {
  rig->load("T", two);
  const auto acb = rig->open("T");
  for (const auto access : {vsam::Access::addressed, vsam::Access::control_interval}) {
    Requests requests(*acb);
    requests.options.access = access;
    EXPECT_EQ(requests.get(), Feedback::conflicting_options);
  }
  must(acb->close());
  redirect::Rule rule = sql.rule(Handling::owner);
  rule.cluster = "L";
  start({rule});
  rig->define(cluster_of(vsam::Organisation::linear, "L", 0));
  EXPECT_THAT(refusal(rig->try_open("L", {.output = true})), HasSubstr("it is linear"));
}

TEST_P(OwnedTable, RecordsOlderThanTheRuleMoveOnceAndNeverBack) {
  start(std::vector<redirect::Rule>{});
  rig->load("T", two);
  start(Handling::owner);
  EXPECT_EQ(rig->read_all("T"), two);
  must(sql.run("DELETE FROM t WHERE id = '0001'"));
  EXPECT_THAT(rig->read_all("T"), ElementsAre(two[1]));
  start(Handling::mirror);
  EXPECT_THAT(refusal(rig->try_open("T", {.output = true})), HasSubstr("are in a table"));
  vsam::CatalogAccess access(rig->vsam.catalogs(), rig->task());
  must(delete_entry(access, *must(access.open({})), "T", {}));
  must(access.commit());
  EXPECT_THAT(sql.rows("SELECT id FROM t"), ElementsAre("0002"));
}

TEST_P(OwnedTable, ACopyInOneDatabaseMovesWholeIntoAnother) {
  SqlSide first(redirect::Engine::sqlite);
  start({first.rule(Handling::mirror)});
  rig->load("T", two);
  start(Handling::owner);
  EXPECT_EQ(rig->read_all("T"), two);
}

TEST_P(OwnedTable, AMissingTableOrRuleNeverPassesForAnEmptyFile) {
  rig->load("T", two);
  start(std::vector<redirect::Rule>{});
  EXPECT_THAT(refusal(rig->try_open("T", {.allow_empty = true})), HasSubstr("put the rule back"));
  start(Handling::owner);
  must(sql.run("DROP TABLE t"));
  EXPECT_THAT(refusal(rig->try_open("T", {.output = true})), HasSubstr("is not in the database"));
}

TEST_P(OwnedTable, ANewRowThatMakesNoKeyIsToldAndHidesNoOther) {
  rig->load("T", two);
  must(sql.run("INSERT INTO t (id) VALUES ('€'), ('0003')"));
  EXPECT_EQ(rig->read_all("T").size(), 3);
  EXPECT_THAT(rig->console.log(), HasSubstr("a new row of t belongs to no record: t.id"));
  EXPECT_EQ(rig->verify("T").difference_count, 1);
}

class OwnedOnAServer : public OwnedTable {};
INSTANTIATE_TEST_SUITE_P(Engines, OwnedOnAServer, testing::Values(redirect::Engine::postgresql),
                         testing::PrintToStringParamName());

TEST_P(OwnedOnAServer, ConcurrentSystemsLoseNoUpdate) {
  constexpr int turns = 150;
  const auto work = [&](RedirectRig& system) {
    const auto counter = system.open("T.COUNT", {.output = true});
    const auto log = system.open("T.LOG", {.output = true});
    Requests counting(*counter);
    Requests logging(*log);
    for (int turn = 0; turn < turns; ++turn) {
      ASSERT_EQ(counting.read("0000", Intent::update), Feedback::ok);
      ASSERT_EQ(counting.rewrite(fmt::format("{:010}", std::stoi(counting.text()) + 1)),
                Feedback::ok);
      ASSERT_EQ(logging.append("a line"), Feedback::ok);
    }
  };
  MemoryFiles other_files;
  RedirectRig other(other_files, {sql.rule(Handling::owner)});
  for (RedirectRig* system : {&*rig, &other}) {
    system->define(ksds_of("T.COUNT", 4, 10));
    system->define(cluster_of(vsam::Organisation::esds, "T.LOG", 10));
  }
  rig->load("T.COUNT", {"0000000000"});
  rig->load("T.LOG", {"first"});
  std::thread second([&] { work(other); });
  work(*rig);
  second.join();
  EXPECT_THAT(other.read_all("T.COUNT"), ElementsAre(fmt::format("{:010}", 2 * turns)));
  EXPECT_EQ(rig->read_all("T.LOG").size(), 1 + 2 * turns);
}

TEST_P(OwnedOnAServer, ARecordThatStaysHeldElsewhereIsNoHang) {
  rig->load("T", two);
  redirect::Rule impatient = sql.rule(Handling::owner);
  impatient.target.timeout = std::chrono::milliseconds(200);
  const auto other_files = files.copy();
  RedirectRig other(*other_files, {impatient});
  const auto holder = rig->open("T", {.output = true});
  const auto waiter = other.open("T", {.output = true});
  Requests holding(*holder);
  Requests waiting(*waiter);
  ASSERT_EQ(holding.read(mixed_record("0001"), Intent::update), Feedback::ok);
  EXPECT_EQ(waiting.read(mixed_record("0001"), Intent::update), Feedback::held_exclusively);
  holding.end_request();
  ASSERT_EQ(waiting.read(mixed_record("0001"), Intent::update), Feedback::ok);
  const auto session = must(redirect::Database::connect(sql.target));
  must(session->execute("BEGIN; UPDATE t SET amount = 0"));
  EXPECT_EQ(waiting.erase(), Feedback::held_exclusively);
}

TEST_P(OwnedOnAServer, AnInterruptedLoadFollowsWhatOthersHaveAddedSince) {
  MemoryFiles other_files;
  RedirectRig other(other_files, {sql.rule(Handling::owner)});
  for (RedirectRig* system : {&*rig, &other})
    system->define(cluster_of(vsam::Organisation::esds, "T.LOG", 10));
  const auto acb = rig->open("T.LOG", {.output = true});
  for (const char* line : {"one1", "one2", "one3"})
    ASSERT_EQ(Requests(*acb).append(line), Feedback::ok);
  sql.go_away();
  EXPECT_FALSE(acb->close());
  sql.come_back();
  other.load("T.LOG", {"two1", "two2"});
  EXPECT_THAT(rig->read_all("T.LOG"), ElementsAre("two1", "two2", "one1", "one2", "one3"));
}

TEST_P(OwnedOnAServer, ReadersOfTheTableDoNotHoldUpAReset) {
  rig->load("T", two);
  const auto session = must(redirect::Database::connect(sql.target));
  must(session->execute("BEGIN; SELECT * FROM t"));
  must(rig->open("T", {.output = true, .reset = true})->close());
  EXPECT_THAT(sql.rows("SELECT id FROM t"), testing::IsEmpty());
}

TEST_P(OwnedOnAServer, StoppingTheServerLosesNothingAcknowledged) {
  const auto account = [](int number) {
    return mixed_record(fmt::format("{:04}name  <00100C>", number));
  };
  Records acknowledged;
  {
    const auto acb = rig->open("T", {.output = true});
    Requests load(*acb);
    for (int number = 0; number < 200; ++number) {
      if (number == 100) sql.go_away();
      ASSERT_EQ(load.append(acknowledged.emplace_back(account(number))), Feedback::ok);
    }
    EXPECT_THAT(refusal(acb->close()), HasSubstr("the last 200 records are kept"));
  }
  EXPECT_THAT(refusal(rig->try_open("T")), HasSubstr("Connection refused"));
  sql.come_back();
  start(Handling::owner);
  EXPECT_TRUE(rig->redirector.is_behind(rig->redirected("T")));
  const auto acb = rig->open("T", {.output = true});
  Requests requests(*acb);
  ASSERT_EQ(requests.insert(acknowledged.emplace_back(account(200))), Feedback::ok);
  sql.go_away();
  for (int turn = 0; turn < 2; ++turn)
    EXPECT_EQ(requests.insert(account(201)), Feedback::database_unreachable);
  sql.come_back();
  ASSERT_EQ(requests.insert(acknowledged.emplace_back(account(202))), Feedback::ok);
  must(acb->close());
  EXPECT_EQ(rig->read_all("T"), acknowledged);
}

}  // namespace
}  // namespace vse::test
