#include "base/text.h"
#include "programs/cobol/source/translation.h"
#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

class CobolData : public ProgramRig {};

TEST_F(CobolData, AReceiverThatHoldsItsCounterHasItsGreatestLength) {
  const std::string areas = R"(01 A. 05 AC PIC 9. 05 PIC X OCCURS 0 TO 5 DEPENDING AC.
                               01 B. 05 BC PIC 9. 05 PIC X OCCURS 0 TO 5 DEPENDING BC.
                               )";
  const std::string sliding =
      "01 S. 05 SC PIC 9. 05 PIC X OCCURS 0 TO 5 DEPENDING SC.\n05 ST PIC X.";
  const std::string steps = R"(MOVE 0 TO AC BC C MOVE '3ABC' TO A MOVE A TO B DISPLAY '=> ' B
                               OPEN OUTPUT F WRITE R FROM A CLOSE F MOVE '0' TO B
                               OPEN INPUT F READ F INTO B DISPLAY '=> ' B
                               )";
  Cobol program{.selects = "SELECT F ASSIGN TO OUT.",
                .files = "FD F. 01 R. 05 C PIC 9. 05 PIC X OCCURS 0 TO 5 DEPENDING C.",
                .storage = areas,
                .procedure = steps + "."};
  EXPECT_THAT(said_by(program, disk_file("OUT", 1515)), ElementsAre("3ABC", "3ABC"));
  program.storage += sliding;
  program.procedure = steps + "MOVE 0 TO SC MOVE A TO S MOVE 2 TO SC DISPLAY '=> ' ST.";
  EXPECT_THAT(said_by(program, disk_file("OUT", 1515)), ElementsAre("3ABC", "3ABC", "C"));
}

TEST_F(CobolData, ZonedSendersAreTheirLowHalvesAndStayAsTheyAre) {
  EXPECT_THAT(said_by({.storage = R"(01 CARD. 05 Q PIC 999. 05 S PIC S999.
                                     01 P PIC S999 COMP-3 VALUE 0. 01 X PIC XXX.)",
                       .procedure = R"(MOVE '  5 1K' TO CARD ADD Q TO P DISPLAY '=> ' P
                                       COMPUTE P = Q * S DISPLAY '=> ' P
                                       IF Q = 5 AND S = -12 DISPLAY '=> EQUAL' END-IF
                                       ADD 1 TO Q DISPLAY '=> ' Q
                                       MOVE '01B123' TO CARD MOVE Q TO P MOVE S TO X
                                       MULTIPLY S BY P IF S > P OR S = X CONTINUE END-IF
                                       DISPLAY '=> ' CARD ' ' P
                                       MOVE LOW-VALUES TO CARD COMPUTE P = Q + S
                                       IF CARD = LOW-VALUES DISPLAY '=> ' P.)"}),
              ElementsAre("005", "06}", "EQUAL", "006", "01B123 476", "000"));
}

TEST_F(CobolData, DivisionByZeroIsAnAbendUnlessItIsHandled) {
  for (const std::string statement :
       {"DIVIDE Z INTO Q", "COMPUTE Q = 1 + 7 / Z", "DIVIDE 7 BY Z GIVING Q REMAINDER R"}) {
    EXPECT_THAT(
        cancelled_job(compile_link_go(
            {.storage = "01 Z PIC 9 VALUE 0. 01 Q PIC 9 VALUE 1. 01 R PIC 9.",
             .procedure = fmt::format("{0}\nSIZE ERROR DISPLAY 'HAND' 'LED'.\n{0}.", statement)})),
        AllOf(HasSubstr("HANDLED"), HasSubstr("division by zero")));
  }
}

