#include <csignal>

#include "base/code_page.h"
#include "tests/support/system/daemon_rig.h"
#include "tests/support/tape_formats.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

// first.jcl loads the tape on 181 into a KSDS, and unloads 50 records from this key on to disk.
constexpr std::uint64_t first_unloaded_key = 329'446'511;
const std::string first_deck = VSED_SOURCE_DIR "/tests/system/process/first.jcl";

// Every byte value occurs after the key.
std::string transactions(unsigned first, unsigned count) {
  std::string records;
  for (unsigned number = first; number < first + count; ++number) {
    records += ebcdic(fmt::format("{:016}", first_unloaded_key + (number - std::int64_t{100}) * 7));
    for (unsigned at = 16; at < 350; ++at) records += static_cast<char>(number + at);
  }
  return records;
}

// Labelled as VSE does it, without HDR2.
std::string transaction_tape() {
  Blocks blocks;
  for (unsigned first = 0; first < 300; first += 10) blocks.push_back(transactions(first, 10));
  return chunked_aws(labelled_tape("TEST01", {{"DAILY.TRANS", blocks}}), 4096);
}

class EndToEnd : public DaemonRig {
 protected:
  EndToEnd() { write("trans.aws", transaction_tape()); }

  // With no daemon running. Gives what Hercules reads from the disk file.
  std::string check_what_is_stored(const std::string& listing) {
    EXPECT_THAT(listing, HasSubstr("EOJ FIRST     MAX.RETURN CODE=0000"));
    write("listcat",
          "// JOB L\n// EXEC IDCAMS\n LISTCAT ENTRIES(BANK.TRANS) ALL "
          "CATALOG(VSESP.USER.CATALOG)\n/*\n/&\n");
    EXPECT_THAT(sh("vse run listcat"), ::testing::ContainsRegex("REC-TOTAL-+300 "));
    EXPECT_THAT(sh("dasdls sys/volumes/SYSWK2.ckd 0>/dev/null"), HasSubstr("BANK.TRANS.UNLOAD"));
    sh("dasdseq sys/volumes/SYSWK2.ckd BANK.TRANS.UNLOAD 0>/dev/null");
    return sh("cat BANK.TRANS.UNLOAD");
  }

  void check_own_data(const std::string& listing) {
    EXPECT_TRUE(check_what_is_stored(listing) == transactions(100, 50));
    EXPECT_TRUE(sh("vse get BANK.TRANS --as fixed") == transactions(0, 300));
  }
};

TEST_F(EndToEnd, ADeckOverTheSocketLoadsATapeIntoAKsds) {
  start();
  sh("vse mount 181 trans.aws");
  const std::string listing =
      sh(fmt::format("nc -N 127.0.0.1 {} < '{}'", reader_port_, first_deck));
  EXPECT_EQ(stop(SIGTERM), 0);
  check_own_data(listing);
}

TEST_F(EndToEnd, WhatASubmittedJobStoredSurvivesAKill) {
  start();
  const std::string listing =
      sh("vse mount 181 trans.aws && vse submit --wait '" + first_deck + "'");
  stop(SIGKILL);
  check_own_data(listing);
}

TEST_F(EndToEnd, RunNeedsNoDaemon) {
  check_own_data(sh("vse init && vse run --tape 181=trans.aws '" + first_deck + "'"));
}

TEST_F(EndToEnd, ATapeWrittenElsewhereGivesItsKnownBytes) {
  sh("hetupd -b trans.aws theirs.het");
  check_own_data(
      sh("vse init && vse mount 181 theirs.het --read-only && vse run '" + first_deck + "'"));
}

TEST_F(EndToEnd, ANewSystemTakesLittleDisk) {
  EXPECT_LT(std::stoi(sh("vse init > /dev/null && du -sk sys")), 20'000);
}

TEST_F(EndToEnd, TheDemoRuns) {
  EXPECT_THAT(sh("'" VSED_SOURCE_DIR "/examples/demo'"),
              HasSubstr("L00042,WEST,VALLEY TRACTOR REPAIR,-18150.00,1,"));
}

}  // namespace
}  // namespace vse::test
