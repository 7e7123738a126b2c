#include "programs/program_table.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using JobFlow = SystemRig;

TEST_F(JobFlow, ListsAJobAsVseDoes) {
  const RunResult ran = run("// JOB PAY MONTH END\n* TELL THE OPERATOR\n" + probe("RC 4") + "/&\n");
  EXPECT_EQ(ran.listing, fmt::format("{:80}DATE 03/01/2026, CLOCK 12/00/00\n"
                                     "* TELL THE OPERATOR\n"
                                     "// EXEC PROBE,PARM='RC 4'\n"
                                     "1S55I LAST RETURN CODE WAS 0004\n"
                                     "{:80}DATE 03/01/2026, CLOCK 12/00/00, DURATION   00/00/00\n",
                                     "// JOB PAY MONTH END", "EOJ PAY       MAX.RETURN CODE=0004"));
  EXPECT_THAT(ran.log, HasSubstr("BG 0000 * TELL THE OPERATOR\n"));
  EXPECT_EQ(ran.max_return_code, 4);
}

TEST_F(JobFlow, IfSkipsOneStatementWhenItsConditionIsFalse) {
  for (const auto& [condition, holds] :
       std::map<std::string, bool>{{"$RC = 4", true},
                                   {"$RC ¬= 4", false},
                                   {"$RC>4", false},
                                   {"$RC GE 4", true},
                                   {"$MRC GT 4", true},
                                   {"$MRC <= 7", false},
                                   {"$RC EQ 4 AND $MRC EQ 4", false},
                                   {"$RC EQ 0 OR $MRC EQ 8", true},
                                   {"A = 'X Y'", true},
                                   {"N LT 10", true},
                                   {"UNSET = ''", true},
                                   {"A NE ''", true}}) {
    const RunResult ran =
        run_job("// SETPARM A='X Y',N=9\n" + probe("RC 8") + probe("RC 4") + "// IF " + condition +
                " THEN\n" + probe("SAY YES") + probe("SAY NEXT"));
    EXPECT_EQ(ran.said(), (holds ? Texts{"YES", "NEXT"} : Texts{"NEXT"})) << condition;
  }
}

TEST_F(JobFlow, ASkippedStepTakesItsDataWithIt) {
  const RunResult ran =
      run_job("// IF $RC > 0 THEN\n" + probe("READ") + "DATA\n/*\n" + probe("SAY ON"));
  EXPECT_EQ(ran.said(), Texts{"ON"});
  EXPECT_FALSE(ran.cancelled);
}

TEST_F(JobFlow, GotoGoesForwardOnly) {
  EXPECT_EQ(run_job("// GOTO B\n/. A\n" + probe("SAY A") + "/. B\n" + probe("SAY B") +
                    "// GOTO $EOJ\n" + probe("SAY C"))
                .said(),
            Texts{"B"});
  EXPECT_THAT(cancelled_job("/. BACK\n// GOTO BACK\n"), HasSubstr("LABEL BACK NOT FOUND"));
}

TEST_F(JobFlow, ReturnCode16EndsTheJobUnlessAnOnSaysOtherwise) {
  EXPECT_EQ(run_job(probe("RC 15") + probe("SAY A") + probe("RC 16") + probe("SAY B")).said(),
            Texts{"A"});
  EXPECT_EQ(run_job("// ON $RC >= 16 CONTINUE\n" + probe("RC 16") + probe("SAY B")).said(),
            Texts{"B"});
}

TEST_F(JobFlow, TheNewestOnIsTestedFirst) {
  EXPECT_EQ(run_job("// ON $RC > 0 GOTO OLD\n// ON $RC > 4 GOTO NEW\n" + probe("RC 8") +
                    "/. OLD\n" + probe("SAY OLD") + "/. NEW\n" + probe("SAY NEW"))
                .said(),
            Texts{"NEW"});
}

TEST_F(JobFlow, OnTellsAnAbendFromACancel) {
  const std::string ons = "// ON $ABEND GOTO AB\n// ON $CANCEL GOTO CA\n";
  const std::string ends = "/. AB\n" + probe("SAY AB") + "/. CA\n" + probe("SAY CA");
  EXPECT_EQ(run_job(ons + probe("ABEND") + probe("SAY NO") + ends).said(), (Texts{"AB", "CA"}));
  EXPECT_EQ(run_job(ons + probe("CANCEL") + ends).said(), Texts{"CA"});
}

TEST_F(JobFlow, ACancelledJobDoesNotHarmTheNextInItsEntry) {
  const RunResult ran = run("* $$ JOB JNM=TWO\n// JOB A\n" + probe("ABEND") + probe("SAY A") +
                            "/&\n// JOB B\n" + probe("SAY B") + "/&\n* $$ EOJ\n");
  EXPECT_EQ(ran.said(), Texts{"B"});
  EXPECT_THAT(ran.listing, HasSubstr("1S78I JOB TERMINATED DUE TO PROGRAM ABEND"));
  EXPECT_TRUE(ran.cancelled);
}

