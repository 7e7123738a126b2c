#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;

class CobolBoundary : public ProgramRig {
 protected:
  std::string hex_on_disk(const std::string& name) {
    return hex_of("TEST." + name, {{"volume", "SYSWK2"}});
  }
  void put_on_disk(const std::string& name, const std::string& bytes, unsigned length,
                   unsigned track) {
    put("TEST." + name, bytes,
        {{"volume", "SYSWK2"},
         {"as", "fixed"},
         {"record-size", std::to_string(length)},
         {"extent", fmt::format("{},5", track)}});
  }
};

const std::string mixed_fields =
    "05 T PIC XX. 05 Z PIC S99. 05 P PIC S999 COMP-3.\n05 B PIC S9(4) COMP.\n";
// A1, -12, +404 and 16705, whose bytes would all change if they were taken for text.
const std::string mixed_record = "\xC1\xF1\xF1\xD2\x40\x4C\x41\x41";
const std::string mixed_hex = "C1F1F1D2404C4141";

TEST_F(CobolBoundary, EachFieldIsConvertedAsItsTypeAsks) {
  said_by({.selects = "SELECT F ASSIGN TO OUT.",
           .files = "FD F. 01 R PIC X(8).",
           .storage = "01 W. " + mixed_fields,
           .procedure = R"(OPEN OUTPUT F MOVE 'A1' TO T MOVE -12 TO Z MOVE 404 TO P
                           MOVE 'AA' TO W (7:2) WRITE R FROM W
                           MOVE HIGH-VALUES TO W WRITE R FROM W
                           MOVE LOW-VALUES TO W WRITE R FROM W.)"},
          disk_file("OUT", 1515));
  EXPECT_EQ(hex_on_disk("OUT"), mixed_hex + std::string(16, 'F') + std::string(16, '0'));
}

TEST_F(CobolBoundary, AGroupKeepsItsLayoutInsideATextField) {
  said_by({.selects = "SELECT F ASSIGN TO OUT.",
           .files = "FD F. 01 R. 05 KIND PIC X. 05 BODY PIC X(8).",
           .storage = "01 W. " + mixed_fields,
           .procedure = R"(OPEN OUTPUT F MOVE 'A1' TO T MOVE -12 TO Z MOVE 404 TO P
                           MOVE 'AA' TO W (7:2) MOVE 'K' TO KIND MOVE W TO BODY WRITE R.)"},
          disk_file("OUT", 1515));
  EXPECT_EQ(hex_on_disk("OUT"), "D2" + mixed_hex);
}

TEST_F(CobolBoundary, RecordsPassThroughUndescribedAreasUnchanged) {
  put_on_disk("IN", mixed_record, 8, 1500);
  const auto copier = [](const std::string& storage, const std::string& step) {
    return Cobol{.selects = "SELECT I ASSIGN TO SYS020-S-IN. SELECT O ASSIGN TO OUT.",
                 .files = "FD I. 01 RI PIC X(8). FD O. 01 RO. 05 K PIC XX. 05 PIC X(6).",
                 .storage = storage,
                 .procedure = "OPEN INPUT I OUTPUT O READ I\n" + step};
  };
  const std::string labels = disk_file("IN", 1500) + disk_file("OUT", 1515);
  EXPECT_THAT(
      said_by(copier("01 W. " + mixed_fields, "MOVE RI TO W DISPLAY '=> ' T Z P WRITE RO FROM RI."),
              labels),
      ElementsAre("A11K404"));
  EXPECT_EQ(hex_on_disk("OUT"), mixed_hex);
  // Here only the input's map knows.
  run_job(
      "// EXEC IDCAMS\n RECMAP DEFINE(MAP(M) MAPCOLUMN((P FIELD(O(4) L(2) T(PACKED))))) -\n "
      "CLUSTER(TEST.IN)\n/*\n");
  EXPECT_THAT(said_by(copier("", "DISPLAY '=> ' RI (5:2) MOVE RI TO RO WRITE RO."), labels),
              ElementsAre("@L"));
  EXPECT_EQ(hex_on_disk("OUT"), mixed_hex);
}

