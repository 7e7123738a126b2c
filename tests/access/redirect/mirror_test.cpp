#include "tests/access/redirect/redirect_rig.h"

namespace vse::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;
using vsam::Intent;

class MirroredTable : public RedirectTest {
 protected:
  void SetUp() override {
    start({rule});
    define_accounts();
    rig->define(aix_of("T.AIX", "T", 3, 10, true));
    rig->load("T", loaded);
  }
  Records table() const { return sql.rows("SELECT id, name, amount FROM t ORDER BY id"); }
  bool is_behind() { return rig->redirector.is_behind(rig->redirected("T")); }
  void deliver() { must(redirect::deliver(rig->redirector, rig->task(), rig->redirected("T"))); }

  static void change_all_ways(vsam::Acb& acb) {
    Requests requests(acb);
    ASSERT_EQ(requests.insert(mixed_record("0003Cy    <00300C>")), Feedback::ok);
    ASSERT_EQ(requests.read(mixed_record("0001"), Intent::update), Feedback::ok);
    ASSERT_EQ(requests.erase(), Feedback::ok);
    ASSERT_EQ(requests.read(mixed_record("0002"), Intent::update), Feedback::ok);
    ASSERT_EQ(requests.rewrite(mixed_record("0002Bob   <00250D>")), Feedback::ok);
  }

  redirect::Rule rule = sql.rule(redirect::Handling::mirror);
  const Records loaded{mixed_record("0001Ann   <00100C>"), mixed_record("0002Bob   <00200C>")};
  const Records before{"0001|Ann|1.00", "0002|Bob|2.00"};
  const Records after{"0002|Bob|-2.50", "0003|Cy|3.00"};
};
INSTANTIATE_TEST_SUITE_P(Engines, MirroredTable, both_engines, testing::PrintToStringParamName());

TEST_P(MirroredTable, ARequestThatOneSideRefusesChangesNeither) {
  must(sql.run("CREATE UNIQUE INDEX one_name ON t (name)"));
  const auto acb = rig->open("T", {.output = true});
  Requests requests(*acb);
  EXPECT_EQ(requests.insert(mixed_record("0003Ann   <00300C>")), Feedback::database_refused);
  EXPECT_EQ(requests.insert(mixed_record("0003Cy    <00100C>")), Feedback::duplicate_key);
  ASSERT_EQ(requests.read(mixed_record("0002"), Intent::update), Feedback::ok);
  EXPECT_EQ(requests.rewrite(mixed_record("0002Ann   <00900C>")), Feedback::database_refused);
  EXPECT_EQ(requests.rewrite(mixed_record("0002Cy    <00100C>")), Feedback::duplicate_key);
  must(acb->close());
  EXPECT_EQ(table(), before);
  EXPECT_EQ(rig->read_all("T"), loaded);
  EXPECT_THAT(rig->faults("T"), testing::IsEmpty());
  EXPECT_FALSE(is_behind());
}

TEST_P(MirroredTable, WithoutItsDatabaseItIsRefusedUnlessErrorsAreIgnored) {
  sql.go_away();
  EXPECT_THAT(refusal(rig->try_open("T", {.output = true})),
              testing::ContainsRegex("unable to open|Connection refused"));
  EXPECT_FALSE(rig->try_open("T"));
  rule.put_requests_only = true;
  start({rule});
  EXPECT_EQ(rig->read_all("T"), loaded);
  rule.ignore_error = true;
  start({rule});
  bool was_told = false;
  rig->redirector.on_left_behind = [&] { was_told = true; };
  change_all_ways(*rig->open("T", {.output = true}));
  EXPECT_THAT(rig->console.log(), HasSubstr("changes are kept until its database is back"));
  EXPECT_TRUE(was_told && is_behind());
  sql.come_back();
  EXPECT_EQ(table(), before);
  start({rule});
  deliver();
  EXPECT_EQ(table(), after);
  EXPECT_FALSE(is_behind());
}

TEST_P(MirroredTable, AfterACrashTheTableGoesBackToWhatTheClusterKept) {
  {
    const auto acb = rig->open("T", {.output = true});
    change_all_ways(*acb);
    EXPECT_EQ(table(), after);
    files.fail_from(files.changes());
  }
  rig.reset();
  files.restart(MemoryFiles::Loss::all, 1);
  start({rule});
  EXPECT_TRUE(is_behind());
  deliver();
  EXPECT_EQ(rig->read_all("T"), loaded);
  EXPECT_EQ(table(), before);
}

TEST_P(MirroredTable, ChangesMadeWithoutTheRuleAreDeliveredUnderIt) {
  start(std::vector<redirect::Rule>{});
  change_all_ways(*rig->open("T", {.output = true}));
  start({rule});
  deliver();
  EXPECT_EQ(table(), after);
}

TEST_P(MirroredTable, ReadsAndVerifyFindWhatSqlHasChanged) {
  must(
      sql.run("UPDATE t SET amount = 9 WHERE id = '0002'; DELETE FROM t WHERE id = '0001'; INSERT "
              "INTO t (id) VALUES ('0009')"));
  EXPECT_EQ(rig->read_all("T"), loaded);
  EXPECT_THAT(rig->console.log(), HasSubstr("key '0002': AMOUNT is '2.00' in the cluster"));
  EXPECT_THAT(rig->verify("T", {.repair = true}).differences,
              ElementsAre("key '0001': only the cluster has it",
                          "key '0002': AMOUNT is '2.00' in the cluster, and '9.00' in the table",
                          "key '0009': only the table has it"));
  EXPECT_EQ(table(), before);
}

TEST_P(MirroredTable, AnotherSystemLeavesThisOnesCopyAlone) {
  MemoryFiles other_files;
  RedirectRig other(other_files, {rule});
  other.define(ksds_of("T", 4, 13));
  EXPECT_THAT(refusal(other.try_open("T", {.output = true})), HasSubstr("another system's"));
  EXPECT_EQ(table(), before);
}

class MirroredOnAServer : public MirroredTable {};
INSTANTIATE_TEST_SUITE_P(Engines, MirroredOnAServer, testing::Values(redirect::Engine::postgresql),
                         testing::PrintToStringParamName());

TEST_P(MirroredOnAServer, AnOutageRefusesChangesUntilItIsOver) {
  const auto acb = rig->open("T", {.output = true});
  change_all_ways(*acb);
  sql.go_away();
  Requests requests(*acb);
  for (int turn = 0; turn < 2; ++turn)
    EXPECT_EQ(requests.insert(mixed_record("0004Di    <00400C>")), Feedback::database_unreachable);
  sql.come_back();
  EXPECT_EQ(requests.read(mixed_record("0004")), Feedback::not_found);
  must(acb->close());
  EXPECT_EQ(table(), after);
  EXPECT_FALSE(is_behind());
}

TEST_P(MirroredOnAServer, WithIgnoreErrorAJobOutlivesTheServer) {
  rule.ignore_error = true;
  start({rule});
  const auto acb = rig->open("T", {.output = true});
  sql.go_away();
  change_all_ways(*acb);
  must(acb->close());
  sql.come_back();
  deliver();
  EXPECT_EQ(table(), after);
}

}  // namespace
}  // namespace vse::test
