#include "tests/programs/idcams/idcams_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using namespace vse::vsam;
using testing::AllOf;
using testing::HasSubstr;

class IdcamsRecords : public IdcamsTest {
 protected:
  // What REPRO takes from `input` with these operands.
  Records copied(const std::string& input, const std::string& operands) {
    if (!rig->has_entry("OUT")) idcams(" DEF CL(NAME(OUT) NIXD REUSE RECSZ(80 80))");
    idcams(fmt::format(" REPRO IDS({}) ODS(OUT) REUSE -\n {}", input, operands));
    return rig->read_all("OUT");
  }
};

TEST_F(IdcamsRecords, EveryStartAndEndSelectsItsRecords) {
  make_ksds("K", {10, 20, 110, 120, 230});
  idcams(
      " DEF CL(NAME(E) NIXD RECSZ(80 80))\n REPRO IDS(K) ODS(E)\n DEF CL(NAME(R) NUMD RECSZ(80 "
      "80))\n REPRO IDS(K) ODS(R)");
  EXPECT_EQ(copied("K", "FROMKEY(0015) TOKEY(0120)"), cards({20, 110, 120}));
  EXPECT_EQ(copied("K", "FROMKEY(01*) TOKEY(01)"), cards({110, 120}));
  EXPECT_EQ(copied("K", "FROMKEY(X'F0F1F2F0') COUNT(1)"), cards({120}));
  EXPECT_EQ(copied("K", "SKIP(1) TOKEY('0110')"), cards({20, 110}));
  EXPECT_EQ(copied("K", "FROMADDRESS(80) TOADDRESS(170)"), cards({20, 110}));
  EXPECT_EQ(copied("K.DATA", "SKIP(3) COUNT(9)"), cards({120, 230}));
  EXPECT_EQ(copied("E", "FROMADDRESS(240)"), cards({120, 230}));
  EXPECT_EQ(copied("R", "FROMNUMBER(2) TONUMBER(3)"), cards({20, 110}));
  EXPECT_THAT(idcams(" PRINT IDS(E) FROMKEY(1)", 12), HasSubstr("use FROMADDRESS and TOADDRESS"));
  for (const char* command :
       {" PRINT IDS(K) FROMKEY(9)", " PRINT IDS(E) FROMADDRESS(81)", " PRINT IDS(R) SKIP(6)"})
    EXPECT_THAT(idcams(command, 12), HasSubstr("IDC3006I"));
}

TEST_F(IdcamsRecords, AMergeSkipsOrReplacesDuplicates) {
  make_ksds("K", {1, 3, 5});
  const std::string input = "\n0002 NEW\n0003 NEW\n0004 NEW";
  EXPECT_THAT(idcams(" REPRO INFILE(SYSIPT) ODS(K)" + input, 8),
              AllOf(HasSubstr("IDC3308I ** DUPLICATE RECORD 0003"), HasSubstr("PROCESSED WAS 2")));
  EXPECT_EQ(rig->read_all("K").at(2), card(3));
  idcams(" REPRO INFILE(SYSIPT) ODS(K) REPLACE" + input);
  EXPECT_EQ(rig->read_all("K"),
            (Records{card(1), card(2, " NEW"), card(3, " NEW"), card(4, " NEW"), card(5)}));

  make_ksds("EMPTY", {});
  idcams(" REPRO INFILE(SYSIPT) ODS(EMPTY) REPLACE\n0001\n0001 LAST\n0002");
  EXPECT_EQ(rig->read_all("EMPTY"), (Records{card(1, " LAST"), card(2)}));
}

