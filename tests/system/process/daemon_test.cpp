#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

using Daemon = DaemonRig;
using CommandLine = DaemonRig;

const std::string small_job = "// JOB SMALL\n// EXEC IEFBR14\n/&\n";
const std::string curl = "curl -sS --unix-socket sys/vsed.sock ";

TEST_F(Daemon, ADiskThatAFailedStartMadeGetsItsLabelAtTheNext) {
  configure(
      "s/^tapes:/  - {address: 360, image: w.ckd, create: true, volser: WORK01, type: 3350}\\n"
      "  - {address: 361, image: missing.ckd}\\n&/");
  EXPECT_THAT(try_sh("vse jobs").output, HasSubstr("missing.ckd is missing"));
  sh("sed -i /missing.ckd/d sys/vse.yaml");
  EXPECT_THAT(sh("vse command VOLUME 360"), HasSubstr("WORK01"));
}

TEST_F(Daemon, NetcatGetsTheListingsOfItsJobs) {
  start();
  write("deck", small_job + "// JOB SECOND\n/&\n");
  const std::string listings = sh(fmt::format("nc -N 127.0.0.1 {} < deck", reader_port_));
  EXPECT_THAT(listings, HasSubstr("EOJ SMALL     MAX.RETURN CODE=0000"));
  EXPECT_THAT(listings, HasSubstr("EOJ SECOND"));
}

TEST_F(Daemon, AJobRunsWhileItsSocketStaysOpen) {
  start();
  Peer reader = Peer::connect(reader_port_);
  reader.send(small_job);
  EXPECT_THAT(sh(curl + "'http://vse/v1/events?wait=60'"), HasSubstr("SMALL"));
  reader.end_sending();
  EXPECT_THAT(reader.read_to_end(), HasSubstr("EOJ SMALL"));
}

TEST_F(Daemon, ADeckThatIsCutOffIsHeldButAFileIsWhole) {
  start();
  write("deck", "// JOB CUT\n// EXEC IEFBR14\n");
  EXPECT_THAT(send_deck(sh("cat deck")),
              HasSubstr("CUT 00001 IS HELD: the deck was cut off at line 2"));
  EXPECT_THAT(sh("vse submit deck --wait"), HasSubstr("EOJ CUT"));
  EXPECT_THAT(sh("vse jobs"), ::testing::ContainsRegex("1  CUT .* held"));
}

TEST_F(Daemon, AWebPageCannotSubmitJobs) {
  start();
  EXPECT_EQ(send_deck("POST / HTTP/1.1\r\nHost: localhost\r\n\r\n" + small_job), "");
  EXPECT_EQ(sh("vse jobs --json"), "[]\n");
}

TEST_F(Daemon, CurlDrivesTheApi) {
  start();
  write("deck", small_job);
  EXPECT_THAT(sh(curl + "--data-binary @deck http://vse/v1/jobs"), HasSubstr(R"("number":1)"));
  EXPECT_THAT(sh(curl + "'http://vse/v1/jobs/1/listing?wait'"), HasSubstr("EOJ SMALL"));
  EXPECT_THAT(sh(curl + "-d 'D LST' http://vse/v1/commands"), HasSubstr("SMALL    00001"));
  EXPECT_THAT(sh(curl + "-i http://vse/v1/jobs/9"), HasSubstr("404 Not Found"));
  EXPECT_THAT(sh(curl + "-i 'http://vse/v1/jobs/1?wiat=1'"), HasSubstr("did you mean wait?"));
  EXPECT_THAT(sh(curl + "-i -X PATCH http://vse/v1/jobs"), HasSubstr("405"));
  EXPECT_EQ(sh("stat -c %a sys/vsed.sock"), "600\n");
}

TEST_F(Daemon, ASecondDaemonAndAPortInUseAreRefusedAndTheFirstLivesOn) {
  start();
  EXPECT_THAT(try_sh("vsed --reader-port 0 --console-port 0").output,
              HasSubstr("another vsed is already running"));
  const ShellOutcome clash =
      try_sh(fmt::format("vsed --system other --reader-port {} --console-port 0", reader_port_));
  EXPECT_EQ(clash.status, 2);
  EXPECT_THAT(clash.output,
              HasSubstr("Address already in use; choose another port with --reader-port"));
  EXPECT_THAT(send_deck("// JOB BAD\n// NONSENSE\n/&\n" + small_job), HasSubstr("EOJ SMALL"));
}

TEST_F(Daemon, AStopIsCleanAndPendWaitsForTheJob) {
  start();
  write("deck", "// JOB P\n// PAUSE\n/&\n");
  sh("vse submit deck && vse command PEND && until vse command 0; do :; done");
  EXPECT_EQ(stop(0), 0);
  EXPECT_THAT(sh("vse jobs"), HasSubstr("RC=0000"));
  EXPECT_EQ(try_sh("test -e sys/vsed.sock").status, 1);
}

TEST_F(Daemon, ThePlainConsoleShowsQuestionsAndTakesReplies) {
  start();
  Child console(folder_, "vse console --system sys");
  const auto await_line = [&](const std::string& text) {
    for (std::string line; (line = console.io().read_line()).find(text) == std::string::npos;) {
      ASSERT_NE(line, "");
    }
  };
  write("deck", "// JOB P\n// PAUSE MOUNT IT\n/&\n");
  sh("vse submit deck");
  await_line("BG-0000 1I00D READY FOR COMMUNICATIONS: PAUSE MOUNT IT");
  console.io().send("0\n");
  await_line("EOJ P");
  sh("vse output P --wait");
  console.io().send("browse p\n");
  await_line("// PAUSE MOUNT IT");
  console.io().end_sending();
  EXPECT_EQ(console.stop(0), 0);
}