TEST_F(CobolBoundary, LayoutsThatDisagreeNeedARecordType) {
  const std::string records =
      "01 HEAD. 05 KIND PIC X. 05 TITLE-TEXT PIC XX.\n01 ITEM. 05 FILLER PIC X. 05 AMOUNT PIC S999 "
      "COMP-3.\n";
  const Cobol program{.selects = "SELECT F ASSIGN TO BOTH.",
                      .files = "FD F.\n" + records,
                      .procedure = R"(OPEN OUTPUT F MOVE 'HAB' TO HEAD WRITE HEAD
                                      MOVE 'I' TO KIND MOVE 404 TO AMOUNT WRITE ITEM CLOSE F
                                      OPEN INPUT F READ F DISPLAY '=> ' TITLE-TEXT
                                      READ F DISPLAY '=> ' AMOUNT.)"};
  EXPECT_THAT(cancelled_job(compile_link_go(program, disk_file("BOTH", 1515))),
              AllOf(HasSubstr("byte 2 of file F"), HasSubstr("TITLE-TEXT (text)"),
                    HasSubstr("AMOUNT (packed")));
  EXPECT_EQ(hex_on_disk("BOTH"), "C8C1C2C9404C");
  const auto mapped = call("PUT", "maps/TEST.BOTH",
                           {{"type", "HEAD:KIND=H"}, {"type", "ITEM:KIND=I"}}, in_area_a(records));
  ASSERT_TRUE(mapped) << mapped.error().detail;
  EXPECT_THAT(said_by(program, disk_file("BOTH", 1515)), ElementsAre("AB", "404"));
  EXPECT_EQ(hex_on_disk("BOTH"), "C8C1C2C9404C");
}

TEST_F(CobolBoundary, SignsSurviveAnyCodePage) {
  restart("code_page: 037", "code_page: 273");
  EXPECT_THAT(said_by({.selects = "SELECT F ASSIGN TO OUT.",
                       .files = "FD F. 01 R. 05 T PIC X. 05 Z PIC S9.",
                       .procedure = R"(OPEN OUTPUT F MOVE 'ä' TO T MOVE 0 TO Z WRITE R CLOSE F
                                       OPEN INPUT F READ F ADD 1 TO Z DISPLAY '=> ' R.)"},
                      disk_file("OUT", 1515)),
              ElementsAre("äA"));
  EXPECT_EQ(hex_on_disk("OUT"), "C0C0");
}

TEST_F(CobolBoundary, ASortFeedsAKsdsInItsOwnOrder) {
  const Cobol program{
      .selects = R"(SELECT C ASSIGN TO SYS011-UR-2540R-S. SELECT W ASSIGN TO SORTWK1.
                    SELECT K ASSIGN TO KEYED ORGANIZATION INDEXED RECORD KEY KK.)",
      .files = R"(FD C. 01 CR PIC X(80). SD W. 01 WR. 05 WK PIC XX. 05 PIC X(78).
                  FD K. 01 KR. 05 KK PIC XX. 05 PIC X(78).)",
      .procedure = "SORT W ASCENDING WK USING C GIVING K."};
  EXPECT_EQ(
      run_job(cluster("KEYED", "KEYS(2 0) RECORDSIZE(80 80) TRACKS(1)") +
              compile_link_go(program, "// ASSGN SYS011,READER\n") + "11\nAA\n1A\naa\nA1\n/*\n")
          .max_return_code,
      0);
  EXPECT_EQ(get("TEST.KEYED"), "aa\nAA\nA1\n1A\n11\n");
}

TEST_F(CobolBoundary, ASortKeepsLengthsAndOrdersPackedKeysByTheirBytes) {
  said_by({.selects = "SELECT W ASSIGN TO SORTWK1. SELECT O ASSIGN TO OUT.",
           .files = R"(SD W. 01 SHORT. 05 K. 10 T PIC X. 10 P PIC S999 COMP-3.
                       01 LONG. 05 PIC X(3). 05 MORE PIC X.
                       FD O RECORDING V. 01 O1 PIC X(3). 01 O2 PIC X(4).)",
           .procedure = R"(SORT W ASCENDING K INPUT PROCEDURE MAKE GIVING O STOP RUN.
                           MAKE. MOVE 'A' TO T MORE MOVE 405 TO P RELEASE SHORT
                           MOVE 305 TO P RELEASE LONG.)"},
          disk_file("OUT", 1515));
  EXPECT_EQ(hex_of("TEST.OUT", {{"volume", "SYSWK2"}, {"as", "rdw"}}),
            "00080000C1305CC100070000C1405C");
}

