// make_system says what the system in system-1.tar.gz holds.
#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

class ReleasedSystem : public DaemonRig {
 protected:
  void SetUp() override {
    sh("tar -xzf " VSED_SOURCE_DIR "/tests/system/released/system-1.tar.gz");
  }
};

TEST_F(ReleasedSystem, OpensWholeBeforeAndAfterItsFilesAreWrittenAgain) {
  write("labels.jcl",
        "// JOB LABELS\n// OPTION STDLABEL=ADD\n// DLBL NEW,'NEW'\n// OPTION USRLABEL\n"
        "// EXEC IDCAMS\n PRINT INFILE(KEYED) CHARACTER COUNT(1)\n/*\n/&\n");
  EXPECT_THAT(sh("vse jobs"), HasSubstr("vsed-released.aws is gone"));
  sh("vse mount 182 new.aws");
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(sh("vse get OLD.KEYED | grep -c 'OF THE FIRST RELEASE'"), "1000\n");
    EXPECT_EQ(sh("vse get OLD.WHOLE | wc -l"), "2\n");
    EXPECT_EQ(sh("vse get OVERLAID"), "IN THE OVERLAY\n");
    EXPECT_EQ(sh("vse get SNAPPED --volume LIVE01"), "AFTER THE SNAPSHOT\n");
    EXPECT_EQ(sh("vse get SNAPPED --volume SPARE1"), "BEFORE THE SNAPSHOT\n");
    EXPECT_EQ(sh("vse output STORE | grep -c 'OF THE FIRST RELEASE'"), "1000\n");
    EXPECT_THAT(sh("vse run labels.jcl"), HasSubstr("0001 OF THE FIRST RELEASE"));
    sh("echo NEW | vse put - NEW --volume BASE01 --replace");
    sh("vse volume check sys/volumes/*ckd");
  }
}

TEST_F(ReleasedSystem, ASamEsdsWhoseWriterWasKilledIsRefused) {
  EXPECT_THAT(try_sh("vse get OLD.HALF").output, HasSubstr("never closed"));
}

TEST_F(ReleasedSystem, DamageInItsJournalIsToldFromATornEnd) {
  sh("printf x | dd of=sys/journal bs=1 seek=60 conv=notrunc");
  EXPECT_THAT(try_sh("vse jobs").output, HasSubstr("journal is damaged at offset 0"));
}

}  // namespace
}  // namespace vse::test
