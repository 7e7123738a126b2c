#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using SortJobs = SystemRig;

TEST_F(SortJobs, AndDittoMakeNoFileInThePlaceOfAClusterThatIsNotDefined) {
  for (const char* step : {"// EXEC SORT\n SORT FIELDS=(1,1,CH,A)\n RECORD TYPE=F,LENGTH=80\n "
                           "INPFIL SYSIPT\n OUTFIL KSDS\n END\n",
                           "// EXEC DITTO\n$$DITTO CV FILEOUT=SORTOUT\n"}) {
    const RunResult ran =
        run_job(std::string("// DLBL SORTOUT,'NO.SUCH',,VSAM,CAT=VSESPUC\n") + step + "A\n/*\n");
    EXPECT_EQ(ran.max_return_code, 16) << ran.listing;
    EXPECT_THAT(ran.listing, HasSubstr("X'94'"));
    EXPECT_FALSE(call("GET", "entries/NO.SUCH"));
  }
}

TEST_F(SortJobs, GoFromCardsByTapeAndManagedSpaceIntoAKsds) {
  must(call("PUT", "tapes/181", {{"file", "/t.aws"}, {"mode", "scratch"}}));
  const RunResult ran = run_job(R"(// EXEC IDCAMS
 DEFINE CLUSTER(NAME(K) KEYS(2 0) RECORDSIZE(6 6) REUSE)
/*
// ASSGN SYS001,181
// TLBL SORTOUT,'ON.TAPE'
// EXEC SORT,SIZE=256K
 SORT FIELDS=(3,4,CH,A),WORK=1
 RECORD TYPE=F,LENGTH=6
 INPFIL SYSIPT
 OUTFIL BLKSIZE=12
 END
11 one
A2 two
B3 six
/*
// ASSGN SYS002,181
// TLBL SORTIN1,'ON.TAPE'
// DLBL SORTOUT,'%MANAGED',0,VSAM,RECORDS=100,RECSIZE=6
// EXEC SORT
 SORT FIELDS=COPY
 RECORD TYPE=F,LENGTH=6
 INPFIL BLKSIZE=12,CLOSE=NORWD
/*
// DLBL IN,'%MANAGED',,VSAM
// DLBL OUT,'K',,VSAM
// EXEC SORT
 OPTION FILNM=(OUT,IN),PRINT=CRITICAL
 SORT FIELDS=(1,2,CH,A)
 OUTFIL KSDS
/*
// EXEC SORT
 OPTION FILNM=(OUT,OUT)
 SORT FIELDS=(5,2,CH,A)
 RECORD TYPE=V,LENGTH=10
 INPFIL VSAM
 OMIT COND=(5,1,CH,EQ,C'B')
 INREC FIELDS=(1,4,5,2,C' new')
 OUTFIL KSDS,REUSE
/*
// EXEC SORT
 OPTION FILNM=(,OUT),SORTOUT=LST
 SORT FIELDS=(1,2,CH,D)
/*
)");
  EXPECT_EQ(ran.max_return_code, 0U) << ran.listing;
  EXPECT_EQ(get("K"), "A2 new\n11 new\n");
  EXPECT_THAT(ran.listing, HasSubstr("11 new\nA2 new\n"));
  EXPECT_THAT(ran.listing, HasSubstr("RECORDS IN: 3, LEFT OUT: 1, SUMMED: 0, OUT: 2"));
  EXPECT_THAT(ran.listing, Not(HasSubstr("PRINT=CRITICAL")));
}

TEST_F(SortJobs, TakeUnlabelledTapesAndNameADuplicateKey) {
  must(call("PUT", "tapes/181", {{"file", "/t.aws"}, {"mode", "scratch"}}));
  const RunResult ran = run_job(R"(// EXEC IDCAMS
 DEFINE CLUSTER(NAME(K) KEYS(1 0) RECORDSIZE(2 2))
/*
// ASSGN SYS009,181
// EXEC SORT
 OPTION LABEL=(U),SORTOUT=009
 SORT FIELDS=COPY
 RECORD TYPE=F,LENGTH=2
 INPFIL SYSIPT
 END
B1
A1
B2
/*
// DLBL SORTOUT,'K',,VSAM
// EXEC SORT
 OPTION LABEL=(,U),SORTIN=(009)
 SORT FIELDS=(1,1,CH,A)
 RECORD TYPE=F,LENGTH=2
/*
)");
  EXPECT_EQ(ran.max_return_code, 16U);
  EXPECT_THAT(ran.log, HasSubstr("SORT FAILED: record 3 of the output: K: "));
}

}  // namespace
}  // namespace vse::test
