#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;

class CobolSteps : public ProgramRig {};

const Cobol counter{.name = "COUNTER",
                    .storage = "01 CALLS PIC 9 VALUE 0.",
                    .linkage = "01 ANSWER PIC 9.",
                    .using_list = "ANSWER",
                    .procedure = "ADD 1 TO CALLS MOVE CALLS TO ANSWER GOBACK."};
const Cobol caller{.storage = "01 N PIC 9. 01 WHOM PIC X(8) VALUE 'COUNTER'.",
                   .procedure = R"(CALL 'COUNTER' USING N CALL WHOM USING N DISPLAY '=> ' N
                                   CANCEL WHOM CALL WHOM USING N DISPLAY '=> ' N
                                   MOVE 'NOBODY' TO WHOM
                                   CALL WHOM ON EXCEPTION DISPLAY '=> NONE'.)"};

TEST_F(CobolSteps, AProgramSeesItsParmUpsiCardsConsoleAndClock) {
  const Cobol program{
      .special_names = "UPSI-0 ON STATUS IS U0 UPSI-7 ON STATUS IS U7\nCONSOLE IS TUBE.",
      .storage = "01 TEXT-IN PIC X(82). 01 N PIC 9(8).\n01 P PIC S9(3)V9 COMP-3 VALUE -12.5.",
      .linkage = "01 PARM. 05 LEN PIC S9(4) COMP. 05 TXT PIC X(100).",
      .using_list = "PARM",
      .procedure = R"(DISPLAY '=> ' LEN ' ' TXT (1:LEN) ' ' P
                                      IF U0 AND NOT U7 DISPLAY '=> UPSI'.
                                      ACCEPT TEXT-IN DISPLAY '=> ' TEXT-IN (1:3) TEXT-IN (81:)
                                      ACCEPT N FROM DATE YYYYMMDD DISPLAY '=> ' N
                                      ACCEPT N FROM TIME DISPLAY '=> ' N
                                      DISPLAY 'WHO IS THERE' UPON TUBE
                                      ACCEPT TEXT-IN FROM CONSOLE DISPLAY '=> ' TEXT-IN
                                      DISPLAY 'A CARD' UPON SYSPCH
                                      MOVE 1001 TO RETURN-CODE STOP RUN.)"};
  const RunResult ran =
      run_job(compile_link_go(program, "// UPSI 1\n// DATE 12/31/1999\n", ",PARM='Grüße'") +
                  "ONE\nTWO\n/*\n",
              {"ME"});
  EXPECT_THAT(ran.said(),
              ElementsAre("0005 Grüße 012N", "UPSI", "ONETW", "19991231", "12000000", "ME"))
      << ran.listing;
  EXPECT_THAT(ran.log, HasSubstr("WHO IS THERE"));
  EXPECT_THAT(ran.punch, HasSubstr("A CARD"));
  EXPECT_EQ(ran.max_return_code, 1001);
}