TEST_F(IdcamsRecords, AReplacementThatAUniqueIndexRefusesNamesThatIndex) {
  make_ksds("K", {});
  idcams(" REPRO INFILE(SYSIPT) ODS(K)\n0001AAAA\n0002BBBB");
  idcams(
      " DEFINE AIX (NAME(K.X) RELATE(K) KEYS(4 4) UNIQUEKEY -\n"
      "   UPGRADE TRK(1 1) VOL(SYSWK1))\n BLDINDEX IDS(K) ODS(K.X)");
  EXPECT_THAT(idcams(" REPRO INFILE(SYSIPT) ODS(K) REPLACE\n0002AAAA", 8),
              HasSubstr("unique one of K.X"));
}

TEST_F(IdcamsRecords, OutputWithEnvironmentThroughAPathOverASamEsdsKeepsItsRecords) {
  rig->labels.add(access::DiskLabel{
      .filename = "X", .file_id = "SAM.PATH", .code = access::DiskFileCode::vsam});
  idcams(
      " DEFINE CLUSTER (NAME(SAM) NIXD RECFM(FB(80)) REUSE -\n   RECSZ(80 80) TRK(1 1) "
      "VOL(SYSWK1))\n"
      " DEFINE PATH (NAME(SAM.PATH) PATHENTRY(SAM))\n REPRO INFILE(SYSIPT) ODS(SAM)\n0001");
  idcams(" REPRO INFILE(SYSIPT) OUTFILE(X ENV(RECFM(FB) RECSZ(80) BLKSZ(800)))\n0002");
  EXPECT_EQ(rig->read_all("SAM"), (Records{card(1), card(2)}));
}

TEST_F(IdcamsRecords, TheFourthBadRecordEndsTheCopyAndKeepsTheGoodOnes) {
  make_ksds("K", {}, "REUSE");
  const std::string input = "\n0005\n0001\n0002\n0006\n0003\n0004\n0007";
  EXPECT_THAT(idcams(" REPRO INFILE(SYSIPT) ODS(K)" + input, 12),
              AllOf(HasSubstr("IDC3314I **RECORD 0001 OUT OF SEQUENCE"), HasSubstr("IDC31467I")));
  EXPECT_EQ(rig->read_all("K"), cards({5, 6}));
  idcams(" REPRO INFILE(SYSIPT) ODS(K) REUSE ERRORLIMIT(9)" + input, 8);
  EXPECT_EQ(rig->read_all("K"), cards({5, 6, 7}));
  idcams(" DEF CL(NAME(SHORT) NIXD RECSZ(40 40))");
  EXPECT_THAT(idcams(" REPRO IDS(K) ODS(SHORT)", 8),
              HasSubstr("it has 80 bytes, and those of SHORT have 1 to 40"));
  EXPECT_THAT(idcams(" REPRO IDS(K) ODS(K)", 12), HasSubstr("both the input and the output"));
}

TEST_F(IdcamsRecords, RecordNumbersSurviveACopyBetweenNumberedClusters) {
  idcams(" DEF CL(NAME(A) NUMD RECSZ(80 80))\n DEF CL(NAME(B) NUMD RECSZ(40 80))");
  ASSERT_EQ(Requests(*rig->open_for_changes("A")).insert(card(1), 700), Feedback::ok);
  EXPECT_THAT(idcams(" REPRO IDS(A) ODS(B)\n REPRO IDS(A) ODS(B) REPLACE\n PRINT IDS(B) CHAR"),
              HasSubstr("RELATIVE RECORD NUMBER - 700\n0001"));
  EXPECT_THAT(idcams(" REPRO IFILE(SYSIPT) ODS(B)\n0002", 12),
              HasSubstr("only another NUMBERED cluster"));
}

