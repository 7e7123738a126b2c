#include "jcl/power/job_stream.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using testing::AllOf;

class Expansions : public SystemRig {
 protected:
  // Members N0 to N`depth`, each of which names the next ten times. `card` has {} for its name.
  void fan_out(const std::string& type, const std::string& card, const std::string& last,
               unsigned depth = 5) {
    for (unsigned level = 0; level < depth; ++level) {
      std::string cards;
      for (int copy = 0; copy < 10; ++copy)
        cards += fmt::format(fmt::runtime(card), fmt::format("N{}", level + 1)) + '\n';
      put(fmt::format("PRD2.CONFIG.N{}.{}", level, type), cards);
    }
    put(fmt::format("PRD2.CONFIG.N{}.{}", depth, type), last + '\n');
  }

  // Waits until the job has said STARTED, and flushes it.
  RunResult flushed(const std::string& cards) {
    const auto number = submit("// JOB LONG\n* STARTED\n" + cards + "/&\n");
    for (std::uint64_t seen = 0; system().spool().live_log(number).find("STARTED") == npos;) {
      for (const auto& line : system().console().lines_after(seen, std::chrono::seconds(1)))
        seen = line.id;
    }
    command("PFLUSH BG");
    return await_end(number);
  }

  static std::string times(std::size_t count, const std::string& cards) {
    std::string all;
    while (count-- > 0) all += cards;
    return all;
  }

  static constexpr std::size_t npos = std::string::npos;
  const std::string program_ =
      "// EXEC IGYCRCTL\n       CBL NOSOURCE\n       IDENTIFICATION DIVISION.\n"
      "       PROGRAM-ID. P.\n       PROCEDURE DIVISION.\n";
};

TEST_F(Expansions, SliMembersThatFanOutAreRefused) {
  fan_out("P", "* $$ SLI MEM={}.P,S=PRD2.CONFIG", "* $$ NOTE");
  EXPECT_THAT(cancelled_job("* $$ SLI MEM=N0.P\n"),
              HasSubstr("0S09I LIMIT REACHED: one card brings in at most 10000 SLI members"));
}

TEST_F(Expansions, ProceduresThatFanOutAreRefused) {
  fan_out("PROC", "// EXEC PROC={}", "/*");
  EXPECT_THAT(
      cancelled_job("// LIBDEF PROC,SEARCH=PRD2.CONFIG\n// OPTION NOLOG\n// EXEC PROC=N0\n"),
      HasSubstr("one card brings in at most 10000 SLI members and procedures"));
}

TEST_F(Expansions, CopybooksThatFanOutAreRefused) {
  fan_out("C", "       COPY {}.", "      * A COMMENT");
  const RunResult ran =
      run_job("// LIBDEF SOURCE,SEARCH=PRD2.CONFIG\n" + program_ + "       COPY N0.\n/*\n");
  EXPECT_EQ(ran.max_return_code, 12);
  EXPECT_THAT(ran.log, HasSubstr("N0 brings in more than 10000 copybooks"));
}

TEST_F(Expansions, IncludesThatFanOutAreRefused) {
  fan_out("OBJ", " INCLUDE {}", " ENTRY P");
  EXPECT_THAT(
      run_job("// LIBDEF OBJ,SEARCH=PRD2.CONFIG\n// OPTION LINK\n INCLUDE N0\n// EXEC LNKEDT\n")
          .log,
      HasSubstr("one INCLUDE brings in more than 10000 members"));
}

TEST(Expansion, CountsCardsToo) {
  jcl::Expansion expansion;
  const jcl::CardRun member{"BIG.P", jcl::Cards(jcl::Expansion::cards_max / 100)};
  for (int count = 0; count < 100; ++count) must(expansion.add(member));
  EXPECT_THAT(refusal(expansion.add(member)), HasSubstr("BIG.P is one too many"));
}