TEST_F(CobolData, DivisionByZeroInAConditionIsAnAbendOnceItIsReached) {
  EXPECT_THAT(
      cancelled_job(compile_link_go({.storage = "01 Z PIC 9 VALUE 0. 01 Q PIC 9 VALUE 1.",
                                     .procedure = R"(IF Z = 0 OR Q / Z > 1 DISPLAY 'GUAR' 'DED'.
                                   IF Q / Z > 1 CONTINUE.)"})),
      AllOf(HasSubstr("GUARDED"), HasSubstr("division by zero in a condition")));
}

TEST_F(CobolData, ANegativeExponentServesMoreThanOnce) {
  EXPECT_EQ(
      said_by({.storage = "01 N PIC 9 VALUE 2. 01 R PIC -9.99.", .procedure = R"(PERFORM 2 TIMES
                                     COMPUTE R = N ** -2 DISPLAY '=> ' R END-PERFORM
                                     COMPUTE R = N * -2 DISPLAY '=> ' R
                                     COMPUTE R = (N - 2) ** -1 SIZE ERROR DISPLAY '=> NONE'.)"}),
      (Texts{" 0.25", " 0.25", "-4.00", "NONE"}));
}

TEST_F(CobolData, LiteralsOutliveTheCancelOfAContainedProgram) {
  EXPECT_EQ(said_by({.storage = "01 N PIC 9 VALUE 2. 01 R PIC 9.99.",
                     .procedure = R"(PERFORM 2 TIMES CALL 'INNER' CANCEL 'INNER'
                                     COMPUTE R = N * 1.25 + 3 DISPLAY '=> ' R END-PERFORM
                                     STOP RUN.
                                     IDENTIFICATION DIVISION. PROGRAM-ID. INNER.
                                     DATA DIVISION. WORKING-STORAGE SECTION. 01 S PIC 9V99.
                                     PROCEDURE DIVISION. COMPUTE S = S * 1.25 + 1 GOBACK.
                                     END PROGRAM INNER.
                                     END PROGRAM MAIN.)"}),
            (Texts{"5.50", "5.50"}));
}

TEST_F(CobolData, RangesAndOrdinalsOfCharactersAreThoseOfEbcdic) {
  EXPECT_EQ(said_by({.special_names = R"(SYMBOLIC CHARACTERS BIG-A NINE ARE 194 250
                                         CLASS WIDE IS 'A' THRU '9'
                                         CLASS FIGURES IS 241 THRU 250 '+-'.)",
                     .storage = "01 C PIC X VALUE 'M'. 88 IN-RANGE VALUE 'A' THRU '9'.",
                     .procedure = R"(DISPLAY '=> ' BIG-A NINE
                                     IF IN-RANGE DISPLAY '=> CONDITION'.
                                     IF C IS WIDE DISPLAY '=> WIDE'.
                                     MOVE '=' TO C IF C IS NOT WIDE DISPLAY '=> BELOW'.
                                     MOVE '7' TO C IF C IS FIGURES DISPLAY '=> FIGURE'.
                                     MOVE '-' TO C IF C IS FIGURES DISPLAY '=> SIGN'.)"}),
            (Texts{"A9", "CONDITION", "WIDE", "BELOW", "FIGURE", "SIGN"}));
}

TEST_F(CobolData, AReferenceModifierMayComputeWithFractions) {
  EXPECT_EQ(said_by({.storage = R"(01 X PIC X(40) VALUE 'ABCDEFGH'. 01 N PIC 99 VALUE 2.
                                   01 H PIC 9V9 VALUE 1.5. 01 T. 05 E PIC X(4) OCCURS 2.)",
                     .procedure = R"(DISPLAY '=> ' X(1.5 * 2:1) X(H * N:1) X((N + 1) * H:H)
                                     MOVE 'WXYZ' TO E(2) MOVE '-' TO E(N)(H * N:1)
                                     DISPLAY '=> ' E(N)(N * 0.5:).)"}),
            (Texts{"CCD", "WX-Z"}));
}

TEST_F(CobolData, PackedBytesAreNeverCollated) {
  EXPECT_THAT(said_by({.storage = R"(01 G1. 05 PIC S999 COMP-3 VALUE 250.
                                     01 G3. 05 PIC S999 COMP-3 VALUE 350.
                                     01 G4. 05 PIC S999 COMP-3 VALUE 450.
                                     01 SAVED. 05 X3 PIC XX. 05 X4 PIC XX. 01 I PIC 99.
                                     01 T. 05 E OCCURS 9 ASCENDING KEY K INDEXED BY IX.
                                     10 K. 15 KP PIC S999 COMP-3.)",
                       .procedure = R"(MOVE G3 TO X3 MOVE G4 TO X4
                                       IF X3 < X4 DISPLAY '=> SAVED'.
                                       IF G3 = G1 OR < X'450C' DISPLAY '=> SHORT'.
                                       EVALUATE G3 WHEN G1 THRU G4 DISPLAY '=> RANGE'.
                                       PERFORM VARYING I FROM 1 BY 1 UNTIL I > 9
                                       COMPUTE KP (I) = I * 100 - 50 END-PERFORM
                                       SEARCH ALL E WHEN K (IX) = G3 DISPLAY '=> FOUND'.)"}),
              ElementsAre("SAVED", "SHORT", "RANGE", "FOUND"));
}

TEST_F(CobolData, ATextSortKeyOverAPackedFieldGoesByItsBytes) {
  said_by(
      {.selects = "SELECT I ASSIGN TO ONE. SELECT O ASSIGN TO OUT.\nSELECT W ASSIGN TO SORTWK1.",
       .files = R"(FD I. 01 RI. 05 P PIC S999 COMP-3. FD O. 01 RO PIC XX.
                       SD W. 01 WR. 05 K PIC X. 05 PIC X.)",
       .procedure = R"(OPEN OUTPUT I MOVE 450 TO P WRITE RI MOVE 350 TO P WRITE RI
                           CLOSE I SORT W ASCENDING K USING I GIVING O.)"},
      disk_file("ONE", 1500) + disk_file("OUT", 1515));
  EXPECT_EQ(hex_of("TEST.OUT", {{"volume", "SYSWK2"}}), "350C450C");
}

TEST_F(CobolData, SortReturnStopsASort) {
  EXPECT_THAT(said_by({.selects = "SELECT W ASSIGN TO SORTWK1. SELECT O ASSIGN TO NOLABEL.",
                       .files = "SD W. 01 WR PIC X. FD O. 01 RO PIC X.",
                       .procedure = R"(SORT W ASCENDING WR INPUT PROCEDURE MAKE GIVING O
                                       SORT W ASCENDING WR INPUT PROCEDURE MAKE
                                       OUTPUT PROCEDURE TAKE
                                       IF SORT-RETURN = 16 DISPLAY '=> 16'. STOP RUN.
                                       MAKE. RELEASE WR MOVE 16 TO SORT-RETURN RELEASE WR.
                                       TAKE. RETURN W AT END DISPLAY '=> NONE'.)"}),
              ElementsAre("NONE", "16"));
}

TEST_F(CobolData, HeadingsAndBlanksAreTextBesidePackedFields) {
  EXPECT_THAT(said_by({.selects = "SELECT F ASSIGN TO OUT.",
                       .files = "FD F. 01 R. 05 P PIC S999 COMP-3. 05 B PIC 9(4) COMP.",
                       .storage = "01 H PIC X(4) VALUE 'HEAD'.",
                       .procedure = R"(OPEN OUTPUT F MOVE SPACES TO R WRITE R WRITE R FROM H
                                       MOVE 'TAIL' TO R. WRITE R. WRITE R FROM 'END'.
                                       MOVE 202 TO P MOVE 1 TO B WRITE R CLOSE F
                                       OPEN INPUT F READ F IF R = SPACES DISPLAY '=> BLANK'.)"},
                      disk_file("OUT", 1515)),
              ElementsAre("BLANK"));
  EXPECT_EQ(hex_of("TEST.OUT", {{"volume", "SYSWK2"}}), "40402020C8C5C1C4E3C1C9D3C5D5C440202C0001");
}

TEST_F(CobolData, RecordsAreAsLongAsTheirLabelsSay) {
  EXPECT_THAT(said_by({.selects = R"(SELECT V ASSIGN TO ONE. SELECT F ASSIGN TO OUT.
                                     SELECT VF ASSIGN TO ONE FILE STATUS S.
                                     SELECT HALF ASSIGN TO OUT FILE STATUS S.
                                     SELECT CUT ASSIGN TO OUT FILE STATUS S.)",
                       .files = R"(FD V. 01 V1 PIC X. 01 V4 PIC X(4). FD F. 01 F4 PIC X(4).
                                   FD VF. 01 VF4 PIC X(4). FD HALF. 01 H2 PIC XX.
                                   FD CUT BLOCK CONTAINS 2 RECORDS. 01 C2 PIC XX.)",
                       .storage = "01 S PIC XX. 01 W PIC X(4).",
                       .procedure = R"(OPEN OUTPUT V F WRITE V4 FROM 'LONG' WRITE V1 FROM 'S'
                                       WRITE F4 FROM 'ABCD' CLOSE V F
                                       OPEN INPUT V READ V READ V INTO W DISPLAY '=> ' W '.'
                                       OPEN INPUT VF DISPLAY '=> ' S
                                       OPEN INPUT HALF DISPLAY '=> ' S
                                       OPEN INPUT CUT READ CUT READ CUT DISPLAY '=> ' S C2.)"},
                      disk_file("ONE", 1500) + disk_file("OUT", 1515)),
              ElementsAre("S   .", "39", "39", "00CD"));
}

// What the compiler makes of a program that reads I and writes O.
struct Laid {
  // A letter for each byte: text, raw or disputed.
  std::string input;
  std::string output;
  Texts messages;
};

std::string letters_of(const cobol::Codings& codings) {
  std::string letters;
  for (const cobol::CodingRun& run : codings)
    letters.resize(run.end, "tttrdr"[static_cast<int>(run.coding)]);
  return letters;
}

Laid laid_out(const std::string& storage, const std::string& procedure, bool is_dos_cobol = false) {
  const std::string source = Cobol{.selects = "SELECT I ASSIGN TO ONE. SELECT O ASSIGN TO OUT.",
                                   .files = R"(FD I. 01 R. 05 KIND PIC X. 05 BODY PIC XXX.
                        FD O. 01 RO. 05 PIC X. 05 OUT-BODY PIC XXX.)",
                                   .storage =
                                       R"(01 DET. 05 PIC X. 05 AMOUNT PIC S999 COMP-3. 05 PIC X.
                          01 PX PIC XX. 01 P REDEFINES PX PIC S999 COMP-3. 01 N PIC 9.
                          )" + storage,
                                   .procedure = procedure + '.'}
                                 .source();
  const auto cards = split(source, '\n');
  cobol::Diagnostics diagnostics;
  const cobol::Translation translation = translate(
      read_source({cards.begin(), cards.end()}, {CodePage::cp037(), is_dos_cobol}, diagnostics)
          .tokens,
      {is_dos_cobol}, diagnostics);
  Laid laid{letters_of(translation.files.at(0).layouts.front()),
            letters_of(translation.files.at(1).layouts.back())};
  for (const auto& fault : diagnostics.all) laid.messages.push_back(fault.text);
  for (const auto& fault : translation.layout_faults.all) laid.messages.push_back(fault.text);
  return laid;
}