TEST_F(IdcamsRecords, EveryFormatGoesToDiskTapeAndSamEsdsAndBack) {
  make_ksds("K", {1, 2, 3, 4, 5, 6, 7});
  make_ksds("BACK", {}, "REUSE");
  disk_file("DISK");
  tlbl("TAPE");
  dlbl("SAM", "SAM.FILE");
  for (const std::string format :
       {"RECFM(F)", "RECFM(FB) BLKSZ(240)", "RECFM(V) BLKSZ(88)", "RECFM(VB) RECSZ(80) BLKSZ(300)",
        "RECFM(SB) BLKSZ(50)", "RECFM(U) BLKSZ(80)"}) {
    for (const auto& [file, more] :
         {std::pair{"DISK", ""}, {"TAPE", "PDEV(2400) REW"}, {"SAM", ""}}) {
      if (format.starts_with("RECFM(SB)") && file == std::string_view("SAM")) continue;
      const std::string operand =
          fmt::format("({} ENV({} {} -\n {}))", file, format,
                      format.starts_with("RECFM(F") ? "RECSZ(80)" : "", more);
      idcams(fmt::format(" REPRO IDS(K) OFILE{}\n REPRO ODS(BACK) REUSE -\n IFILE{}", operand,
                         operand));
      EXPECT_EQ(rig->read_all("BACK"), rig->read_all("K")) << operand;
    }
  }
}

TEST_F(IdcamsRecords, ATapeStaysWhereItIsUnlessItsLabelAsksForAnotherFile) {
  make_ksds("K", {1, 2});
  for (const std::string name : {"ONE", "TWO"})
    rig->labels.add(access::TapeLabel{.filename = name, .file_id = name});
  const std::string listing = idcams(
      " REPRO IDS(K) COUNT(1) OFILE(ONE ENV(PDEV(2400)))\n REPRO IDS(K) SKIP(1) OFILE(TWO "
      "ENV(PDEV(2400)))\n"
      " PRINT IFILE(ONE) CHAR\n PRINT IFILE(TWO) CHAR");
  EXPECT_THAT(listing, AllOf(HasSubstr("-ONE\n\nRECORD SEQUENCE NUMBER - 1\n0001"),
                             HasSubstr("-TWO\n\nRECORD SEQUENCE NUMBER - 1\n0002")));
}

TEST_F(IdcamsRecords, ATapeWithoutLabelsHoldsJustTheBlocks) {
  make_ksds("K", {1, 2, 3});
  idcams(" REPRO IDS(K) -\n OFILE(ANY ENV(NOLABEL PDEV(2400) RECFM(FB) BLKSZ(160) UNLOAD))");
  EXPECT_EQ(read_tape(files, "tape.aws"),
            (Blocks{card(1) + card(2), card(3), tape_mark, tape_mark}));
}

TEST_F(IdcamsRecords, PrintHasThreeForms) {
  idcams(" DEF CL(NAME(K) KEYS(2 0) RECSZ(40 200))");
  rig->load("K", {ebcdic("AB") + std::string("\x00\x27", 2) +
                  ebcdic("the quick brown fox jumps over it")});
  EXPECT_THAT(idcams(" PRINT IDS(K) CHARACTER"),
              HasSubstr("KEY OF RECORD - AB\nAB..the quick brown fox jumps over it\n"));
  EXPECT_THAT(idcams(" PRINT IDS(K) HEX"), HasSubstr("KEY OF RECORD - C1C2\nC1C20027A38885"));
  EXPECT_THAT(idcams(" PRINT IDS(K)"),
              HasSubstr("000000  C1C20027 A3888540 98A48983 92408299   96A69540 8696A740 91A49497 "
                        "A24096A5   *AB..the quick brown fox jumps ov*\n"
                        "000020  85994089 A3                                                       "
                        "          *er it                           *\n"));
}

TEST_F(IdcamsRecords, PrintOfNothingIsAWarningButANeverLoadedClusterDoesNotOpen) {
  make_ksds("K", {1});
  disk_file("DISK");
  idcams(" REPRO IDS(K) COUNT(0) OFILE(DISK ENV(RECFM(F)))");
  idcams(" PRINT INFILE(DISK) CHARACTER COUNT(1)", 4);
  make_ksds("NEVER", {});
  EXPECT_THAT(idcams(" PRINT IDS(NEVER) COUNT(1)", 12),
              AllOf(HasSubstr("IDC3300I"), HasSubstr("IDC3351I ** VSAM OPEN RETURN CODE IS 110")));
}