TEST_F(JobFlow, ParametersAreFilledIn) {
  EXPECT_EQ(run_job("// SETPARM A=ONE,B='IT''S'\n" + probe("RC 3") + "// SETPARM C=$RC\n" +
                    probe("SAY &A.X &B && &C"))
                .said(),
            Texts{"ONEX IT'S & 0003"});
  EXPECT_THAT(cancelled_job(probe("SAY &A")), HasSubstr("PARAMETER &A IS NOT DEFINED"));
}

TEST_F(JobFlow, ParametersLastAsTheirScopeSays) {
  EXPECT_EQ(
      run("* $$ JOB JNM=P\n// JOB A\n// SETPARM PWRJOB,P=1\n// SETPARM SYSTEM,S=2\n/&\n// JOB B\n" +
          probe("SAY &P&S") + "/&\n* $$ EOJ\n")
          .said(),
      Texts{"12"});
  EXPECT_EQ(run_job(probe("SAY &S")).said(), Texts{"2"});
  EXPECT_THAT(cancelled_job(probe("SAY &P")), HasSubstr("&P IS NOT DEFINED"));
}

TEST_F(JobFlow, AParameterThatItsProcedureNeverNamesGetsAWarning) {
  put("PRD2.CONFIG.OUTER.PROC",
      "// PROC REGION=NORTH\n* &REGOIN\n// IF MODE = TEST THEN\n// SETPARM OUT=1\n// EXEC "
      "PROC=INNER,DEEP\n" +
          probe("SAY &REGION &WORD"));
  put("PRD2.CONFIG.INNER.PROC", probe("SAY &DEEP"));
  EXPECT_THAT(run_job("// EXEC PROC=OUTER,REGION=S,MODE=A,WORD=B,DEEP=C,OUT\n").listing,
              Not(HasSubstr("1S47I")));

  const RunResult ran = run_job("// EXEC PROC=OUTER,REGOIN=S,MODE=A,WORD=B,DEEP=C,UOT\n");
  EXPECT_FALSE(ran.cancelled);
  EXPECT_EQ(ran.said(), (Texts{"C", "NORTH B"}));
  EXPECT_THAT(ran.listing, HasSubstr("1S47I REGOIN HAS NO EFFECT: PROCEDURE OUTER HAS NO SUCH "
                                     "PARAMETER; DID YOU MEAN REGION?"));
  EXPECT_THAT(ran.log, HasSubstr("1S47I UOT HAS NO EFFECT"));
}

TEST_F(JobFlow, ALongMessageIsCutBetweenWords) {
  const std::string listing = cancelled_job("// EXEC NOPE\n");
  for (const jcl::Program& program : programs::program_table().built_in())
    EXPECT_THAT(listing, HasSubstr(std::string(program.name)));
}

TEST_F(JobFlow, ProceduresNestAndTakeParameters) {
  put("PRD2.CONFIG.OUTER.PROC",
      "// PROC A=DEFAULT,B=KEPT\n// EXEC PROC=INNER,X=&A\n" + probe("SAY &B"));
  put("PRD1.BASE.INNER.PROC", probe("SAY &X"));
  EXPECT_EQ(run_job("// EXEC PROC=OUTER\n// EXEC PROC=OUTER,A=GIVEN\n").said(),
            (Texts{"DEFAULT", "KEPT", "GIVEN", "KEPT"}));
}

TEST_F(JobFlow, ABareParameterNameIsSharedWithTheProcedure) {
  put("PRD2.CONFIG.SET.PROC", "// SETPARM OUT=&OUT.2,OWN=X\n");
  EXPECT_EQ(
      run_job("// SETPARM OUT=1,OWN=MINE\n// EXEC PROC=SET,OUT\n" + probe("SAY &OUT &OWN")).said(),
      Texts{"12 MINE"});
}

TEST_F(JobFlow, AProcedureReadsItsOwnDataOnlyWithDataYes) {
  put("PRD2.CONFIG.OWN.PROC", probe("READ") + "INSIDE\n/*\n", {{"data", "1"}});
  put("PRD2.CONFIG.BARE.PROC", probe("READ"));
  EXPECT_EQ(run_job("// EXEC PROC=OWN\n// EXEC PROC=BARE\nOUTSIDE\n/*\n").said(),
            (Texts{"INSIDE", "OUTSIDE"}));
}