TEST(CobolLayouts, PackedFieldsAreFoundWhereverTheirBytesGo) {
  const std::string areas = R"(01 W. 05 WK PIC X. 05 REST PIC XXX. 01 HOLD PIC XXX.
                               01 SAVE. 05 PIC X. 05 SAVED PIC XXX.)";
  for (const auto& [procedure, input, output] :
       {std::tuple{"READ I INTO W MOVE W TO DET WRITE RO FROM W", "trrt", "trrt"},
        {"READ I DISPLAY BODY MOVE R TO DET", "tddt", "tttt"},
        {"READ I MOVE BODY TO PX OUT-BODY WRITE RO", "trrt", "trrt"},
        {"MOVE PX TO OUT-BODY WRITE RO", "tttt", "trrt"},
        {"READ I MOVE R (3:2) TO PX", "ttrr", "tttt"},
        {"MOVE DET (2:2) TO RO (3:) WRITE RO", "tttt", "ttrr"},
        {"READ I MOVE BODY TO HOLD MOVE HOLD TO SAVED\nMOVE SAVED TO PX", "trrt", "tttt"},
        {"READ I MOVE BODY TO HOLD MOVE PX TO HOLD", "tttt", "tttt"},
        {"READ I MOVE R TO DET MOVE DET TO RO WRITE RO\nMOVE 'HEAD' TO RO WRITE RO", "trrt",
         "tttt"}}) {
    const Laid laid = laid_out(areas, procedure);
    EXPECT_EQ(laid.input, input) << procedure;
    EXPECT_EQ(laid.output, output) << procedure;
    EXPECT_THAT(laid.messages, IsEmpty()) << procedure;
  }
}