TEST_F(IdcamsRecords, BldindexNamesTheRecordsThatItCannotReach) {
  idcams(
      " DEF CL(NAME(K) KEYS(4 0) RECSZ(40 80))\n DEF AIX(NAME(U) RELATE(K) KEYS(2 4) UNIQUEKEY)\n "
      "DEF AIX(NAME(N) RELATE(K) KEYS(2 4) RECSZ(15 15))");
  ASSERT_EQ(Requests(*rig->open("K", {.output = true})).append(ebcdic("0000")), Feedback::ok);
  idcams(" REPRO IFILE(SYSIPT) ODS(K)\n0001AA\n0002AA\n0003AA", 4);
  EXPECT_THAT(idcams(" BLDINDEX IDS(K) ODS(U N)", 4),
              AllOf(HasSubstr("IDC1644I ALTERNATE INDEX KEY NOT IN BASE RECORD 0000"),
                    HasSubstr("IDC1645I NONUNIQUE AIX KEY AA PRIME KEY/RBA IS 0002"),
                    HasSubstr("IDC1646I 1 EXCESS"), HasSubstr("IDC1653I N BUILT WITH ERRORS")));
  EXPECT_EQ(rig->read_all("N"),
            (Records{std::string("\x01\x04\x00\x02\x02", 5) + ebcdic("AA00010002")}));
  EXPECT_THAT(idcams(" BLDINDEX IDS(K) ODS(U)", 12), HasSubstr("is built already"));
}

TEST_F(IdcamsRecords, AnExternalSortBuildsTheSameIndexAndLeavesNoWorkFile) {
  idcams(
      " DEF CL(NAME(E) NIXD RECSZ(80 80) CYL(2 1))\n DEF AIX(NAME(IN) REL(E) KEYS(76 2) CYL(2 "
      "1))\n DEF AIX(NAME(EX) REL(E) KEYS(76 2) CYL(2 1))\n"
      " DEF AIX(NAME(SMALL) REL(E) KEYS(76 2) TRK(1) VOL(SYSWK1))\n DEF PATH(NAME(P) PENT(EX))");
  Records records;
  for (int number = 0; number < 9000; ++number)
    records.push_back(card(number, std::to_string(number * 7919 % 13)));
  const auto acb = rig->open("E", {.output = true});
  for (const std::string& record : records) ASSERT_EQ(Requests(*acb).append(record), Feedback::ok);
  must(acb->close());
  const std::string before = space();
  dlbl("BASE", "E");
  dlbl("PATH", "P");
  idcams(
      " BLDINDEX IDS(E) ODS(IN) INTERNALSORT\n BLDINDEX INFILE(BASE) OUTFILE(PATH) EXTERNALSORT "
      "WORKVOLUMES(SYSWK1)\n EXAMINE NAME(E) DATATEST");
  EXPECT_EQ(rig->read_all("EX"), rig->read_all("IN"));
  EXPECT_THAT(idcams(" BLDINDEX IDS(E) ODS(SMALL) ESORT", 12),
              HasSubstr("without a secondary amount"));
  EXPECT_TRUE(rig->entry("SMALL").is_empty());
  EXPECT_EQ(space(), before);
}

TEST_F(IdcamsRecords, VerifyClearsTheMarkOfAFileThatWasNotClosed) {
  make_ksds("K", {1});
  must(rig->open("K", {.output = true})->abandon());
  EXPECT_THAT(idcams(" PRINT IDS(K)", 4), HasSubstr("X'76'(118)"));
  dlbl("FILE", "K");
  idcams(" VERIFY FILE(FILE)\n VERIFY DATASET(K)\n PRINT IDS(K)");
}

}  // namespace
}  // namespace vse::test