TEST_F(JobFlow, AnOnEndsWithItsProcedureAndOneOutsideLeavesIt) {
  put("PRD2.CONFIG.ON.PROC", "// ON $RC > 0 GOTO $EOJ\n");
  put("PRD2.CONFIG.BAD.PROC", probe("RC 8") + probe("SAY INSIDE"));
  EXPECT_EQ(run_job("// EXEC PROC=ON\n" + probe("RC 4") + probe("SAY ON")).said(), Texts{"ON"});
  EXPECT_EQ(run_job("// ON $RC > 4 GOTO OUT\n// EXEC PROC=BAD\n/. OUT\n" + probe("SAY OUT")).said(),
            Texts{"OUT"});
}

TEST_F(JobFlow, AProcedureThatCallsItselfIsStopped) {
  put("PRD2.CONFIG.SELF.PROC", "// EXEC PROC=SELF\n");
  EXPECT_THAT(cancelled_job("// EXEC PROC=SELF\n"), HasSubstr("NESTED MORE THAN 15 DEEP"));
}

TEST_F(JobFlow, UpsiDateAndOptionsLastToTheEndOfTheJob) {
  EXPECT_EQ(run_job("// UPSI 1011\n// UPSI X10\n// DATE 02/01/1999\n// OPTION SYSPARM='AB'\n" +
                    probe("UPSI DATE SYSPARM"))
                .said(),
            (Texts{"11010000", "1999/032", "AB"}));
  EXPECT_EQ(run_job(probe("UPSI DATE SYSPARM")).said(), (Texts{"00000000", "2026/060", ""}));
}

TEST_F(JobFlow, StdoptOutlastsTheJobAndOptionDoesNot) {
  EXPECT_THAT(run_job("// OPTION NOLOG\n// UPSI 1\n").listing, Not(HasSubstr("UPSI")));
  EXPECT_THAT(run_job("// UPSI 1\nSTDOPT DATE=DMY\n").listing, HasSubstr("UPSI"));
  EXPECT_THAT(run_job("").listing, HasSubstr("DATE 01/03/2026"));
}

TEST_F(JobFlow, LogCopiesStatementsToTheConsoleWithoutPasswords) {
  const RunResult ran = run_job("LOG\n// ID USER=ANNA,PWD=SECRET\nNOLOG\n// UPSI 1\n");
  EXPECT_THAT(ran.log, HasSubstr("// ID USER=ANNA,PWD=****"));
  EXPECT_THAT(ran.log, Not(HasSubstr("UPSI")));
  EXPECT_THAT(ran.log + ran.listing, Not(HasSubstr("SECRET")));
}

TEST_F(JobFlow, StatementsThatTuneARealMachineAreNotedAndPassed) {
  for (const std::string card :
       {"ALLOC F2=8M", "SIZE F2=512K", "PRTY BG,F2", "// SETPFIX LIMIT=48K", "// LBLTYP NSD(2)",
        "SET RF=CREATE", "SYSDEF DSPACE,DSIZE=8M", "NPGR BG=100",
        "// VDISK UNIT=FDF,BLKS=2880,USAGE=DLA", "SET SDL\nABC,SVA\n/*"}) {
    const RunResult ran = run_job(card + '\n' + probe("SAY ON"));
    EXPECT_THAT(ran.listing, HasSubstr("NOTED; IT HAS NO EFFECT")) << card;
    EXPECT_EQ(ran.said(), Texts{"ON"}) << card;
  }
}

TEST_F(JobFlow, ExecTakesItsStorageOperands) {
  for (const std::string operands : {"PGM=PROBE", "PROBE,SIZE=AUTO", "PROBE,REAL,SIZE=(AUTO,64K)",
                                     "PROBE,SIZE=PROBE,DSPACE=2M", "PROBE,SIZE=(*,20K),OS390"}) {
    EXPECT_EQ(run_job("// EXEC " + operands + ",PARM='SAY OK'\n").said(), Texts{"OK"}) << operands;
  }
}

