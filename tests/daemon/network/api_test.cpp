#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::EndsWith;
using ::testing::StartsWith;

class Api : public DaemonRig {
 protected:
  ShellOutcome curl(const std::string& arguments) {
    return try_sh("curl -sS --unix-socket sys/vsed.sock " + arguments);
  }
  // Its text form fails at the last of 30,001 records.
  void put_file_that_ends_badly() {
    sh("seq -f %080g 30000 | tr -d '\\n' | dd conv=ebcdic > data && head -c 80 /dev/zero >> data "
       "&& "
       "vse put data BAD.END --volume SYSWK2 --as fixed --record-size 80");
  }
};

TEST_F(Api, AllowListsThePathsMethods) {
  start();
  EXPECT_THAT(curl("-i -X PUT http://vse/v1/jobs").output,
              AllOf(StartsWith("HTTP/1.1 405"), HasSubstr("Allow: GET, HEAD, POST, OPTIONS\r\n")));
  EXPECT_THAT(curl("-I http://vse/v1/commands").output, HasSubstr("Allow: POST, OPTIONS\r\n"));
  EXPECT_THAT(
      curl("-i -X OPTIONS http://vse/v1/jobs/1").output,
      AllOf(StartsWith("HTTP/1.1 204"), EndsWith("Allow: DELETE, GET, HEAD, OPTIONS\r\n\r\n"),
            Not(HasSubstr("Content-"))));
  EXPECT_THAT(curl("-i -X OPTIONS --request-target '*' http://vse").output,
              StartsWith("HTTP/1.1 204"));
  EXPECT_THAT(curl("-i -X OPTIONS http://vse/v1/nothing").output, StartsWith("HTTP/1.1 404"));
}

TEST_F(Api, OneConnectionServesSeveralRequests) {
  start();
  EXPECT_EQ(curl("-w '%{num_connects}' http://vse/v1/jobs http://vse/v1/jobs").output,
            "[]\n1[]\n0");
  EXPECT_EQ(curl("--request-target http://vse/v1/jobs http://vse").output, "[]\n");
}

TEST_F(Api, HeadStoresNothingAndFollowsNothing) {
  start("--capture case");
  write("deck", "* $$ JOB JNM=HELD,DISP=H\n// JOB HELD\n/&\n* $$ EOJ\n");
  sh("vse submit deck");
  EXPECT_THAT(curl("-I 'http://vse/v1/jobs/1/log?follow'").output, StartsWith("HTTP/1.1 200"));
  EXPECT_THAT(curl("-I http://vse/v1/maps").output, HasSubstr("Content-Length: 3\r\n"));
  EXPECT_NE(try_sh("test -e case/requests").status, 0);
}

TEST_F(Api, APartialPutStoresNothing) {
  start();
  write("card", "ONE\n");
  EXPECT_THAT(
      curl("-i -T card -H 'Content-Range: bytes 4-7/8' http://vse/v1/files/PRD2.CONFIG.A.Z").output,
      StartsWith("HTTP/1.1 400"));
  EXPECT_EQ(try_sh("vse get PRD2.CONFIG.A.Z").status, 2);
}

TEST_F(Api, AConcurrentTransferThatFailsMidwayFailsEveryClient) {
  start();
  put_file_that_ends_badly();
  const std::string url = " 'http://vse/v1/files/BAD.END?record-size=80";
  constexpr int partial_file = 18;
  EXPECT_EQ(curl("-f -o got" + url + "'").status, partial_file);
  EXPECT_THAT(curl("-i --http1.0" + url + "'").output, StartsWith("HTTP/1.1 400"));
  EXPECT_THAT(try_sh("vse get BAD.END --record-size 80 > got").output, HasSubstr("30001"));
  for (const char* version : {"--http1.0", "--http1.1"})
    EXPECT_EQ(curl(version + url + "&as=fixed' | cmp - data").status, 0);
}

TEST_F(Api, AConcurrentWaitEndsAtItsTimeOrWhenTheDaemonStops) {
  start();
  EXPECT_EQ(curl("'http://vse/v1/events?wait=1'").output, "[]\n");
  Peer waiting = Peer::connect(folder_ / "sys/vsed.sock");
  waiting.send(
      "GET /v1/jobs HTTP/1.1\r\nHost: v\r\n\r\nGET /v1/events?wait HTTP/1.1\r\nHost: v\r\n\r\n");
  waiting.read_through("[]\n");
  EXPECT_EQ(stop(SIGTERM), 0);
  EXPECT_THAT(waiting.read_to_end(), EndsWith("[]\n"));
}

TEST_F(Api, AnUnfinishedRequestTimesOutAndAnIdleConnectionIsJustClosed) {
  configure("s/ idle_seconds: 600/ idle_seconds: 1/");
  start();
  Peer silent = Peer::connect(folder_ / "sys/vsed.sock");
  Peer unfinished = Peer::connect(folder_ / "sys/vsed.sock");
  unfinished.send("GET /v1/jobs HTTP/1.1\r\n");
  EXPECT_THAT(unfinished.read_to_end(), StartsWith("HTTP/1.1 408"));
  EXPECT_EQ(silent.read_to_end(), "");
}

}  // namespace
}  // namespace vse::test
