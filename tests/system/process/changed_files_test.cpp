// Another program deletes, truncates, overwrites or replaces a file that the daemon has open.
#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

class ChangedFiles : public DaemonRig {
 protected:
  ShellOutcome run(const std::string& cards, const std::string& options = "") {
    write("deck", "// JOB TEST\n// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n" + cards + "/&\n");
    return try_sh("vse run deck " + options);
  }
  static std::string on_tape(const std::string& command) {
    return "// ASSGN SYS004,181\n// ASSGN SYS005,181\n// TLBL T,'T.FILE'\n// EXEC IDCAMS\n" +
           command + "\n/*\n";
  }
  static std::string writing(const std::string& card) {
    return on_tape(" REPRO INFILE(SYSIPT) OUTFILE(T ENV(RECFM(F) BLKSZ(80) PDEV(2400)))\n" + card);
  }
  static std::string reading() {
    return on_tape(" PRINT CHARACTER INFILE(T ENV(RECFM(F) BLKSZ(80) PDEV(2400) REWIND))");
  }
  void make_tape(const std::string& name, const std::string& card) {
    const ShellOutcome made = run(writing(card), "--tape 181=" + name);
    ASSERT_EQ(made.status, 0) << made.output;
  }
};

class ChangedVolume : public ChangedFiles, public testing::WithParamInterface<const char*> {};

INSTANTIATE_TEST_SUITE_P(Commands, ChangedVolume,
                         testing::Values("rm $v", "truncate -s 1M $v", "cp old $v",
                                         "cp old new; mv new $v"));

TEST_P(ChangedVolume, GivesErrorsAndIsWholeOnceItIsPutBack) {
  start();
  const auto define = [&](const char* name) {
    return run(
        fmt::format("// EXEC IDCAMS\n DEFINE CLUSTER (NAME({0}) VOLUMES(SYSWK1) -\n"
                    "  TRK(1 1) KEYS(3 0) RECSZ(80 80))\n REPRO INFILE(SYSIPT) ODS({0})\nOLD\n/*\n",
                    name));
  };
  ASSERT_EQ(define("FIRST").status, 0);
  EXPECT_EQ(sh("vse get FIRST; cp sys/volumes/SYSWK1.ckd old"), "OLD\n");
  ASSERT_EQ(define("SECOND").status, 0);
  sh(std::string("v=sys/volumes/SYSWK1.ckd; ") + GetParam());

  for (const ShellOutcome& refused :
       {try_sh("vse get FIRST"), run("// EXEC IDCAMS\n LISTCAT\n/*\n"), define("THIRD")}) {
    EXPECT_NE(refused.status, 0) << refused.output;
    EXPECT_THAT(refused.output, HasSubstr("SYSWK1.ckd"));
  }
  EXPECT_THAT(sh("echo OTHER | vse put - OTHER --volume SYSWK2; vse get OTHER --volume SYSWK2"),
              HasSubstr("\nOTHER\n"));
  EXPECT_EQ(stop(SIGTERM), 0);
  EXPECT_THAT(sh("cat vsed.log"), testing::ContainsRegex("\\[error\\] .*SYSWK1.ckd was"));
  EXPECT_EQ(sh("cp old sys/volumes/SYSWK1.ckd; vse get FIRST"), "OLD\n");
  EXPECT_THAT(try_sh("vse get SECOND").output, HasSubstr("is in no catalog"));
}

TEST_F(ChangedFiles, AnOverlayThatIsNamedAfterItsBaseIsNoChangeOfThatBase) {
  sh("vse volume create a.ckd PLAIN --cylinders 2; vse volume create b PACKED --cylinders 2; vse "
     "volume export b b.cckd");
  configure(
      "s|^tapes:|  - {address: 360, image: ../a.ckd, overlay: ../a.ckd.overlay}\\n"
      "  - {address: 361, image: ../b.cckd, overlay: ../b.cckd.overlay}\\n&|");
  for (const char* volser : {"PLAIN", "PACKED"}) {
    sh(fmt::format(
        "for text in ONE TWO THREE; do echo $text | vse put - $text.{0} --volume {0} || exit; done",
        volser));
    EXPECT_EQ(sh(fmt::format("vse get ONE.{}", volser)), "ONE\n");
  }
}