TEST_F(Daemon, AnotherAddressThanLoopbackNeedsTlsAndUsers) {
  const ShellOutcome refused =
      try_sh("timeout 60 vsed --address 0.0.0.0 --reader-port 0 --console-port 0");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.output, HasSubstr("must have TLS"));
}

TEST_F(Daemon, WithUsersTheReaderNeedsALogin) {
  sh("echo 'long secret' | vse credential ANNA --password > users && vse credential CI >> users 2> "
     "token");
  configure("/^users:/r users");
  start();
  const std::string token = sh("sed 's/.* //' token");
  EXPECT_THAT(send_deck(small_job), HasSubstr("send a line LOGIN name secret"));
  EXPECT_THAT(send_deck("LOGIN ANNA " + token + small_job),
              HasSubstr("the name or the secret is wrong"));
  EXPECT_EQ(sh("vse jobs --json"), "[]\n");
  EXPECT_THAT(send_deck("LOGIN anna long secret\n" + small_job), HasSubstr("EOJ SMALL"));
  EXPECT_THAT(send_deck("LOGIN CI " + token + small_job), HasSubstr("EOJ SMALL"));
  EXPECT_THAT(sh("vse output 1 --log"), HasSubstr("FROM LOCAL(ANNA)"));
}

TEST_F(Daemon, ConnectionsAndIdleTimeAreLimited) {
  configure("s/connections: 256/connections: 1/; s/ idle_seconds: 600/ idle_seconds: 2/");
  start();
  Peer first = Peer::connect(reader_port_);
  first.send("// JOB SLOW\n");
  EXPECT_THAT(send_deck(small_job), HasSubstr("limits: connections"));
  EXPECT_THAT(first.read_to_end(), HasSubstr("limits: idle_seconds"));
  EXPECT_THAT(send_deck(small_job), HasSubstr("EOJ SMALL"));
}

TEST_F(CommandLine, TheExitStatusTellsGoodFromFailedFromRefused) {
  write("good", small_job);
  write("four", "// JOB W\n// EXEC LIBR,PARM='A S=PRD1.BASE;L NONE.Z'\n/&\n");
  write("bad", "// JOB BAD\n// EXEC NONE\n/&\n");
  for (const auto& [command, status] : std::map<std::string, int>{{"run good four", 0},
                                                                  {"run - < good", 0},
                                                                  {"run four --max-rc 0", 1},
                                                                  {"run bad good", 1},
                                                                  {"run missing", 2},
                                                                  {"run /dev/null", 2},
                                                                  {"run good --clock noon", 2},
                                                                  {"jobs", 2}}) {
    EXPECT_EQ(run_shell(folder_, "VSE_SYSTEM= TMPDIR=. vse " + command).status, status) << command;
  }
  EXPECT_EQ(sh("ls"), "bad\nfour\ngood\n");
}

TEST_F(CommandLine, RunTracesChannelProgramsAndStopsTheClock) {
  write("deck", "// JOB T\n// MTC WTM,181\n/&\n");
  const std::string shown =
      sh("VSE_SYSTEM= vse run deck --tape 181=new.aws --trace --clock 1999-12-31T23:59");
  EXPECT_THAT(shown, ::testing::ContainsRegex("181 001000 1F Write Tape ?Mark"));
  EXPECT_THAT(shown, HasSubstr("DATE 12/31/1999, CLOCK 23/59/00"));
  EXPECT_EQ(sh("stat -c %s new.aws"), "6\n");
}

TEST_F(CommandLine, BadFilesAreNamedAndLeftAsTheyAre) {
  sh("vse init && seq 100 > notes.txt");
  EXPECT_THAT(try_sh("vse mount 181 notes.txt").output, HasSubstr("notes.txt"));
  EXPECT_EQ(try_sh("vse mount 181 notes.txt").status, 2);
  EXPECT_THAT(try_sh("vse mount 140 new.aws").output, HasSubstr("140 is not a tape drive"));
  EXPECT_THAT(try_sh("vse init").output, HasSubstr("holds a system already"));
  EXPECT_THAT(try_sh("vse init .").output, HasSubstr("is not empty"));
  EXPECT_THAT(try_sh("cp notes.txt sys/volumes/SYSWK2.ckd; vse jobs").output,
              HasSubstr("disk 142 of vse.yaml"));
  EXPECT_THAT(try_sh("sed -i s/^tapes/tape/ sys/vse.yaml; vsed").output,
              HasSubstr("did you mean `tapes`?"));
  sh("seq 100 | cmp - notes.txt && cmp notes.txt sys/volumes/SYSWK2.ckd");
}

TEST_F(CommandLine, AFolderGoesIntoASublibraryAndComesBack) {
  start();
  sh("mkdir in && echo one > in/A.C && echo '  two' > in/B.PROC && vse put in PRD2.CONFIG && "
     "vse get PRD2.CONFIG --into out && diff -r in out");
  sh("mv in/A.C in/a.cpy && vse put in 'PRD1.BASE.*.Z'");
  EXPECT_EQ(sh("vse get prd1.base.a.z"), "one\n");
  EXPECT_THAT(try_sh("touch in/much-too-long.c; vse put in IJSYSRS.SYSLIB").output,
              HasSubstr("nothing was stored"));
}

TEST_F(CommandLine, HerculesReadsADiskFileThatWasPut) {
  sh("vse init && seq 3000 > numbers && vse put numbers MY.NUMBERS --volume SYSWK2 --record-size "
     "80 --extent 15,20");
  sh("dasdseq -ascii sys/volumes/SYSWK2.ckd MY.NUMBERS 0>/dev/null && cmp MY.NUMBERS numbers");
}

}  // namespace
}  // namespace vse::test