// Each card stays within the limit, and all of them together would take hours.
TEST_F(Expansions, PflushEndsSliAndCopy) {
  fan_out("P", "* $$ SLI MEM={}.P", "* $$ NOTE", 3);
  fan_out("C", "       COPY {}.", "      * A COMMENT", 3);
  for (const std::string& cards :
       {times(5000, "* $$ SLI MEM=N0.P\n"), program_ + times(5000, "       COPY N0.\n") + "/*\n"}) {
    EXPECT_THAT(flushed(cards).listing,
                AllOf(HasSubstr("THE OPERATOR CANCELED"), Not(HasSubstr("LIMIT"))));
  }
}

TEST_F(Expansions, TheTimeLimitCoversJobControlBetweenSteps) {
  fan_out("P", "* $$ SLI MEM={}.P", "* $$ NOTE", 3);
  restart("step_seconds: 86400", "step_seconds: 1");
  const auto paused = submit("* $$ JOB CLASS=C\n// JOB PAUSED\n// PAUSE\n/&\n* $$ EOJ\n");
  await_question();
  EXPECT_THAT(cancelled_job(times(5000, "* $$ SLI MEM=N0.P\n")),
              HasSubstr("job control has run without a step for 1 seconds"));
  // The wait for the operator has lasted longer, and does not count.
  command("2");
  EXPECT_FALSE(await_end(paused).cancelled);
}

TEST_F(Expansions, AJobThatPunchesItselfTwiceIsStopped) {
  const std::string punch = " PUNCH AGAIN.Z FORMAT=NOHEADER EOF=NO\n";
  const std::string again =
      "* $$ JOB JNM=AGAIN\n* $$ PUN DISP=I\n// JOB AGAIN\n// EXEC LIBR\n A S=PRD2.CONFIG\n" +
      punch + punch + "/*\n/&\n* $$ EOJ\n";
  put("PRD2.CONFIG.AGAIN.Z", again);
  restart("generated_jobs: 10000", "generated_jobs: 9");
  for (const std::size_t jobs : {10, 20}) {
    const RunResult ran = run(again);
    EXPECT_TRUE(ran.cancelled);
    EXPECT_THAT(ran.listing, HasSubstr("9 jobs descend from one submitted job (limits: generated"));
    EXPECT_EQ(system().spool().jobs().size(), jobs);
  }
  restart("job_generations: 1000", "job_generations: 2");
  EXPECT_THAT(run(again).listing, HasSubstr("2 jobs in a row have each punched the next"));
  EXPECT_EQ(system().spool().jobs().size(), 20 + 1 + 2 + 4);
}

TEST_F(Expansions, AJobThatAFlushedJobHadNotFinishedPunchingIsHeld) {
  const auto number = submit("// JOB MAKER\n* $$ PUN DISP=I\n" + probe("PUNCH") +
                             "// JOB HALF\n/*\n// PAUSE\n/&\n");
  await_question();
  command("PFLUSH BG");
  await_end(number);
  EXPECT_THAT(command("D RDR,HALF"), HasSubstr("HELD: the job that punched it was flushed"));
}

TEST_F(Expansions, AMapOfMillionsOfValuesIsRefusedForCsvAndServesForJson) {
  run_job("// EXEC IDCAMS\n DEFINE CLUSTER(NAME(E) NONINDEXED RECORDSIZE(2 2))\n/*\n");
  put("E", "AB\n");
  must(call("PUT", "maps/E", {}, "01 A. 02 B OCCURS 4000. 03 C PIC X OCCURS 4000."));
  EXPECT_THAT(refusal(call("GET", "files/E", {{"as", "csv"}})),
              HasSubstr("make 16000000 columns, and CSV has 1000000 at most"));
  EXPECT_THAT(get("E", {{"as", "jsonl"}}), HasSubstr(R"(["A","B"])"));
}

TEST_F(Expansions, AStopCancelsRequests) {
  put("PRD2.CONFIG.M.Z", "CARD\n");
  daemon::ServiceTask running(system());
  system().requests().stop(std::chrono::steady_clock::now());
  EXPECT_TRUE(running.task().cancelled);
  EXPECT_FALSE(call("GET", "files/PRD2.CONFIG.M.Z"));
}

}  // namespace
}  // namespace vse::test
