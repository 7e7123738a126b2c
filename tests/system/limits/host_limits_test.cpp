#include <sys/resource.h>

#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr bool is_sanitized = true;
#else
constexpr bool is_sanitized = false;
#endif

const std::string good_job = "// JOB GOOD\n// EXEC IEFBR14\n/&\n";
const std::string defining_job =
    "// JOB DEFINE\n// EXEC IDCAMS\n DEFINE CLUSTER(NAME(A.B) KEYS(8 0) RECSZ(80 80))\n/*\n/&\n";

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

class HostLimits : public DaemonRig {
 protected:
  // Sets the daemon's soft limit.
  void limit(decltype(RLIMIT_AS) resource, rlim_t value) {
    rlimit limits{};
    ASSERT_EQ(::prlimit(daemon_id(), resource, nullptr, &limits), 0);
    limits.rlim_cur = std::min(value, limits.rlim_max);
    ASSERT_EQ(::prlimit(daemon_id(), resource, &limits, nullptr), 0);
  }
  void leave_megabytes(rlim_t megabytes) {
    const rlim_t kilobytes =
        std::stoull(sh(fmt::format("awk '/^VmSize/ {{print $2}}' /proc/{}/status", daemon_id())));
    limit(RLIMIT_AS, (kilobytes << 10) + (megabytes << 20));
  }
  void expect_good_job() { EXPECT_THAT(send_deck(good_job), HasSubstr("MAX.RETURN CODE=0000")); }
};

TEST_F(HostLimits, AWriteToAVolumePastTheFileSizeLimitStopsNoOtherJob) {
  start();
  limit(RLIMIT_FSIZE, 100'000'000);
  EXPECT_THAT(send_deck(defining_job), HasSubstr("File too large"));
  write("cards", "CARD\n");
  sh("vse put cards LOW.FILE --volume SYSWK2 --extent 30,5");
  limit(RLIMIT_FSIZE, RLIM_INFINITY);
  EXPECT_THAT(send_deck(defining_job), HasSubstr("MAX.RETURN CODE=0000"));
}

TEST_F(HostLimits, AListingPastTheFileSizeLimitEndsItsJobAlone) {
  start();
  write("lines", repeated(std::string(79, 'X') + '\n', 2000));
  sh("vse put lines PRD2.CONFIG.LINES.Z");
  limit(RLIMIT_FSIZE, 100'000);
  EXPECT_THAT(send_deck("// JOB LONG\n// EXEC LIBR\n A S=PRD2.CONFIG\n LIST LINES.Z\n/*\n/&\n"),
              HasSubstr("File too large"));
  EXPECT_THAT(sh("vse jobs"), HasSubstr("CANCELED"));
  expect_good_job();
}

TEST_F(HostLimits, AJobThatTakesAllMemoryEndsAlone) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer needs all of the address space";
  start("", "ulimit -v 1000000");
  leave_megabytes(100);
  EXPECT_THAT(send_deck("// JOB HOG\n// EXEC SORT\n SORT FIELDS=(1,1,CH,A)\n"
                        " RECORD TYPE=F,LENGTH=80\n INPFIL SYSIPT\n END\nA\n/*\n/&\n"),
              HasSubstr("0S05I ABEND: out of memory"));
  expect_good_job();
}

TEST_F(HostLimits, ADeckThatTakesAllMemoryIsRefusedOnBothWaysIn) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer needs all of the address space";
  start("", "ulimit -v 1000000");
  leave_megabytes(1);
  write("deck", "// JOB BIG\n" + repeated("*\n", 200'000) + "/&\n");
  EXPECT_THAT(try_sh("vse submit deck").output, HasSubstr("out of memory"));
  EXPECT_THAT(sh(fmt::format("nc -N 127.0.0.1 {} < deck", reader_port_)),
              HasSubstr("DECK REFUSED: out of memory"));
  EXPECT_THAT(sh("vse jobs"), Not(HasSubstr("BIG")));
  expect_good_job();
}

// A thread's stack is as large as ulimit -s, so with little address space none can start.
TEST_F(HostLimits, WithoutThreadsToStartJobsRunAndClientsAreServed) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer needs all of the address space";
  start("", "ulimit -S -s 1000000; ulimit -v 40000000");
  leave_megabytes(500);
  std::string cards;
  for (unsigned key = 30'000; key > 0; --key) cards += fmt::format("{:05}\n", key);
  const std::string listing = send_deck(
      "// JOB SORT\n// DLBL SORTOUT,'SORTED'\n// EXTENT SYS001,SYSWK2,1,0,30,600\n"
      "// ASSGN SYS001,DISK,VOL=SYSWK2,SHR\n// EXEC SORT\n SORT FIELDS=(1,5,CH,A)\n"
      " RECORD TYPE=F,LENGTH=80\n INPFIL SYSIPT\n OUTFIL BLKSIZE=8000\n OPTION STORAGE=2M\n END\n" +
      cards + "/*\n/&\n");
  EXPECT_THAT(listing, HasSubstr("OUT: 30000"));
  sh("vse get SORTED | sort -c");
}

TEST_F(HostLimits, AStartWithoutThreadsEndsWithAMessageWhereverItFails) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer needs all of the address space";
  sh("vse init");
  write("deck", good_job);
  const auto with_room_for = [&](unsigned threads, const std::string& command) {
    return try_sh(fmt::format("ulimit -S -s 1000000; ulimit -v {}; {}",
                              threads * 1'000'000 + 500'000, command));
  };
  for (unsigned threads = 0; threads < 12; ++threads) {
    const ShellOutcome started = with_room_for(threads, "vsed --reader-port 0 --console-port 0");
    EXPECT_EQ(started.status, 2) << threads;
    EXPECT_THAT(started.output,
                testing::AnyOf(HasSubstr("cannot start a thread"), HasSubstr("the host refused")));
  }
  for (const char* command : {"vse run deck", "VSE_SYSTEM= vse run deck"}) {
    const ShellOutcome ran = with_room_for(0, command);
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.output, HasSubstr("cannot start a thread"));
  }
}

TEST_F(HostLimits, WithFewDescriptorsACommandWorksOrSaysWhyNot) {
  if (is_sanitized) GTEST_SKIP() << "a sanitizer needs descriptors of its own";
  write("deck", good_job);
  for (unsigned descriptors = 5; descriptors < 16; ++descriptors) {
    const ShellOutcome ran =
        try_sh(fmt::format("(ulimit -n {}; VSE_SYSTEM= exec vse run deck)", descriptors));
    EXPECT_THAT(ran.output, HasSubstr(ran.status == 0 ? "RC=0000" : "Too many open files"));
  }
}

}  // namespace
}  // namespace vse::test