TEST_F(JobFlow, AFaultyCardCancelsTheJobAndIsNamedWithItsLineAndRemedy) {
  for (const auto& [card, cause] : std::map<std::string, std::string>{
           {"// ASSIGN SYS004,181", "did you mean ASSGN?"},
           {"SOME DATA", "belongs between an EXEC and its /*"},
           {"//STEP1 EXEC PGM=X", "is this MVS JCL?"},
           {"// EXEC LIBRR", "PROGRAM NOT FOUND: LIBRR; did you mean LIBR?"},
           {"// EXEC PROC=NONE", "NONE.PROC is not in PRD2.CONFIG, PRD1.BASE, IJSYSRS.SYSLIB"},
           {"// EXEC REXX=X", "there is no REXX here"},
           {"// EXEC PROBE,PARMS='A'", "did you mean PARM?"},
           {"// EXEC PROBE,PARM='A", "a quote is not closed"},
           {"// DLBL TOOLONGNAME", "the filename must be 1 to 7"},
           {"// DLBL F,'A',,ISC", "use a VSAM KSDS"},
           {"// DLBL F,'A',99/400", "a date is yy/ddd"},
           {"// DLBL F,'A',,SD,CAT=X", "CAT= needs VSAM"},
           {"// EXTENT SYS001", "EXTENT must follow its DLBL"},
           {"// TLBL F,'EIGHTEEN.CHARACTER'", "longer than 17"},
           {"// ASSGN SYS004,999", "there is no device 999; use one of 140"},
           {"// ASSGN SYS255,181", "not a logical unit"},
           {"// ASSGN SYSLST,00C", "SYSLST cannot be on 00C"},
           {"// ASSGN SYS001,DISK,VOL=NONE", "not mounted, only DOSRES SYSWK1 SYSWK2"},
           {"// LIBDEF *,SEARCH=PRD2.NONE", "DEFINE SUBLIB=PRD2.NONE"},
           {"// UPSI 2", "UPSI takes up to 8"},
           {"// OPTION LNK", "did you mean LINK?"},
           {"// IF $RC ~ 4 THEN", "is not one of"},
           {"// RSTRT SYS001,1", "needs checkpoints"}}) {
    const std::string listing = cancelled_job(card + '\n' + probe("SAY NO"));
    EXPECT_THAT(listing, HasSubstr(cause));
    EXPECT_THAT(listing, HasSubstr("deck line 2: " + card));
    EXPECT_THAT(listing, Not(HasSubstr("=> NO")));
  }
}

TEST_F(JobFlow, AnUnattendedPauseTakesTheGivenRepliesAndThenGoesOn) {
  const RunResult ran =
      run_job("// SETPARM D=OLD\n// PAUSE WHICH?\n" + probe("SAY &D"), {"PAUSE=// SETPARM D=NEW"});
  EXPECT_EQ(ran.said(), Texts{"NEW"});
  EXPECT_THAT(ran.log, HasSubstr("NO OPERATOR: THE SAFE REPLY '' IS TAKEN"));
  EXPECT_TRUE(run_job("// PAUSE\n", {"cancel"}).cancelled);
}

TEST_F(JobFlow, AProgramCanBeRunAsTheReplyToAPause) {
  const RunResult ran = run_job("// PAUSE\n" + probe("SAY B"), {"// EXEC PROBE,PARM='SAY A'"});
  EXPECT_EQ(ran.said(), (Texts{"A", "B"}));
  EXPECT_THAT(run_job("// EXEC PROC=IDCONS\n").log, HasSubstr("IDCONS406D"));
}

TEST_F(JobFlow, AnIfThatCannotMeanWhatItSaysIsPointedOut) {
  EXPECT_THAT(run_job("// IF $RC = 0 THEN GOTO $EOJ\n").log,
              HasSubstr("GOTO AFTER THEN IS A COMMENT"));
  EXPECT_THAT(run_job("// SETPARM DAY=MON\n// IF &DAY = MON THEN\n").listing,
              HasSubstr("MON IS NO PARAMETER"));
  EXPECT_THAT(cancelled_job("// IF 1 = 1 THEN\n"), HasSubstr("or a parameter, not 1"));
}

TEST_F(JobFlow, AJobWhoseSuccessorIsNotHeldGoesOn) {
  const RunResult ran =
      run_job("// LIBDEF *,SEARCH=PRD2.SCEEBASE\n// PWR PRELEASE RDR,NEXT\n" + probe("SAY A"));
  EXPECT_THAT(ran.log, HasSubstr("NOTHING TO RELEASE"));
  EXPECT_EQ(ran.said(), Texts{"A"});
}

TEST_F(JobFlow, AFaultyJeclCardIsShownWithoutItsPasswords) {
  const RunResult ran =
      run("* $$ JOB JNM=A,PWD=SECRETA,BAD=1,SEC=(U,SECRETB)\n// JOB A\n/&\n* $$ EOJ\n");
  EXPECT_THAT(ran.listing + ran.log, testing::AllOf(HasSubstr("BAD=1"), Not(HasSubstr("SECRET"))));
}

TEST_F(JobFlow, TheSystemsLibrariesAreDeletedOnlyWithPurge) {
  EXPECT_THAT(run_job("// EXEC IDCAMS\n DELETE VSE.SYSRES.LIBRARY\n/*\n").listing,
              HasSubstr("PURGE deletes it sooner"));
}

TEST_F(JobFlow, ThePauseCommandWaitsForTheEndOfTheStep) {
  EXPECT_EQ(run_job("PAUSE\n" + probe("SAY A") + probe("SAY B"), {"CANCEL"}).said(), Texts{"A"});
}

}  // namespace
}  // namespace vse::test
