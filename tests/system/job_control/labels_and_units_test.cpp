#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using JobLabels = SystemRig;
using JobUnits = SystemRig;
using JobTapes = SystemRig;

const std::string work_file =
    "// DLBL F,'MY.FILE',30\n// EXTENT SYS005,SYSWK2,1,0,30,5\n// ASSGN "
    "SYS005,DISK,VOL=SYSWK2,SHR\n";

std::string start_tape(const std::string& mode = "WRITE") {
  return "// VTAPE START,UNIT=480,LOC=10.0.0.1,FILE='C:\\T\\A.AWS'," + mode +
         "\n// ASSGN SYS004,480\n";
}

TEST_F(JobLabels, UserLabelsLastUntilTheNextSetOrTheEndOfTheJob) {
  EXPECT_EQ(run_job("// DLBL A,'ONE'\n" + probe("LABEL A") + probe("LABEL A") +
                    "// TLBL B,'TWO'\n" + probe("LABEL A LABEL B"))
                .said(),
            (Texts{"ONE", "ONE", "none", "TWO"}));
  EXPECT_EQ(run_job(probe("LABEL B")).said(), Texts{"none"});
}

TEST_F(JobLabels, TheSearchGoesUserPartitionClassSystem) {
  run_job(
      "// OPTION STDLABEL\n// DLBL A,'STD'\n// DLBL B,'STD'\n// DLBL C,'STD'\n// DLBL D,'STD'\n"
      "// OPTION CLASSTD=A\n// DLBL A,'CLASS'\n// DLBL B,'CLASS'\n// DLBL C,'CLASS'\n"
      "// OPTION PARSTD\n// DLBL A,'PART'\n// DLBL B,'PART'\n");
  const std::string look = "// DLBL A,'USER'\n" + probe("LABEL A LABEL B LABEL C LABEL D");
  EXPECT_EQ(run_job(look).said(), (Texts{"USER", "PART", "CLASS", "STD"}));
  EXPECT_EQ(await_end(submit("* $$ JOB CLASS=2\n// JOB F2\n" + look + "/&\n* $$ EOJ\n")).said(),
            (Texts{"USER", "STD", "STD", "STD"}));
}

TEST_F(JobLabels, StandardLabelsAreReplacedAddedToAndDeletedAndOutliveARestart) {
  run_job(
      "// OPTION STDLABEL\n// DLBL OLD,'X'\n// OPTION STDLABEL\n// DLBL A,'A'\n// DLBL B,'B'\n");
  run_job("// OPTION STDLABEL=ADD\n// DLBL C,'C'\n/*\n// OPTION STDLABEL=DELETE\nA\n/*\n");
  restart();
  EXPECT_EQ(run_job(probe("LABEL OLD LABEL A LABEL B LABEL C LABEL IJSYSCT")).said(),
            (Texts{"none", "none", "B", "C", "VSAM.MASTER.CATALOG"}));
}

TEST_F(JobLabels, AMissingLabelIsNamedWithTheStatementToAdd) {
  const std::string listing = cancelled_job(probe("SHOW INFILE SYS001"));
  EXPECT_THAT(listing, HasSubstr("NO LABEL INFORMATION INFILE"));
  EXPECT_THAT(listing, HasSubstr("add // DLBL INFILE"));
  EXPECT_THAT(listing, HasSubstr("deck line 2"));
}

TEST_F(JobLabels, AnUnexpiredFileIsDestroyedOnlyOnAReply) {
  const auto write = [&](const std::string& text, const Texts& replies) {
    return run_job(work_file + probe("WRITE F SYS005") + text + "\n/*\n", replies);
  };
  write("FIRST", {});
  EXPECT_THAT(write("SECOND", {}).log, HasSubstr("THE SAFE REPLY 'CANCEL' IS TAKEN"));
  EXPECT_EQ(get("MY.FILE"), "FIRST\n");
  EXPECT_FALSE(write("THIRD", {"4433D=delete"}).cancelled);
  EXPECT_EQ(get("MY.FILE"), "THIRD\n");
}

TEST_F(JobLabels, ALabelConflictWaitsForTheOperator) {
  put("MY.FILE", "OLD\n", {{"volume", "SYSWK2"}});
  const auto number = submit("// JOB W\n" + work_file + probe("WRITE F SYS005") + "NEW\n/*\n/&\n");
  await_question();
  EXPECT_THAT(command("REPLYID"), HasSubstr("BG-0000 4433D EQUAL FILE ID"));
  command("0 delete");
  EXPECT_FALSE(await_end(number).cancelled);
  EXPECT_EQ(get("MY.FILE"), "NEW\n");
}

