#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

class Salvage : public DaemonRig {
 protected:
  // Each job replaces the one record of a cluster, and then the daemon is killed.
  void SetUp() override {
    start();
    for (int number = 1; number <= 5; ++number) {
      write("deck",
            fmt::format(
                "// JOB JOB{0}\n// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n// EXEC IDCAMS\n{1}"
                " REPRO INFILE(SYSIPT) ODS(K) REPLACE\nKEY {0}\n/*\n/&\n",
                number,
                number == 1
                    ? " DEFINE CLUSTER (NAME(K) VOL(SYSWK1) TRK(1 1) KEYS(3 0) RECSZ(80 80))\n"
                    : ""));
      sh("vse submit --wait deck");
    }
  }
  // Gives the output of a start that must be refused, and must leave the file alone.
  std::string damage(const std::string& file, const std::string& offset) {
    stop(SIGKILL);
    sh(
        fmt::format("size=$(stat -c %s {0}); printf '\\252\\125' | dd of={0} bs=1 seek=$(({1})) "
                    "conv=notrunc; cp {0} saved",
                    file, offset));
    const ShellOutcome refused = try_sh("timeout 60 vsed --reader-port 0 --console-port 0");
    EXPECT_EQ(refused.status, 2);
    const ShellOutcome looked = try_sh("vse salvage");
    EXPECT_EQ(looked.status, 1);
    EXPECT_THAT(looked.output, HasSubstr("Nothing was changed"));
    sh("cmp saved " + file);
    return refused.output;
  }
};

TEST_F(Salvage, DamageInMidJournalStopsTheStartAndUndoesNoJob) {
  EXPECT_THAT(damage("sys/journal", "size / 2"),
              testing::ContainsRegex("journal is damaged at offset [0-9]+.*vse help salvage"));
  EXPECT_THAT(sh("vse salvage --accept-loss; cmp saved sys/journal.damaged"),
              HasSubstr("can be started again"));
  EXPECT_EQ(sh("vse get K"), "KEY 5\n");
  EXPECT_THAT(sh("vse salvage"), HasSubstr("are sound"));
}

TEST_F(Salvage, DamageInTheLastCommittedGroupIsNoTornEnd) {
  EXPECT_THAT(damage("sys/journal", "size - 100"), HasSubstr("journal is damaged"));
  sh("vse salvage --accept-loss");
  EXPECT_EQ(sh("vse get K"), "KEY 5\n");
}

TEST_F(Salvage, ADamagedVersionIsNoLaterRelease) {
  EXPECT_THAT(damage("sys/journal", "9"), HasSubstr("journal is damaged at offset 0"));
  sh("printf x | dd of=sys/spool/queue bs=1 seek=9 conv=notrunc; vse salvage --accept-loss");
  EXPECT_EQ(sh("vse get K"), "KEY 5\n");
}

TEST_F(Salvage, ADamagedSpoolKeepsItsOtherJobsAndRunsNoneOfThem) {
  write("waits", "* $$ JOB JNM=WAITS,CLASS=Z\n// JOB WAITS\n/&\n* $$ EOJ\n");
  sh("vse submit waits");
  EXPECT_THAT(try_sh("vse salvage").output, HasSubstr("stop the daemon first"));
  EXPECT_THAT(damage("sys/spool/queue", "size / 2"), HasSubstr("queue is damaged at offset"));
  // The jobs must be held even if the rest of the salvage fails.
  write("sys/labels", "DAMAGED\n");
  EXPECT_EQ(try_sh("vse salvage --accept-loss").status, 2);
  sh("rm sys/labels; cmp saved sys/spool/queue.damaged");
  EXPECT_THAT(sh("vse output JOB1; vse output JOB5"), HasSubstr("EOJ JOB5"));
  EXPECT_THAT(sh("vse jobs --json"), HasSubstr("the spool was salvaged"));
}

}  // namespace
}  // namespace vse::test
