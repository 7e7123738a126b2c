#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;

class DaemonLog : public DaemonRig {
 protected:
  // The log is whole only once the daemon has stopped.
  std::string stop_and_read(const std::string& file) {
    EXPECT_EQ(stop(SIGTERM), 0);
    return sh("cat " + file);
  }
  void curl(const std::string& arguments) {
    sh("curl -sS --unix-socket sys/vsed.sock " + arguments);
  }
};

TEST_F(DaemonLog, AFileGetsConnectionsAndStandardErrorKeepsTheConsole) {
  start("--log-file sys/diagnostic.log");
  send_deck("// JOB ONE\n/&\n");
  sh("vse jobs");
  EXPECT_THAT(
      stop_and_read("sys/diagnostic.log"),
      AllOf(ContainsRegex("\\[info\\] reader#1 opened from 127.0.0.1:[0-9]+\n"),
            HasSubstr("reader#1 submitted job ONE 00001"), HasSubstr("reader#1 closed"),
            HasSubstr("GET /v1/jobs: 200"), Not(HasSubstr("EOJ")), Not(HasSubstr("[debug]"))));
  EXPECT_THAT(sh("cat vsed.log"), AllOf(HasSubstr("BG 0000 EOJ ONE"), Not(HasSubstr("[info]"))));
}

TEST_F(DaemonLog, WithoutAFileStandardErrorGetsOnlyWarnings) {
  start();
  send_deck("GET / HTTP/1.1\r\n\r\n");
  EXPECT_THAT(stop_and_read("vsed.log"),
              AllOf(HasSubstr("[warning] reader#1 refused"), Not(HasSubstr("[info]"))));
}

TEST_F(DaemonLog, DebugTimesEverySync) {
  start("--log-level debug");
  send_deck("// JOB ONE\n/&\n");
  EXPECT_THAT(stop_and_read("vsed.log"), ContainsRegex("sync of [^ ]*spool/queue took [0-9.]+ ms"));
}

TEST_F(DaemonLog, HoldsNoSecretAndNoForgedLine) {
  sh("echo right-secret | vse credential ANNA --password > users");
  configure("/^users:/r users");
  start("--log-file log --log-level debug");
  send_deck("LOGIN ANNA right-secret\n// JOB A\n/&\n");
  send_deck("LOGIN ANNA wrong-secret\n");
  send_deck("LOGIN swapped-secret ANNA\n");
  curl("'http://vse/v1/files/A?password=query-secret'");
  curl("'http://vse/v1/files/A?password=%zz-secret'");
  curl("--request-target http://anna:url-secret@vse/v1/jobs -u anna:field-secret http://vse");
  curl("http://vse/v1/jobs/%0Aforged%1B%5B2J");
  EXPECT_THAT(
      stop_and_read("log"),
      AllOf(HasSubstr("signed on as ANNA"), HasSubstr("the name or the secret is wrong"),
            Not(ContainsRegex("-(secret|SECRET)")), HasSubstr("/v1/jobs/.forged.[2J: 404")));
}

TEST_F(DaemonLog, RecoveryIsLogged) {
  start();
  write("deck", "// JOB P\n// PAUSE\n/&\n");
  sh("vse put deck PRD2.CONFIG.A.Z && vse submit deck");
  stop(SIGKILL);
  sh("printf torn >> sys/spool/queue");
  start("--log-file log");
  EXPECT_THAT(stop_and_read("log"), AllOf(HasSubstr("journal recovery: replayed"),
                                          HasSubstr("unfinished write of 4 bytes"),
                                          HasSubstr("spool recovery: job P 00001 is held")));
}

TEST_F(DaemonLog, RotationKeepsTheNewestFiles) {
  sh("seq 200000 | head -c 1048570 > d.log && echo older > d.1.log && echo oldest > d.2.log");
  start("--log-file d.log --log-megabytes 1 --log-files 2");
  EXPECT_THAT(stop_and_read("d.log"), HasSubstr("stopped"));
  EXPECT_EQ(sh("ls d.*; head -1 d.1.log; cat d.2.log"), "d.1.log\nd.2.log\nd.log\n1\nolder\n");
}

TEST_F(DaemonLog, AFileThatCannotBeTheLogStopsTheStart) {
  sh("touch plain && mkfifo pipe");
  for (const std::string file : {"plain/log", "pipe", "."}) {
    const ShellOutcome refused = try_sh("vsed --reader-port 0 --console-port 0 --log-file " + file);
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.output, HasSubstr("log file"));
  }
}

}  // namespace
}  // namespace vse::test
