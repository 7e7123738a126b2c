#include <cstdlib>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "tests/support/system/system_rig.h"
#include "tests/system/limits/allocation_faults.h"

namespace vse::test {
namespace {

// How many of the allocations of a piece of work are made to fail, one at a time.
std::uint64_t fault_rounds() {
  const char* given = std::getenv("VSED_FAULT_ROUNDS");
  return given != nullptr ? parse_number(given).value() : 40;
}

std::string numbered_cards(unsigned first, unsigned step, unsigned count) {
  std::string cards;
  for (unsigned index = 0; index < count; ++index)
    cards += fmt::format("{:04} RECORD\n", first + index * step);
  return cards;
}

class Exceptions : public SystemRig {
 protected:
  void define_and_load() {
    const RunResult ran = run_job(
        "// EXEC IDCAMS\n DELETE K\n SET MAXCC=0\n"
        " DEFINE CLUSTER(NAME(K) KEYS(4 0) RECORDSIZE(80 80) TRACKS(1 1)) -\n"
        "  DATA(CISZ(512))\n REPRO INFILE(SYSIPT) OUTDATASET(K)\n" +
        numbered_cards(2, 2, 20) + "/*\n");
    ASSERT_TRUE(ran.max_return_code == 0 && !ran.cancelled) << ran.listing;
  }

  // The cluster is sound, and has its first records and some of the later ones, each whole.
  void expect_sound_cluster() {
    const RunResult examined = run_job("// EXEC IDCAMS\n EXAMINE NAME(K) DATATEST\n/*\n");
    ASSERT_TRUE(examined.max_return_code <= 4 && !examined.cancelled) << examined.listing;
    const std::string records = get("K");
    std::string expected;
    for (unsigned key = 1; key <= 40; ++key) {
      const std::string card = numbered_cards(key, 0, 1);
      if (key % 2 == 0 || records.find(card) != std::string::npos) expected += card;
    }
    ASSERT_EQ(records, expected);
  }

  // The job's allocations count, and not those of the test.
  daemon::Job run_with_fault(const std::string& deck, std::uint64_t allocation) {
    const UncountedAllocations uncounted;
    command("PSTOP BG");
    const daemon::JobNumber number = submit(deck);
    fail_allocation(allocation);
    command("PSTART BG");
    system().spool().wait_for_end(number, 1, [] { return true; });
    system().spool().wait_until_quiet(std::chrono::minutes(1));
    made_ = allocations_made();
    fail_allocation(0);
    return job(number);
  }

