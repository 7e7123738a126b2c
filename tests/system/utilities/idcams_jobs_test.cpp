#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using IdcamsJobs = SystemRig;

TEST_F(IdcamsJobs, AClusterIsRestoredFromTheSecondCatalogOnATape) {
  const RunResult ran = run_job(R"(// EXEC IDCAMS
  DEFINE CLUSTER(NAME(IN.MASTER) NONINDEXED RECORDSIZE(80 80))
  DEFINE CLUSTER(NAME(IN.USER) NONINDEXED RECORDSIZE(80 80)) -
         CATALOG(VSESP.USER.CATALOG)
  REPRO INFILE(SYSIPT) OUTDATASET(IN.USER) CATALOG(VSESP.USER.CATALOG)
FROM THE SECOND BACKUP
/*
VTAPE START,UNIT=181,LOC=127.0.0.1,FILE='both.aws',SCRATCH
// ASSGN SYS005,181
// TLBL TAPE,'BACKUP.FILE'
// EXEC IDCAMS,SIZE=AUTO
  BACKUP (IN.*) STDLABEL(TAPE) NOREWIND
/*
// TLBL TAPE,'BACKUP.FILE'
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// EXEC IDCAMS,SIZE=AUTO
  BACKUP (IN.*) STDLABEL(TAPE) NOREWIND
  DELETE IN.USER
/*
// ASSGN SYS005,UA
// ASSGN SYS004,181
// MTC REW,SYS004
// TLBL TAPE,'BACKUP.FILE'
// UPSI 1
// EXEC IDCAMS,SIZE=AUTO
  RESTORE OBJECTS(NO.SUCH.FILE) BUFFERS(4) STDLABEL(TAPE) NOREWIND
/*
// TLBL TAPE,'BACKUP.FILE'
// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM
// EXEC IDCAMS,SIZE=AUTO
  RESTORE OBJECTS(IN.USER) BUFFERS(4) STDLABEL(TAPE) NOREWIND
/*
// MTC REW,SYS004
)");
  EXPECT_THAT(ran.listing, HasSubstr("NO.SUCH.FILE WAS NOT FOUND IN THE BACKUP FILE"));
  EXPECT_EQ(ran.max_return_code, 8);
  EXPECT_EQ(get("IN.USER"), "FROM THE SECOND BACKUP\n") << ran.listing;
}

TEST_F(IdcamsJobs, CommandsGoOnAfterEofAndCancelJobSkipsTheRest) {
  const RunResult ran = run_job(R"(// EXEC IDCAMS
  REPRO INFILE(SYSIPT) OUTFILE(SYSPCH)
lower case stays
/*EOF
  DELETE MISSING
  IF LASTCC NE 0 THEN CANCEL JOB
/*
)" + probe("SAY LATER"));
  EXPECT_THAT(ran.punch, HasSubstr("lower case stays"));
  EXPECT_TRUE(ran.cancelled);
  EXPECT_EQ(ran.said(), Texts{});
}

TEST_F(IdcamsJobs, IkqvedaTracesTheStepsBetweenEnableAndDisable) {
  const auto log_of = [&](const std::string& commands) {
    return run_job("// EXEC IKQVEDA,PARM='SYSIPT'\n" + commands +
                   " END\n/*\n// ASSGN SYS004,142\n// EXEC LVTOC\n")
        .log;
  };
  EXPECT_THAT(log_of(" ENABLE SNAP=0001\n"), testing::ContainsRegex("142 .* Seek"));
  EXPECT_THAT(log_of(" ENABLE SNAP=0001\n DISABLE SNAP=0001\n"), Not(HasSubstr("Seek")));
}

}  // namespace
}  // namespace vse::test