TEST_F(CobolSteps, CallsReachModulesInThePhaseInObjectMembersAndInOtherPhases) {
  const Texts expected{"2", "1", "NONE"};
  EXPECT_EQ(run_job("// OPTION LINK\n// EXEC IGYCRCTL\n" + caller.source() +
                    "/*\n// EXEC IGYCRCTL\n" + counter.source() + "/*\n// EXEC LNKEDT\n// EXEC\n")
                .said(),
            expected);

  const std::string missing = cancelled_job(compile_link_go(caller));
  EXPECT_THAT(missing, AllOf(HasSubstr("2199I UNRESOLVED REFERENCE: COUNTER"),
                             HasSubstr("it calls COUNTER")));

  const std::string deck =
      run_job("// OPTION DECK\n// EXEC IGYCRCTL,PARM='NAME'\n" + counter.source() + "/*\n").punch;
  const std::string inline_deck = " INCLUDE\n" + deck + "/*\n ENTRY MAIN\n";
  EXPECT_EQ(run_job("// OPTION LINK\n" + inline_deck + compile_link_go(caller)).said(), expected);
  run_job("// EXEC LIBR,PARM='ACCESS S=PRD1.BASE'\n" + deck + "/*\n");
  EXPECT_EQ(said_by(caller), expected);

  run_job("// EXEC LIBR,PARM='ACCESS S=PRD1.BASE'\n DELETE COUNTER.OBJ\n/*\n");
  EXPECT_EQ(run_job("// LIBDEF PHASE,CATALOG=PRD2.CONFIG\n// OPTION CATAL\n PHASE COUNTER,*\n// "
                    "EXEC IGYCRCTL\n" +
                    counter.source() + "/*\n// EXEC LNKEDT\n" + compile_link_go(caller))
                .said(),
            expected);
  restart();
  EXPECT_EQ(run_job("// EXEC IGYCRCTL,GO\n CBL DYNAM\n" + caller.source() + "/*\n").said(),
            expected);
}

TEST_F(CobolSteps, AnOptionThatWouldChangeResultsGetsAWarning) {
  const RunResult ran = run_job("// EXEC IGYCRCTL\n CBL NOCMPR2,ZWB,INTDATE(LILIAN)\n" +
                                Cobol{.procedure = "STOP RUN."}.source() + "/*\n");
  EXPECT_EQ(ran.max_return_code, 4);
  EXPECT_THAT(ran.listing, HasSubstr("INTDATE(LILIAN) is not supported"));
  EXPECT_THAT(ran.listing, Not(HasSubstr("CMPR2 is not supported")));
}

TEST_F(CobolSteps, TwoLiteralsCompareInEbcdicOrder) {
  EXPECT_EQ(said_by({.procedure = "IF 'A' < '1' DISPLAY '=> LETTERS FIRST'.\nSTOP RUN."}),
            Texts{"LETTERS FIRST"});
}

TEST_F(CobolSteps, ContainedProgramsEntriesAndDeclarativesWork) {
  const Cobol program{.selects = "SELECT G ASSIGN SYSLST. SELECT X ASSIGN NOLABEL.",
                      .files = "FD G GLOBAL. 01 GR PIC X(20) GLOBAL. FD X. 01 XR PIC X.",
                      .procedure = R"(DECLARATIVES. E SECTION. USE AFTER ERROR PROCEDURE ON X.
                                      DISPLAY '=> ' -1.25 ' ' RETURN-CODE. END DECLARATIVES.
                                      M SECTION. OPEN INPUT X OUTPUT G
                                      CALL 'INNER' CALL 'OTHER-DOOR' GOBACK.
                                      ID DIVISION. PROGRAM-ID. INNER.
                                      PROCEDURE DIVISION. WRITE GR FROM '=> INNER'.
                                      END PROGRAM INNER. END PROGRAM MAIN.
                                      ID DIVISION. PROGRAM-ID. SECOND. PROCEDURE DIVISION. GOBACK.
                                      ENTRY 'OTHER-DOOR'. DISPLAY '=> ' WHEN-COMPILED GOBACK.
                                      END PROGRAM SECOND.)"};
  EXPECT_THAT(said_by(program), ElementsAre("-1.25 000000000", "INNER", "03/01/2612.00.00"));
  EXPECT_THAT(cancelled_job(compile_link_go({.storage = "01 C PIC X.",
                                             .procedure = "AGAIN. ACCEPT C GO TO AGAIN."}) +
                            "A\n/*\n"),
              HasSubstr("end of SYSIPT a second time"));
}

TEST_F(CobolSteps, CobolCallsC) {
  catalog_c("COUNTER", "int counter(char* n) { *n = '7'; return 0; }");
  EXPECT_THAT(said_by(caller), ElementsAre("7", "7", "NONE"));
}