TEST_F(CobolBoundary, LinesAdvanceOnThePrinterAndKeepControlCharactersOnDisk) {
  const Cobol program{.special_names = "C01 IS NEW-PAGE CSP IS SAME-LINE.",
                      .selects = "SELECT P ASSIGN TO SYS010-UR-1403-S-PRINT.",
                      .files = "FD P. 01 L PIC X.",
                      .procedure = R"(OPEN OUTPUT P WRITE L FROM 'A' AFTER NEW-PAGE
                                      WRITE L FROM 'B' AFTER 4 LINES WRITE L FROM 'C'
                                      WRITE L FROM ' ' AFTER SAME-LINE.)"};
  EXPECT_THAT(run_job(compile_link_go(program, "// ASSGN SYS010,00E\n")).listing,
              HasSubstr("A\n\n\n\nB\nC"));
  said_by(program, disk_file("PRINT", 1515));
  EXPECT_EQ(hex_on_disk("PRINT"), "F1C1404060C240C34E40");
  const Cobol paged{.selects = "SELECT P ASSIGN TO SYSLST.",
                    .files = "FD P LINAGE 3 FOOTING 3 TOP 1. 01 L PIC X.",
                    .procedure = R"(OPEN OUTPUT P WRITE L FROM 'A' BEFORE 1
                                    WRITE L FROM 'B' BEFORE 1 EOP WRITE L FROM 'F' BEFORE PAGE
                                    END-WRITE WRITE L FROM 'C' BEFORE 1.)"};
  EXPECT_THAT(run_job(compile_link_go(paged)).listing, HasSubstr("\nA\nB\nF\n\nC"));
}

TEST_F(CobolBoundary, TapesAreWrittenExtendedAndReadBothWays) {
  const Cobol program{.selects = "SELECT T ASSIGN TO SYS008-UT-3420-S-REEL.",
                      .files = "FD T BLOCK CONTAINS 2 RECORDS. 01 R PIC X(20).",
                      .procedure = R"(OPEN OUTPUT T WRITE R FROM 'A' WRITE R FROM 'B' CLOSE T
                                      OPEN EXTEND T WRITE R FROM 'C' CLOSE T WITH NO REWIND
                                      OPEN INPUT T REVERSED READ T DISPLAY '=> ' R CLOSE T
                                      OPEN INPUT T READ T DISPLAY '=> ' R CLOSE T WITH LOCK.)"};
  EXPECT_THAT(said_by(program,
                      "// VTAPE START,UNIT=480,LOC=127.0.0.1,FILE='T.AWS',SCRATCH\n// ASSGN "
                      "SYS008,480\n// TLBL REEL,'A.FILE',0,TAPE01\n"),
              ElementsAre("C", "A"));
}

TEST_F(CobolBoundary, StatusesComeWithTheirVsamCodes) {
  const Cobol program{.selects = R"(SELECT K ASSIGN TO KEYED ORGANIZATION INDEXED ACCESS DYNAMIC
                    RECORD KEY KK FILE STATUS S CODES.
                    SELECT W ASSIGN TO KEYED ORGANIZATION INDEXED RECORD KEY WK
                    FILE STATUS S CODES.
                    SELECT N ASSIGN TO NOLABEL FILE STATUS S.
                    SELECT OPTIONAL O ASSIGN TO NOLABEL FILE STATUS S.
                    SELECT E ASSIGN TO SYS005-AS-ENTRY FILE STATUS S.)",
                      .files = R"(FD K. 01 KR. 05 KK PIC XX. FD W. 01 WR. 05 WK PIC X. 05 PIC X.
                  FD N. 01 NR PIC X. FD O. 01 O-R PIC X. FD E. 01 ER PIC XX.)",
                      .storage = "01 S PIC XX. 01 CODES. 05 C PIC 999 COMP OCCURS 3.",
                      .procedure = R"(OPEN INPUT K PERFORM SHOW OPEN OUTPUT K
                      WRITE KR FROM 'AA' WRITE KR FROM 'AA' PERFORM SHOW CLOSE K
                      OPEN OUTPUT K PERFORM SHOW OPEN INPUT W PERFORM SHOW
                      OPEN INPUT K MOVE 'BB' TO KK READ K PERFORM SHOW
                      READ K NEXT PERFORM SHOW CLOSE K WITH LOCK
                      OPEN INPUT K PERFORM SHOW
                      OPEN INPUT N PERFORM SHOW OPEN INPUT O PERFORM SHOW
                      READ O PERFORM SHOW
                      OPEN OUTPUT E WRITE ER FROM 'E1' CLOSE E
                      OPEN EXTEND E WRITE ER FROM 'E2' CLOSE E
                      OPEN I-O E REWRITE ER PERFORM SHOW READ E
                      REWRITE ER FROM 'E3' READ E DISPLAY '=> ' ER STOP RUN.
                      SHOW. DISPLAY '=> ' S ' ' C (1) ' ' C (3).)"};
  EXPECT_THAT(said_by(program, cluster("KEYED", "KEYS(2 0) RECORDSIZE(2 2) TRACKS(1)") +
                                   cluster("ENTRY", "NONINDEXED RECORDSIZE(2 2) TRACKS(1)") +
                                   "// DLBL KEYED,'TEST.KEYED',,VSAM\n"),
              ElementsAre("35 008 110", "22 008 008", "37 008 232", "39 000 000", "23 008 016",
                          "46 000 000", "38 000 000", "35 000 000", "05 000 000", "10 000 000",
                          "43 000 000", "E2"));
  EXPECT_EQ(get("TEST.ENTRY"), "E3\nE2\n");
}

