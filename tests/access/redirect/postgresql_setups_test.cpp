#include <thread>

#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using redirect::Handling;
using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;
using vsam::Intent;

class PostgresqlSetups : public RedirectTest {
 protected:
  redirect::Rule rule_through(const PgBouncer& pooler, Handling handling) const {
    redirect::Rule rule = sql.rule(handling);
    rule.target.database = pooler.address();
    return rule;
  }
  void change_all_ways() {
    rig->define(ksds_of("T", 2, 4));
    rig->give_map("T", "01 R.\n 05 ID PIC XX.\n 05 MARK PIC X OCCURS 2.\n");
    rig->load("T", {mixed_record("01ab"), mixed_record("02cd")});
    {
      const auto acb = rig->open("T", {.output = true});
      Requests requests(*acb);
      ASSERT_EQ(requests.insert(mixed_record("03ef")), Feedback::ok);
      ASSERT_EQ(requests.insert(mixed_record("03ef")), Feedback::duplicate_key);
      ASSERT_EQ(requests.read(mixed_record("01"), Intent::update), Feedback::ok);
      ASSERT_EQ(requests.erase(), Feedback::ok) << requests.error().detail;
      ASSERT_EQ(requests.read(mixed_record("02"), Intent::update), Feedback::ok);
      ASSERT_EQ(requests.rewrite(mixed_record("02xy")), Feedback::ok) << requests.error().detail;
      must(acb->close());
    }
    EXPECT_THAT(rig->read_all("T"), ElementsAre(mixed_record("02xy"), mixed_record("03ef")));
    EXPECT_THAT(sql.rows("SELECT mark FROM t_mark ORDER BY 1"), ElementsAre("e", "f", "x", "y"));
  }

  const std::string left_behind =
      "SELECT name FROM pg_settings WHERE source = 'session' AND name NOT IN ('application_name', "
      "'client_encoding') UNION ALL SELECT name FROM pg_prepared_statements UNION ALL "
      "SELECT locktype FROM pg_locks WHERE locktype = 'advisory'";
};
INSTANTIATE_TEST_SUITE_P(Engines, PostgresqlSetups, testing::Values(redirect::Engine::postgresql),
                         testing::PrintToStringParamName());

TEST_P(PostgresqlSetups, TablesWorkUnderAPublicationOfAllTables) {
  must(sql.run("CREATE PUBLICATION everything FOR ALL TABLES"));
  start(Handling::owner);
  change_all_ways();
}

TEST_P(PostgresqlSetups, APoolerGetsItsConnectionBackAsItWas) {
  for (const char* mode : {"transaction", "session"}) {
    for (const Handling handling : {Handling::owner, Handling::mirror}) {
      SCOPED_TRACE(mode);
      const PgBouncer pooler(*sql.server, mode, 1);
      MemoryFiles own_files;
      rig.emplace(own_files, std::vector{rule_through(pooler, handling)});
      change_all_ways();
      rig.reset();
      EXPECT_EQ(pooler.ask(left_behind), "");
      must(sql.run("DROP TABLE t_mark, t, vsed_tables"));
    }
  }
}

TEST_P(PostgresqlSetups, BehindAPoolerAHeldRecordKeepsItsConnectionFromOthers) {
  const PgBouncer pooler(*sql.server, "transaction", 3);
  redirect::Rule rule = rule_through(pooler, Handling::owner);
  start({rule});
  rig->define(ksds_of("T", 4, 10));
  rig->load("T", {"0001", "0002"});
  const auto other_files = files.copy();
  rule.target.timeout = std::chrono::milliseconds(200);
  RedirectRig other(*other_files, {rule});
  const auto holder = rig->open("T", {.output = true, .strings = 2});
  const auto waiter = other.open("T", {.output = true});
  Requests holding(*holder);
  Requests inserting(*holder);
  Requests waiting(*waiter);
  ASSERT_EQ(holding.read("0001", Intent::update), Feedback::ok);
  ASSERT_EQ(inserting.insert("0003"), Feedback::ok);
  ASSERT_EQ(inserting.insert("0003"), Feedback::duplicate_key);
  EXPECT_THAT(sql.rows("SELECT count(*) FROM t"), ElementsAre("3"));
  EXPECT_EQ(waiting.read("0001", Intent::update), Feedback::held_exclusively);
  holding.end_request();
  EXPECT_EQ(pooler.ask(left_behind), "");
  EXPECT_EQ(waiting.read("0001", Intent::update), Feedback::ok);
}

TEST_P(PostgresqlSetups, ConcurrentSystemsBehindAPoolerLoseNoUpdate) {
  constexpr int turns = 60;
  const PgBouncer pooler(*sql.server, "transaction", 2);
  start({rule_through(pooler, Handling::owner)});
  rig->define(ksds_of("T", 4, 10));
  rig->load("T", {"0000000000"});
  const auto other_files = files.copy();
  RedirectRig other(*other_files, {rule_through(pooler, Handling::owner)});
  const auto count = [](RedirectRig& system) {
    const auto acb = system.open("T", {.output = true});
    Requests requests(*acb);
    for (int turn = 0; turn < turns; ++turn) {
      ASSERT_EQ(requests.read("0000", Intent::update), Feedback::ok);
      ASSERT_EQ(requests.rewrite(fmt::format("{:010}", std::stoi(requests.text()) + 1)),
                Feedback::ok);
    }
  };
  std::thread second([&] { count(other); });
  count(*rig);
  second.join();
  EXPECT_THAT(rig->read_all("T"), ElementsAre(fmt::format("{:010}", 2 * turns)));
}

TEST_P(PostgresqlSetups, APoolerThatAllowsNoTransactionsIsRefusedAtOpen) {
  const PgBouncer pooler(*sql.server, "statement", 1);
  start({rule_through(pooler, Handling::owner)});
  rig->define(ksds_of("T", 4, 10));
  EXPECT_THAT(refusal(rig->try_open("T", {.output = true})), HasSubstr("statement pooling"));
  EXPECT_EQ(pooler.ask(left_behind), "");
}

}  // namespace
}  // namespace vse::test