TEST_F(JobLabels, ASequentialFileCanLiveInVsamSpace) {
  EXPECT_EQ(run_job("// DLBL W,'%WORK',0,VSAM,CAT=VSESPUC,RECORDS=(100,100),RECSIZE=80\n" +
                    probe("WRITE W SYS001") + "ONE\nTWO\n/*\n" + probe("SHOW W SYS001"))
                .said(),
            (Texts{"ONE", "TWO"}));
}

TEST_F(JobUnits, AssgnTakesEveryFormOfTarget) {
  for (const auto& [target, device] :
       std::map<std::string, std::string>{{"181", "181"},
                                          {"X'181',X'C8'", "181"},
                                          {"(482,483)", "482"},
                                          {"TAPE", "180"},
                                          {"3480,D0", "180"},
                                          {"DISK,VOL=SYSWK1,SHR", "141"},
                                          {"3390,TEMP,VOL=SYSWK2", "142"},
                                          {"READER", "00C"},
                                          {"PRINTER", "00E"},
                                          {"PUNCH", "00D"},
                                          {"SYSLST", "00E"},
                                          {"SYSRES", "140"},
                                          {"FEE", "FEE"},
                                          {"IGN", "IGN"},
                                          {"UA", "UA"}}) {
    EXPECT_EQ(run_job("// ASSGN SYS010," + target + '\n' + probe("UNIT SYS010")).said(),
              Texts{device});
  }
}

TEST_F(JobUnits, PermanentAssignmentsOutlastTheJobAndResetGoesBackToThem) {
  run_job("ASSGN SYS001,140\n// ASSGN SYS002,141,PERM\n// ASSGN SYS003,142\n");
  const std::string look = probe("UNIT SYS001 UNIT SYS002 UNIT SYS003");
  EXPECT_EQ(run_job("// ASSGN SYS001,142\n" + look + "// RESET PROG\n" + look).said(),
            (Texts{"142", "141", "UA", "140", "141", "UA"}));
}

TEST_F(JobUnits, ListioShowsAssignments) {
  const RunResult ran =
      run_job("// ASSGN SYS004,181\n// ASSGN SYS004,182,ALT\n// LISTIO PROG\n// LISTIO SYS\n");
  EXPECT_THAT(ran.listing, HasSubstr("SYS004    181  3480  TEMP  182\n"));
  EXPECT_THAT(ran.listing, HasSubstr("SYSLST    00E  3211  PERM\n"));
}

TEST_F(JobUnits, ADeviceThatIsDownCannotBeAssigned) {
  EXPECT_THAT(cancelled_job("DVCDN 181\n// ASSGN SYS004,181\n"), HasSubstr("give DVCUP 181"));
  EXPECT_FALSE(run_job("DVCUP 181\n// ASSGN SYS004,181\n").cancelled);
}

TEST_F(JobUnits, ADriveServesOnePartitionAtATime) {
  submit("* $$ JOB CLASS=2\n// JOB HOLDS\n// ASSGN SYS004,181\n// PAUSE\n/&\n* $$ EOJ\n");
  await_question();
  EXPECT_THAT(cancelled_job("// ASSGN SYS004,181\n"), HasSubstr("181 is in use by F2"));
}

TEST_F(JobUnits, PunchedCardsGoToDiskAndComeBackAsInputAndAsStatements) {
  const std::string extent = ",'CARDS',0\n// EXTENT ,SYSWK2,1,0,30,5\n";
  const RunResult ran =
      run_job("// DLBL IJSYSPH" + extent + "ASSGN SYSPCH,142\n" + probe("PUNCH") + probe("READ") +
              "DATA\n/*\nCLOSE SYSPCH,PUNCH\n// DLBL IJSYSIN" + extent + "ASSGN SYSIPT,142\n" +
              probe("READ") + "CLOSE SYSIPT,READER\nASSGN SYSIN,142\n" + probe("SAY BACK"));
  EXPECT_EQ(ran.said(), (Texts{"// EXEC PROBE,PARM='READ'", "DATA", "DATA", "BACK"}))
      << ran.listing;
  EXPECT_EQ(ran.punch, "");
}

TEST_F(JobUnits, SysoutPutsListingAndCardsOnOneTape) {
  const std::string label = "// TLBL IJSYSLS,'OUT'\n";
  const RunResult ran = run_job(
      start_tape() + label + "// OPTION NOLOG\nASSGN SYSOUT,480\n" + probe("PUNCH SAY LINE") +
      "CARD\n/*\nCLOSE SYSOUT\n// MTC REW,480\n" + label + probe("SHOW IJSYSLS SYS004"));
  EXPECT_EQ(ran.said(), (Texts{"VCARD", "1=> LINE", " 1S55I LAST RETURN CODE WAS 0000"}))
      << ran.listing;
}