TEST_F(CobolBoundary, AnEmptySlotIsNoRecordAndASharedAlternateKeyIsTold) {
  const Cobol program{.selects = R"(SELECT R ASSIGN TO SLOTS ORGANIZATION RELATIVE ACCESS RANDOM
                                    RELATIVE KEY N FILE STATUS S.
                                    SELECT K ASSIGN TO KEYED ORGANIZATION INDEXED RECORD KEY KK
                                    ALTERNATE RECORD KEY KA WITH DUPLICATES FILE STATUS S.)",
                      .files = "FD R. 01 RR PIC X. FD K. 01 KR. 05 KK PIC X. 05 KA PIC X.",
                      .storage = "01 S PIC XX. 01 N PIC 9 VALUE 2.",
                      .procedure = R"(OPEN OUTPUT R WRITE RR CLOSE R OPEN I-O R MOVE 1 TO N
                                      REWRITE RR PERFORM SHOW DELETE R PERFORM SHOW
                                      OPEN OUTPUT K WRITE KR FROM 'BX' WRITE KR FROM '1X'
                                      WRITE KR FROM 'CY' PERFORM SHOW CLOSE K
                                      OPEN I-O K MOVE 'X' TO KA START K KEY = KA
                                      READ K PERFORM SHOW READ K PERFORM SHOW
                                      REWRITE KR FROM '2X' PERFORM SHOW STOP RUN.
                                      SHOW. DISPLAY '=> ' S.)"};
  run_job(cluster("SLOTS", "NUMBERED RECORDSIZE(1 1) TRACKS(1)") +
          cluster("KEYED", "KEYS(1 0) RECORDSIZE(2 2) TRACKS(1)") + R"(// EXEC IDCAMS
 DEFINE AIX(NAME(TEST.AIX) RELATE(TEST.KEYED) KEYS(1 1) -
   RECORDSIZE(50 50) TRACKS(1) VOLUMES(SYSWK1))
 DEFINE PATH(NAME(TEST.PATH) PATHENTRY(TEST.AIX))
/*
)");
  EXPECT_THAT(
      said_by(program, "// DLBL SLOTS,'TEST.SLOTS',,VSAM\n// DLBL KEYED,'TEST.KEYED',,VSAM\n"),
      ElementsAre("23", "23", "21", "02", "00", "21"));
}

TEST_F(CobolBoundary, AFailureThatNothingHandlesIsAnAbend) {
  EXPECT_THAT(cancelled_job(
                  compile_link_go({.selects = "SELECT A ASSIGN TO GONE. SELECT B ASSIGN TO SYSLST.",
                                   .files = "FD A. 01 AR PIC X. FD B. 01 BR PIC X.",
                                   .procedure = "OPEN INPUT A OUTPUT B."})),
              AllOf(HasSubstr("FILE A HAS STATUS 35"), HasSubstr("NO LABEL INFORMATION GONE"),
                    HasSubstr("at line 10 of MAIN")));
}

// However many WRITEs go unawaited, the one that does not fit is the one that is told so.
TEST_F(CobolBoundary, AFullFileIsToldAtTheRightRecord) {
  const auto filler = [](const std::string& select) {
    return Cobol{.selects = "SELECT F ASSIGN TO FULL FILE STATUS S\n" + select,
                 .files = "FD F. 01 R. 05 K PIC 9(5). 05 PIC X(995).",
                 .storage = "01 S PIC XX. 01 N PIC 9(5) VALUE 0.",
                 .procedure = R"(OPEN OUTPUT F PERFORM UNTIL S NOT = '00'
                                 ADD 1 TO N MOVE N TO K WRITE R END-PERFORM DISPLAY '=> ' S
                                 SUBTRACT 1 FROM N DISPLAY '=> ' N CLOSE F.)"};
  };
  const Texts said = said_by(filler("ORGANIZATION INDEXED RECORD KEY K."),
                             cluster("FULL", "KEYS(5 0) RECORDSIZE(1000 1000) CYLINDERS(4)"));
  ASSERT_EQ(said.size(), 2);
  EXPECT_EQ(said[0], "24");
  EXPECT_EQ(get("TEST.FULL", {{"as", "fixed"}}).size(), std::stoul(said[1]) * 1000);
  EXPECT_EQ(said_by(filler("."), disk_file("FULL", 1515, 2)).at(0), "34");
}

}  // namespace
}  // namespace vse::test