TEST_F(CobolSteps, CopybooksComeFromTheChainAndNeverFromTheHost) {
  put("PRD1.BASE.INNER.C", in_area_a("05 :P:-TEXT PIC X(4) VALUE 'BASE'."));
  put("PRD2.CONFIG.INNER.C", in_area_a("05 :P:-TEXT PIC X(4) VALUE 'CONF'."));
  put("PRD1.BASE.OUTER.C", in_area_a("01 :P:-ALL.\nCOPY INNER."));
  const Cobol program{.storage = "COPY OUTER REPLACING ==:P:== BY ==MY==.",
                      .procedure = "DISPLAY '=> ' MY-TEXT."};
  for (const auto& [place, text] : {std::pair{"PRD1.BASE", "BASE"}, {"PRD2.CONFIG", "CONF"}})
    EXPECT_THAT(
        run_job(fmt::format("// LIBDEF SOURCE,SEARCH={}\n", place) + compile_link_go(program))
            .said(),
        ElementsAre(text));

  const ScratchFolder folder;
  output_of(folder, "echo '       01 SECRET PIC X.' > book");
  put("PRD1.BASE.SELF.C", in_area_a("COPY SELF."));
  for (const std::string& statement :
       {"COPY\n'" + (folder / "book") + "'.", "INCLUDE\n'" + folder / "book" + "'.",
        std::string("COPY SELF.")}) {
    const RunResult ran =
        run_job(compile_link_go({.storage = statement, .procedure = "DISPLAY SECRET."}));
    EXPECT_THAT(ran.listing, HasSubstr("RETURN CODE 12")) << statement;
  }
}

TEST_F(CobolSteps, DiagnosticsNameTheListingsLinesAndSetTheReturnCode) {
  put("PRD1.BASE.TWO.C", in_area_a("01 A PIC X.\n01 B PIC X."));
  const RunResult failed = run_job(
      compile_link_go({.storage = "COPY TWO.", .procedure = "MOVE A TO B.\nMOVE A TO NOWHERE."}));
  EXPECT_THAT(failed.listing,
              AllOf(HasSubstr("000008C         01 B"),
                    HasSubstr("000011  S         'NOWHERE' is not defined"),
                    HasSubstr("RETURN CODE 12"), HasSubstr("2100I NO PHASE WAS MADE")));
  const RunResult warned = run_job("// EXEC IGYCRCTL,GO\n CBL LIB,APOST,BUF(4096),WHAT\n" +
                                   Cobol{.procedure = "DISPLAY '=> ' QUOTE."}.source() + "/*\n");
  EXPECT_THAT(warned.listing, HasSubstr("W         WHAT is not a compiler option"));
  EXPECT_THAT(warned.said(), ElementsAre("'"));
  EXPECT_EQ(warned.max_return_code, 4);
}

TEST_F(CobolSteps, TextIsComparedInEbcdicOrderAndPackedFieldsByTheirBytes) {
  const Cobol program{.storage = R"(01 A. 05 A1 PIC X VALUE 'K'. 05 A2 PIC S999 COMP-3 VALUE 305.
                                    01 B. 05 B1 PIC X VALUE 'K'. 05 B2 PIC S999 COMP-3 VALUE 405.
                                    01 T PIC X VALUE '|'. 01 N PIC 999. 01 C PIC S9(4) COMP.)",
                      .procedure = R"(IF T < 'a' AND '$' AND < HIGH-VALUE DISPLAY '=> BAR'.
                                      MOVE 'Z' TO T IF T < '0' AND > 'z' DISPLAY '=> Z'.
                                      IF A < B AND NOT > B DISPLAY '=> PACKED'.
                                      MOVE FUNCTION ORD('A') TO N DISPLAY '=> ' N
                                      MOVE 9999 TO C ADD 2 TO C SUBTRACT 3 FROM C DISPLAY '=> ' C.)"};
  EXPECT_THAT(said_by(program), ElementsAre("BAR", "Z", "PACKED", "194", "000K"));
}