TEST(CobolLayouts, WhatCannotBeKnownIsWarnedOf) {
  for (const auto& [procedure, warning] :
       {std::pair{"READ I IF R = '*END' STOP RUN. MOVE R TO DET", "reaches bytes of R"},
        {"IF N = 1 MOVE 'HEAD' TO DET. WRITE RO FROM DET", "reaches bytes of DET"},
        {"READ I MOVE R (N:2) TO PX", "place in R is not fixed"},
        {"READ I MOVE R TO W\nCALL 'SUB' USING 'A' BY CONTENT W", "W passes a record of file I"},
        {"DISPLAY T MOVE G TO X MOVE PX TO X IF X < 'A' STOP RUN",
         "byte 1 of X is compared as text"}}) {
    EXPECT_THAT(
        laid_out("01 X PIC XX. 01 G. 05 T PIC X. 05 PIC X. 01 W PIC X(4).", procedure).messages,
        ElementsAre(HasSubstr(warning)));
  }
  EXPECT_THAT(laid_out("", "READ I IF R = '*' STOP RUN. MOVE R TO DET").messages, IsEmpty());
  EXPECT_THAT(laid_out("", "READ I INTO DET CALL 'SUB' USING DET N").messages, IsEmpty());
}

TEST_F(CobolData, DosCobolCutsQuotientsButNoSumsOrProducts) {
  const Cobol program{.storage = "01 N PIC 9 VALUE 5. 01 Z PIC 9 VALUE 0. 01 R PIC 99.99.",
                      .procedure = R"(COMPUTE R = 1 + N * 3 DISPLAY '=> ' R
                                      COMPUTE R = 10 * (0.5 * 1.25) DISPLAY '=> ' R
                                      COMPUTE R = 10 * (N / 3) DISPLAY '=> ' R
                                      COMPUTE R = 1 + N / Z SIZE ERROR DISPLAY '=> NONE'.)"};
  EXPECT_THAT(run_job("// OPTION LINK\n// EXEC FCOBOL\n" + program.source() +
                      "/*\n// EXEC LNKEDT\n// EXEC\n")
                  .said(),
              ElementsAre("16.00", "06.25", "16.60", "NONE"));
}

TEST_F(CobolData, DosCobolTransformsCharactersAndRefusesOn) {
  const Cobol program{.storage = "01 X PIC X(4) VALUE 'A B'.",
                      .procedure = "TRANSFORM X CHARACTERS FROM SPACE TO ZERO DISPLAY '=> ' X."};
  EXPECT_THAT(run_job("// OPTION LINK\n// EXEC FCOBOL\n" + program.source() +
                      "/*\n// EXEC LNKEDT\n// EXEC\n")
                  .said(),
              ElementsAre("A0B0"));
  EXPECT_THAT(laid_out("", "ON 1 DISPLAY N", true).messages,
              ElementsAre(HasSubstr("the ON statement")));
}

}  // namespace
}  // namespace vse::test