TEST_F(JobUnits, CloseWithAltGoesOnOnTheAlternateDrive) {
  const RunResult ran = run_job(start_tape() + "// ASSGN SYS004,481,ALT\n// CLOSE SYS004,ALT\n" +
                                probe("UNIT SYS004"));
  EXPECT_EQ(ran.said(), Texts{"481"});
  EXPECT_FALSE(system().tapes().mounted(channel::Cuu{0x480}));
}

TEST_F(JobTapes, VtapeFindsATapeByTheLastPartOfItsPath) {
  const std::string label = "// TLBL T,'DATA'\n";
  run_job(start_tape("SCRATCH") + label + probe("WRITE T SYS004") +
          "ONE\n/*\n// VTAPE STOP,UNIT=480\n");
  EXPECT_TRUE(files_->exists("/vse/tapes/A.AWS"));
  EXPECT_EQ(run_job(start_tape("READ") + label + probe("SHOW T SYS004")).said(), Texts{"ONE"});
  EXPECT_THAT(cancelled_job("// MTC WTM,480\n"), HasSubstr("read-only"));
  EXPECT_THAT(cancelled_job(start_tape("SCRATCH") + label + probe("SHOW T SYS004")),
              HasSubstr("the tape is empty"));
}

TEST_F(JobTapes, ADeckCannotNameAFileOutsideTheTapesFolder) {
  EXPECT_THAT(cancelled_job("// VTAPE START,UNIT=480,FILE='../vse.yaml',READ\n"),
              HasSubstr("there is no vse.yaml in /vse/tapes"));
  EXPECT_THAT(cancelled_job("// VTAPE START,UNIT=480,FILE='..'\n"), HasSubstr("names no file"));
}

TEST_F(JobTapes, DispOldAndModExtendAFile) {
  const auto write = [](const std::string& disposition) {
    return "// TLBL T,'DATA',30,DISP=" + disposition + '\n' + probe("WRITE T SYS004") +
           disposition + "\n/*\n";
  };
  EXPECT_THAT(cancelled_job(start_tape() + write("OLD")),
              HasSubstr("DISP=OLD extends 'DATA', which is not"));
  const RunResult ran =
      run_job(start_tape() + write("MOD") + write("OLD") + write("MOD") + probe("SHOW T SYS004"));
  EXPECT_EQ(ran.said(), (Texts{"MOD", "OLD", "MOD"}));
  EXPECT_FALSE(ran.cancelled) << ran.listing;
}

TEST_F(JobTapes, MtcMovesTheTape) {
  run_job(start_tape() +
          "// MTC WTM,SYS004,3\n// MTC REW,SYS004\n// MTC FSF,480,3\n// MTC BSF,SYS004\n");
  EXPECT_THAT(cancelled_job("// MTC FSF,480,5\n"), HasSubstr("FSF stopped after 1 of 5"));
  EXPECT_THAT(cancelled_job("// MTC RUN,480\n// MTC REW,480\n"), HasSubstr("drive 480 is empty"));
}

TEST_F(JobTapes, AMountRequestWaitsForTheOperator) {
  run_job(start_tape() + "// TLBL T,'DATA',,TAPE01\n" + probe("WRITE T SYS004") +
          "ONE\n/*\n// VTAPE STOP,UNIT=480\n");
  const auto number = submit("// JOB R\n// ASSGN SYS004,TAPE,VOL=TAPE01\n// TLBL T\n" +
                             probe("SHOW T SYS004") + "/&\n");
  await_question();
  EXPECT_THAT(command("D M"), HasSubstr("MOUNT TAPE01 ON X'180'"));
  command("VTAPE START,UNIT=180,FILE='a.aws'");
  command("0");
  EXPECT_EQ(await_end(number).said(), Texts{"ONE"});
}

TEST_F(JobTapes, WhatTheOperatorMountsIsThereAfterARestart) {
  must(call("PUT", "tapes/181", {{"file", "/daily.aws"}}));
  restart();
  EXPECT_THAT(command("VOLUME 181"), HasSubstr("/daily.aws"));
  EXPECT_THAT(refusal(call("PUT", "tapes/182", {{"file", "/daily.aws"}})),
              HasSubstr("is on drive 181"));
}

}  // namespace
}  // namespace vse::test