TEST_F(ChangedFiles, AMountedTapeGivesItsNewContentOrAnError) {
  start();
  make_tape("old.aws", "OLD CARD");
  make_tape("new.aws", "NEW CARD");
  sh("gzip -k old.aws new.aws");
  for (const char* change : {"cp new.aws tape", "cp new.aws.gz tape", "cp new.aws t; mv t tape"}) {
    for (const char* old : {"old.aws", "old.aws.gz"}) {
      sh(fmt::format("cp {0} tape; touch -d yesterday tape; vse mount 181 tape --read-only", old));
      EXPECT_THAT(run(reading()).output, HasSubstr("OLD CARD"));
      sh(change);
      EXPECT_THAT(run(reading()).output, HasSubstr("NEW CARD")) << change << ' ' << old;
    }
  }
  sh("rm tape");
  EXPECT_THAT(run(reading()).output, HasSubstr("deleted"));
}

TEST_F(ChangedFiles, ATapeThatIsCutShortAwayFromItsLoadPointIsAnError) {
  start();
  std::string cards;
  for (unsigned card = 1; card < 20'000; ++card)
    cards += fmt::format("{:X}\n", card * 2'654'435'761U);
  make_tape("tape", cards + "LAST");
  const std::string skip_file = "// ASSGN SYS004,181\n// MTC FSF,SYS004\n";
  sh("gzip tape; vse mount 181 tape.gz --read-only");
  ASSERT_EQ(run(skip_file).status, 0);
  sh("gzip < /dev/null > tape.gz");
  const ShellOutcome skipped = run(skip_file);
  EXPECT_NE(skipped.status, 0);
  EXPECT_THAT(skipped.output, HasSubstr("was cut short"));
}

TEST_F(ChangedFiles, ATapeThatIsDeletedBeforeItIsWrittenIsAnError) {
  start();
  sh("vse mount 181 out.aws; rm out.aws");
  const ShellOutcome written = run(writing("LOST"));
  EXPECT_NE(written.status, 0);
  EXPECT_THAT(written.output, HasSubstr("deleted"));
}

TEST_F(ChangedFiles, AReelInTheLoaderShowsWhatWasWrittenSinceItWasPutThere) {
  start();
  const ShellOutcome ran =
      run(writing("ON THE FIRST REEL") +
              "// ASSGN SYS004,181\n// MTC RUN,SYS004\n// MTC RUN,SYS004\n" + reading(),
          "--tape 181=a.aws --tape 181=b.aws --tape 181=a.aws");
  EXPECT_EQ(ran.status, 0) << ran.output;
  EXPECT_THAT(ran.output, HasSubstr("ON THE FIRST REEL"));
}

TEST_F(ChangedFiles, ASpoolThatIsDeletedTakesNoMoreJobs) {
  start();
  ASSERT_EQ(run("").status, 0);
  sh("rm sys/spool/queue");
  EXPECT_THAT(run("").output, HasSubstr("queue was deleted"));
}

TEST_F(ChangedFiles, ADaemonThatSeesAnotherFileAtTheClientsPathRefusesIt) {
  start();
  sh("mkdir ours theirs");
  const std::string answer = sh(
      "curl -s --unix-socket sys/vsed.sock -X PUT \"http://vse/v1/tapes/181?file=$PWD/theirs/t.aws"
      "&identity=$(stat -c folder-%d-%i ours)\"");
  EXPECT_THAT(answer, HasSubstr("does not see the same file"));
  EXPECT_EQ(sh("ls theirs"), "");
  if (try_sh("unshare -rm mount -t tmpfs none ours").status != 0) return;
  for (const char* command : {"mount 181 ours/t.aws", "run /dev/null --tape 181=ours/t.aws"}) {
    EXPECT_THAT(
        try_sh(fmt::format("unshare -rm sh -c 'mount -t tmpfs none ours; vse {}'", command)).output,
        HasSubstr("does not see the same file"));
  }
}

}  // namespace
}  // namespace vse::test