TEST_F(CobolSteps, DosCobolRuns) {
  const RunResult ran = run_job(R"(// OPTION LINK
// EXEC FCOBOL
 CBL BUF=1024,SUPMAP,NOTRUNC
010010 IDENTIFICATION DIVISION.                                         OLD00010
010020 PROGRAM-ID. 'OLD'.
010030 REMARKS. IT'S A COPY OF NOTHING.
           SKIP1
       ENVIRONMENT DIVISION.
       CONFIGURATION SECTION.
       OBJECT-COMPUTER. IBM-370-145.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT PRINTER ASSIGN TO SYS009-UR-1403-S
               RESERVE NO ALTERNATE AREA.
       I-O-CONTROL. APPLY WRITE-ONLY ON PRINTER.
       DATA DIVISION.
       FILE SECTION.
       FD  PRINTER LABEL RECORDS ARE OMITTED DATA RECORD IS TEST.
       01  TEST PIC X(133).
       WORKING-STORAGE SECTION.
       77  ORDER PIC X(8) VALUE '  12 3'.
       77  CC PIC X VALUE '0'.
       PROCEDURE DIVISION.
       COMMENTS. NOTE THIS ISN'T RUN. NOR IS THIS.
       INITIALIZE.
           EXAMINE ORDER TALLYING LEADING SPACES REPLACING BY 0.
           IF TALLY = 3 DISPLAY 'NO' OTHERWISE DISPLAY '=> ' ORDER.
           MOVE CURRENT-DATE TO ORDER. DISPLAY '=> ' ORDER.
           OPEN OUTPUT PRINTER.
           MOVE 'X=> THIS LITERAL GOES ON TO COLUMN SEVENTY-TWO AND FURT
      -        'HER' TO TEST.
           WRITE TEST AFTER POSITIONING CC.
           CLOSE PRINTER. STOP RUN.
/*
// EXEC LNKEDT
// ASSGN SYS009,X'00E'
// EXEC
)");
  EXPECT_THAT(ran.said(), ElementsAre("0012 3", "03/01/26",
                                      "THIS LITERAL GOES ON TO COLUMN SEVENTY-TWO AND FURTHER"))
      << ran.listing;
  EXPECT_THAT(ran.listing, HasSubstr("03/01/26\n\n=> THIS"));
  EXPECT_EQ(ran.max_return_code, 0);
}

TEST_F(CobolSteps, WhatCannotRunIsRefusedByName) {
  for (const auto& [cards, words] :
       {std::pair<std::string, std::string>{"// EXEC ASSEMBLY\n END\n/*\n",
                                            "ASSEMBLY translates assembler"},
        {"// EXEC PL/I\n/*\n", "PL/I translates PL/I"},
        {"// EXEC RPGII\n/*\n", "RPGII translates RPG"},
        {"// OPTION LINK\n INCLUDE\n\002ESD\n/*\n", "S/390 object deck"},
        {" PHASE A,*\n", "give // OPTION LINK or CATAL"}}) {
    EXPECT_THAT(cancelled_job(cards), HasSubstr(words));
  }
  put("PRD1.BASE.OLD.OBJ", "\002TXT\n");
  EXPECT_THAT(cancelled_job("// OPTION LINK\n INCLUDE OLD\n// EXEC LNKEDT\n"),
              HasSubstr("OLD.OBJ: an S/390 object deck"));
  EXPECT_THAT(run_job(compile_link_go({.procedure = "EXEC CICS RETURN END-EXEC."})).listing,
              HasSubstr("EXEC CICS needs"));
  EXPECT_THAT(
      run_job(compile_link_go({.selects = "SELECT F ASSIGN TO SYS000-DA-2314-D-DAFILE."})).listing,
      HasSubstr("direct (DAM) file"));
}

}  // namespace
}  // namespace vse::test