  std::uint64_t made_ = 0;
};

TEST_F(Exceptions, InAProgramAbendThatStepAndOnAbendApplies) {
  const RunResult ran =
      run_job("// ON $ABEND GOTO TIDY\n" + probe("THROW") + "/. TIDY\n" + probe("SAY TIDIED"));
  EXPECT_TRUE(ran.cancelled);
  EXPECT_THAT(ran.listing, HasSubstr("0S05I ABEND: internal error: PROBE WAS TOLD TO THROW"));
  EXPECT_EQ(ran.said(), Texts{"TIDIED"});
  EXPECT_FALSE(run_job(probe("RC 0")).cancelled);
}

TEST_F(Exceptions, AJobThatRunsOutOfMemoryAnywhereFailsAloneAndLeavesAllSound) {
  const std::string inserted = numbered_cards(1, 2, 20);
  const std::string deck =
      "* $$ JOB JNM=BUSY\n// JOB BUSY\n// EXEC IDCAMS\n REPRO INFILE(SYSIPT) OUTDATASET(K)\n" +
      inserted +
      "/*\n* $$ LST CLASS=B\n* $$ PUN DISP=I,CLASS=Z\n// EXEC PROC=SORTIT\n"
      "// EXEC LIBR\n A S=PRD2.CONFIG\n CATALOG M.Z REPLACE=YES\nNEW\n/+\n"
      " PUNCH CHILD.Z FORMAT=NOHEADER EOF=NO\n/*\n/&\n* $$ EOJ\n";
  put("PRD2.CONFIG.CHILD.Z", "// JOB CHILD\n/&\n");
  put("PRD2.CONFIG.SORTIT.PROC",
      "// DLBL SORTOUT,'SORTED',0\n// EXTENT SYS001,SYSWK2,1,0,30,2\n"
      "// ASSGN SYS001,DISK,VOL=SYSWK2,SHR\n// EXEC SORT\n SORT FIELDS=(1,1,CH,A)\n"
      " RECORD TYPE=F,LENGTH=80\n INPFIL SYSIPT\n END\nB\nA\n/*\n",
      {{"data", "1"}});
  std::uint64_t total = 0;
  std::uint64_t failures = 0;
  for (std::uint64_t round = 0; round <= fault_rounds(); ++round) {
    const std::uint64_t allocation = total * round / (fault_rounds() + 1);
    SCOPED_TRACE(fmt::format("allocation {} of {}", allocation, total));
    ASSERT_NO_FATAL_FAILURE(define_and_load());
    put("PRD2.CONFIG.M.Z", "OLD\n", {{"replace", "1"}});
    const daemon::Job ended = run_with_fault(deck, allocation);
    if (round == 0) total = made_;
    ASSERT_NO_FATAL_FAILURE(expect_sound_cluster());
    if (ended.result.cancelled || ended.result.max_return_code > 0) {
      ASSERT_NE(round, 0) << await_end(ended.number).listing;
      ++failures;
      ASSERT_THAT(get("PRD2.CONFIG.M.Z"), testing::AnyOf("OLD\n", "NEW\n"));
      continue;
    }
    ASSERT_EQ(get("K"), numbered_cards(1, 1, 40));
    ASSERT_EQ(get("PRD2.CONFIG.M.Z"), "NEW\n");
    ASSERT_EQ(get("SORTED"), "A\nB\n");
    ASSERT_EQ(ended.generated.size(), 1);
  }
  EXPECT_GT(failures, fault_rounds() / 4);
  const std::size_t job_count = system().spool().jobs().size();
  restart();
  EXPECT_EQ(system().spool().jobs().size(), job_count);
}

TEST_F(Exceptions, ARequestThatRunsOutOfMemoryAnywhereFailsAloneAndLeavesAllSound) {
  const std::string inserted = numbered_cards(1, 2, 20);
  const std::string held_jobs =
      "* $$ JOB JNM=H,DISP=H\n* $$ EOJ\n* $$ JOB JNM=H,DISP=H\n* $$ EOJ\n";
  const auto requests = [&]() -> Result<> {
    TRY(call("PUT", "files/K", {}, inserted));
    TRY(call("POST", "jobs", {}, held_jobs));
    TRY(call("POST", "commands", {}, "L RDR,H"));
    return {};
  };
  std::uint64_t total = 0;
  for (std::uint64_t round = 0; round <= fault_rounds(); ++round) {
    const std::uint64_t allocation = total * round / (fault_rounds() + 1);
    SCOPED_TRACE(fmt::format("allocation {} of {}", allocation, total));
    ASSERT_NO_FATAL_FAILURE(define_and_load());
    fill_memory_reserve();
    fail_allocation(allocation);
    const Result<> outcome = guarded(requests);
    if (round == 0) total = allocations_made();
    fail_allocation(0);
    ASSERT_NO_FATAL_FAILURE(expect_sound_cluster());
    if (outcome) {
      ASSERT_EQ(get("K"), numbered_cards(1, 1, 40));
      ASSERT_THAT(command("D RDR"), HasSubstr("NOTHING TO DISPLAY"));
    }
  }
  const auto queues = command("D ALL");
  restart();
  EXPECT_EQ(command("D ALL"), queues);
}

}  // namespace
}  // namespace vse::test
