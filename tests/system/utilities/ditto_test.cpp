#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using ::testing::ContainsRegex;

class DittoJobs : public SystemRig {
 protected:
  DittoJobs() {
    for (const char* drive : {"181", "182"})
      must(call("PUT", fmt::format("tapes/{}", drive),
                {{"file", fmt::format("/{}.aws", drive)}, {"mode", "scratch"}}));
  }

  // A line that starts with $ gets $$DITTO in its place.
  std::string ditto(const std::string& cards, unsigned code = 0, const std::string& before = "") {
    std::string deck =
        before + "// ASSGN SYS001,181\n// ASSGN SYS002,182\n// UPSI 1\n// EXEC DITTO\n";
    for (const char character : cards)
      deck += character == '$' ? "$$DITTO " : std::string(1, character);
    ran_ = run_job(deck + "\n$$DITTO EOJ\n/*\n");
    EXPECT_EQ(ran_.max_return_code, code) << ran_.listing;
    EXPECT_FALSE(ran_.cancelled) << ran_.listing;
    return ran_.listing;
  }

  RunResult ran_;
};

TEST_F(DittoJobs, CardsGoToTapeWhichIsPositionedCopiedAndPrinted) {
  ditto(
      "$CT OUTPUT=SYS001,RECSIZE=3,BLKFACTOR=2\nA1\nA2\nA3\n/*\n$WTM OUTPUT=SYS001\n"
      "$ct output=181\nB1\n/*\n$REW OUTPUT=SYS001\n$TT INPUT=SYS001,\n$   "
      "OUTPUT=SYS002,NFILES=EOV");
  EXPECT_THAT(ran_.listing, HasSubstr("3 BLOCK(S) AND 3 TAPE MARK(S) COPIED"));
  EXPECT_THAT(ditto("$TMP INPUT=SYS002"), ContainsRegex("1 +2 +9 +3 +6\n +2 +1 +80 +80 +80\n"));
  EXPECT_THAT(ditto("$TP INPUT=SYS002,RECSIZE=3"),
              ContainsRegex("BLOCK 1.1 +3 +A1\nBLOCK 1.2 +3 +A2\nBLOCK 2.1 +3 +A3\nTAPE MARK\n"));
  EXPECT_THAT(ditto("$REW INPUT=SYS002\n$FSR INPUT=SYS002,NBLKS=2\n$BSR INPUT=SYS002\n$TD "
                    "INPUT=SYS002,NBLKS=0001"),
              ContainsRegex("BLOCK 1 +3 CHAR A3\n +ZONE CF4\n +NUMR 130\n +1 1\\.\\.\n"));
  ditto(
      "$REW INPUT=SYS002\n$FSF INPUT=SYS002,NFILES=2\n$BSF INPUT=SYS002,NFILES=2\n$FSF "
      "INPUT=SYS002\n$TC INPUT=SYS002");
  EXPECT_EQ(ran_.punch, "B1\n");
}

TEST_F(DittoJobs, RecordsPassThroughEveryKindOfFile) {
  const std::string labels = R"(// EXEC IDCAMS
 DEFINE CLUSTER(NAME(K) KEYS(2 0) RECORDSIZE(6 6) READPW(SESAME))
 DEFINE CLUSTER(NAME(E) NONINDEXED RECORDSIZE(6 10))
/*
// DLBL K,'K',,VSAM
// DLBL E,'E',,VSAM
// DLBL S,'S'
// EXTENT SYS003,SYSWK2,1,0,30,2
// ASSGN SYS003,DISK,VOL=SYSWK2,SHR
// TLBL T,'ON.TAPE',,BANK01
)";
  const std::string listing = ditto(R"($CVS FILEOUT=K,PASSWD=SESAME
A1 one
B1 two
B2 six
C1 ten
/*
$VS FILEIN=K,PASSWDIN=SESAME,KEY=B,FILEOUT=S,RECFMOUT=VB
$INT OUTPUT=SYS001,VOLSER=BANK01
$ST FILEIN=S,OUTPUT=SYS001,FILEOUT=T
$TLB INPUT=SYS001
$TV INPUT=SYS001,FILEIN=T,FILEOUT=E,NLRECS=2
$VP FILEIN=E,SKIP=1
$DVT VOLSER=SYSWK2
$DP INPUT=SYS003,BEGIN=00200,END=2/1,RECFMIN=VB)",
                                    0, labels);
  EXPECT_EQ(get("E"), "B1 two\nB2 six\n");
  EXPECT_THAT(listing, Not(ContainsRegex("PASSWD[A-Z]*=SESAME")));
  EXPECT_THAT(listing, ContainsRegex("VOLUME BANK01.*ON.TAPE .* VB 10/"));
  EXPECT_THAT(listing, ContainsRegex("RECORD 2 +6 +B2 six\n1 RECORD\\(S\\) PRINTED"));
  EXPECT_THAT(listing, ContainsRegex("\nS +2 +0 +2 +1 +30,2 +SAM"));
  EXPECT_THAT(
      listing,
      ContainsRegex("RECORD 1.3 +6 +C1 ten\nRECORD 2 END OF FILE\nCYLINDER 2 HEAD 1 IS EMPTY"));
}

TEST_F(DittoJobs, AFaultEndsTheStepAndIsNamed) {
  const std::vector<std::pair<const char*, const char*>> rows{
      {"$DRL INPUT=SYS001", "DRL: this function is not supported"},
      {"$TP INPUT=SYS001,NBLOKS=1", "did you mean NBLKS?"},
      {"$TP", "INPUT= is missing"},
      {"$TP INPUT=SYS009", "SYS009 NOT ASSIGNED"},
      {"$TP INPUT=183", "no unit is assigned to 183"},
      {"$DP INPUT=SYS001,BEGIN=1", "SYS001 is not a disk"},
      {"$DP INPUT=142,BEGIN=115", "115 is no track of this disk"},
      {"$TT INPUT=SYS001,OUTPUT=181", "the same drive"},
      {"$CT OUTPUT=SYS001,RECSIZE=2\nABC\n/*", "record 1: the card has text in column 3"},
      {"TP INPUT=SYS001", "starts with $$DITTO"}};
  for (const auto& [cards, why] : rows) EXPECT_THAT(ditto(cards, 16), HasSubstr(why));
}

TEST_F(DittoJobs, ListlogPrintsOnlyItsOwnJobsMessages) {
  const RunResult ran =
      run("* $$ JOB JNM=TWO\n// JOB A\n* from the first\n/&\n// JOB B\n* from the second\n"
          "// EXEC IEFBR14\n// EXEC LISTLOG\n/&\n* $$ EOJ\n");
  const std::string printed = ran.listing.substr(ran.listing.find("CONSOLE LOG OF JOB B"));
  EXPECT_THAT(printed, ContainsRegex("// JOB B.*from the second"));
  EXPECT_THAT(printed, Not(HasSubstr("from the first")));
}

}  // namespace
}  // namespace vse::test
