#include "access/redirect/capture/delta_reader.h"
#include "tests/access/redirect/redirect_rig.h"
#include "tests/support/crash_run.h"

namespace vse::test {
namespace {

using redirect::CaptureMode;
using redirect::Delta;
using testing::ElementsAre;
using testing::HasSubstr;
using vsam::Feedback;

redirect::Rule capture_rule(CaptureMode mode, redirect::FilterRule filter = {}) {
  return {.cluster = "T*",
          .handling = redirect::Handling::capture,
          .mode = mode,
          .filter = std::move(filter)};
}

// "1I" inserts the record with key 0001. Each change leaves its own place in the amount.
void play(vsam::Acb& acb, const Records& changes) {
  Requests requests(acb);
  int place = 0;
  for (const std::string& change : changes) {
    const std::string record =
        mixed_record(fmt::format("000{}name  <{:03}00C>", change[0], ++place));
    Feedback feedback = change[1] == 'I' ? requests.insert(record)
                                         : requests.read(record.substr(0, 4), vsam::Intent::update);
    if (succeeded(feedback) && change[1] != 'I')
      feedback = change[1] == 'U' ? requests.rewrite(record) : requests.erase();
    if (!succeeded(feedback)) throw std::runtime_error(requests.error().detail);
  }
}

const Records eleven_changes{"1I", "2I", "3I", "2U", "1D", "3U", "4I", "1I", "2U", "4U", "4D"};

class Capture : public RedirectTest {
 protected:
  void begin(CaptureMode mode, redirect::FilterRule filter = {}) {
    start({capture_rule(mode, std::move(filter))});
    define_accounts();
  }
  redirect::DeltaReader reader() {
    return {rig->vsam, {"T.DELTA"}, {}, rig->redirector.capture_clock()};
  }
  Records news(redirect::DeltaReader& from) {
    Records changes;
    must(from.pass(rig->task(), [&](std::span<const Delta> deltas) {
      for (const Delta& delta : deltas)
        changes.push_back(
            fmt::format("{}{}", delta.record[3] & 15, static_cast<char>(delta.operation)));
      return Result<>{};
    }));
    return changes;
  }
  Records captured() {
    auto whole = reader();
    return news(whole);
  }
};
INSTANTIATE_TEST_SUITE_P(Engines, Capture, testing::Values(redirect::Engine::sqlite),
                         testing::PrintToStringParamName());

TEST_P(Capture, AJournalHasEveryChangeUnderItsHeader) {
  begin(CaptureMode::journal);
  rig->task().job_name = "NIGHTLY";
  rig->task().phase_name = "POST";
  play(*must(vsam::Acb::open(rig->vsam, rig->task(), {"T", {}, {.filename = "MASTER"}},
                             {.output = true, .load_mode = false})),
       eleven_changes);
  EXPECT_EQ(captured(), eleven_changes);
  const std::string fifth = rig->read_all("T.DELTA").at(4);
  EXPECT_EQ(load_be(bytes_of(fifth), 0, 8) >> 12, rig->clock.now().tod() >> 12);
  EXPECT_EQ(fifth.substr(8), mixed_record("NIGHTLY POST    MASTER  BGD<00000D>0001name  <00100C>"));
  EXPECT_THAT(rig->faults("T.DELTA"), testing::IsEmpty());
}

TEST_P(Capture, CumulativeKeepsTheLastChangeOfEachRecord) {
  begin(CaptureMode::cumulative);
  play(*rig->open_for_changes("T"), eleven_changes);
  EXPECT_THAT(captured(), ElementsAre("1I", "2U", "3U", "4D"));
  EXPECT_THAT(rig->faults("T.DELTA"), testing::IsEmpty());
}

TEST_P(Capture, TheNumberOrRbaFollowsTheHeader) {
  begin(CaptureMode::cumulative);
  rig->define(cluster_of(vsam::Organisation::rrds, "T.R", 2));
  rig->define(cluster_of(vsam::Organisation::esds, "T.E", 9));
  EXPECT_EQ(Requests(*rig->open_for_changes("T.R")).insert(mixed_record("ab"), 258), Feedback::ok);
  rig->load("T.E", {mixed_record("first"), mixed_record("ab")});
  EXPECT_EQ(rig->read_all("T.R.DELTA").at(0).substr(34), mixed_record("I<01000200000102>ab"));
  EXPECT_EQ(rig->read_all("T.E.DELTA").at(1).substr(34), mixed_record("I<01000200000005>ab"));
}

TEST_P(Capture, AFilterChoosesTheChangesThatCount) {
  using enum vsam::Operation;
  const std::vector<std::pair<redirect::FilterRule, Records>> cases{
      {{.operations = {erase}}, {"1D", "4D"}},
      {{.operations = {update}, .changed = {"NAME"}}, {}},
      {{.operations = {update}, .changed = {"10,3"}}, {"2U", "3U", "2U", "4U"}},
      {{.where = {{"amount", {"3", "7.0"}}}}, {"3I", "3U", "4I", "4U"}},
      {{.ignore_jobs = {"FIX*"}}, {}}};
  for (const auto& [filter, expected] : cases) {
    MemoryFiles fresh;
    rig.emplace(fresh, std::vector{capture_rule(CaptureMode::journal, filter)});
    define_accounts();
    rig->task().job_name = "FIXUP";
    play(*rig->open_for_changes("T"), eleven_changes);
    EXPECT_EQ(captured(), expected);
    rig.reset();
  }
  begin(CaptureMode::journal, {.changed = {"AMUONT"}});
  EXPECT_THAT(refusal(rig->try_open("T", {.output = true})), HasSubstr("AMUONT"));
}

TEST_P(Capture, ARefusedRequestLeavesNoDeltaAndAFullDeltaRefusesTheRequest) {
  begin(CaptureMode::journal);
  rig->define(aix_of("T.AIX", "T", 3, 10, true));
  vsam::Cluster delta = cluster_of(vsam::Organisation::esds, "T.DELTA", 51);
  delta.data.space = {vsam::SpaceUnit::tracks, 1, 0};
  delta.data.volumes = {"SYSWK1"};
  rig->define(delta);
  const auto acb = rig->open_for_changes("T");
  Requests requests(*acb);
  std::size_t stored = 0;
  const auto insert = [&](std::size_t key, std::size_t amount) {
    return requests.insert(mixed_record(fmt::format("{:04}name  <{:05}C>", key, amount)));
  };
  while (insert(stored, stored) == Feedback::ok) ASSERT_NE(insert(9999, stored++), Feedback::ok);
  EXPECT_THAT(requests.error().detail, HasSubstr("its delta cluster T.DELTA"));
  must(acb->close());
  EXPECT_EQ(rig->read_all("T").size(), stored);
  EXPECT_EQ(captured().size(), stored);
}

TEST_P(Capture, AReaderFollowsAFileThatIsOpen) {
  begin(CaptureMode::cumulative);
  const auto acb = rig->open_for_changes("T");
  auto follower = reader();
  play(*acb, {"1I", "2I"});
  EXPECT_THAT(news(follower), ElementsAre("1I", "2I"));
  EXPECT_TRUE(follower.is_up_to_date());
  play(*acb, {"2D"});
  EXPECT_FALSE(follower.is_up_to_date());
  EXPECT_THAT(news(follower), ElementsAre("2D"));
  // What it has passed on is safe.
  const auto crashed = files.copy();
  EXPECT_EQ(VsamRig(*crashed).read_all("T").size(), 1);
}

class AppliedCapture : public Capture {};
INSTANTIATE_TEST_SUITE_P(Engines, AppliedCapture, both_engines, testing::PrintToStringParamName());

TEST_P(AppliedCapture, ApplyingAgainChangesNothing) {
  begin(CaptureMode::journal);
  const auto apply = [&] {
    auto from = reader();
    redirect::TableChoice choice =
        must(rig->redirector.table_of(rig->task(), rig->redirected("T")));
    choice.target = sql.target;
    return must(redirect::DeltaApplier(from, choice).pass(rig->task()));
  };
  play(*rig->open_for_changes("T"), eleven_changes);
  EXPECT_EQ(apply(), 11);
  EXPECT_EQ(apply(), 0);
  EXPECT_THAT(sql.rows("SELECT id, amount FROM t ORDER BY id"),
              ElementsAre("0001|8.00", "0002|9.00", "0003|6.00"));
  play(*rig->open_for_changes("T"), {"3D"});
  EXPECT_EQ(apply(), 1);
  must(sql.run("UPDATE vsed_tables SET state = ''"));
  EXPECT_EQ(apply(), 12);
  EXPECT_THAT(sql.rows("SELECT id, amount FROM t ORDER BY id"),
              ElementsAre("0001|8.00", "0002|9.00"));
}

TEST(CaptureCrash, AChangeAndItsDeltaSurviveTogetherOrNotAtAll) {
  MemoryFiles unused;
  CrashRun crash;
  crash.prepare = [](VsamRig& rig) {
    rig.define(ksds_of("T", 4, 13));
    rig.define(cluster_of(vsam::Organisation::esds, "T.DELTA", 51));
  };
  crash.work = [&](VsamRig& rig) {
    const redirect::Redirector redirector({capture_rule(CaptureMode::journal)}, rig.vsam, unused,
                                          ".", rig.clock);
    const auto acb = rig.open_for_changes("T");
    play(*acb, eleven_changes);
    must(acb->temporary_close());
    play(*acb, {"5I", "1D"});
    must(acb->close());
  };
  crash.check = [](VsamRig& rig) {
    std::map<std::string, std::string> replayed;
    for (const std::string& stored : rig.read_all("T.DELTA")) {
      const std::string record = stored.substr(Delta::header_bytes);
      replayed[record.substr(0, 4)] = record;
      if (stored.substr(34, 1) == mixed_record("D")) replayed.erase(record.substr(0, 4));
    }
    Records expected;
    for (const auto& [key, record] : replayed) expected.push_back(record);
    EXPECT_EQ(rig.read_all("T"), expected);
  };
  EXPECT_GT(crash.run(), 10);
}

}  // namespace
}  // namespace vse::test
