#include "base/code_page.h"
#include "base/file.h"
#include "tests/daemon/replay/case_rig.h"
#include "tests/support/results.h"

namespace vse::test {
namespace {

using ::testing::ContainsRegex;
using Check = CaseRig;

TEST_F(Check, EachFaultyCardIsToldWithItsLineAndColumn) {
  write("a.jcl", R"(* $$ JOB JNM=A,CLASS=TOOLONG
// JOB A
// ASGN SYS004,181
// DLBL F,'A.B',,VSAM,CAT=VSESPUC,BOGUS=1
// GOTO NOWHERE
// EXEC IDCAMS
  DEFINE CLUSTER (NAME(A.B) -
     KEYZ(4 0))
/*
// EXEC SORT
 SORT FIELDS=(1,4,QQ,A)
/*
// EXEC LIBR
  ACESS S=PRD2.CONFIG
/*
// EXEC PAYROLL
// UPSY 1
/&
* $$ EOJ
)");
  EXPECT_EQ(ok("vse check a.jcl | grep -o '^a.jcl:[0-9:]*'"),
            "a.jcl:1:22:\na.jcl:3:4:\na.jcl:4:35:\na.jcl:5:9:\na.jcl:8:6:\na.jcl:11:19:\na.jcl:14:"
            "3:\na.jcl:17:4:\n");
  EXPECT_THAT(fails("vse check a.jcl --json"),
              HasSubstr(R"("errors":[{"file":"a.jcl","line":1,"column":22,)"));
}

TEST_F(Check, AMistypedProcedureParameterIsAWarningThatFailsNoDeck) {
  write("a.jcl", R"(// JOB A
// EXEC LIBR
ACCESS S=PRD2.CONFIG
CATALOG DAILY.PROC
// PROC REGION=NORTH
/+
/*
// EXEC PROC=DAILY,REGION=SOUTH
// EXEC PROC=DAILY,REGOIN=SOUTH
/&
)");
  EXPECT_THAT(ok("vse check a.jcl"),
              AllOf(testing::StartsWith("a.jcl:9:20: warning: 1S47I REGOIN HAS NO EFFECT"),
                    HasSubstr("a.jcl can run")));
  EXPECT_THAT(ok("vse check a.jcl --json"),
              HasSubstr(R"("errors":[],"warnings":[{"file":"a.jcl","line":9,)"));
}

TEST_F(Check, OnlySequentialOutputDefinesItsFileAsInARun) {
  const auto write_deck = [&](const std::string& step) {
    write("a.jcl",
          "// JOB A\n// DLBL SORTOUT,'T.NEW',,VSAM,RECORDS=10,RECSIZE=80,CAT=VSESPUC\n"
          "// EXTENT ,SYSWK1\n" +
              step + "CARD\n/*\n/&\n");
  };
  const auto sort = [](const std::string& outfil) {
    return "// EXEC SORT\n SORT FIELDS=(1,4,CH,A)\n RECORD TYPE=F,LENGTH=80\n INPFIL SYSIPT\n"
           " OUTFIL " +
           outfil + "\n END\n";
  };
  const auto repro = [](const std::string& environment) {
    return "// EXEC IDCAMS\n REPRO INFILE(SYSIPT) OUTFILE(SORTOUT" + environment + ")\n";
  };
  for (const std::string& step : {sort("ESDS"), repro("")}) {
    write_deck(step);
    EXPECT_THAT(fails("vse check a.jcl"), ContainsRegex("missing +file +T.NEW +a cluster"));
    EXPECT_THAT(fails("vse run a.jcl"), HasSubstr("T.NEW is no cluster"));
  }
  for (const std::string& step : {sort("BLKSIZE=80"), repro(" ENV(RECFM(F) BLKSZ(80))")}) {
    write_deck(step);
    ok("vse check a.jcl && vse run a.jcl");
  }
}

TEST_F(Check, ACatalogOrLibraryThatCannotBeReadIsMissingWithItsCause) {
  write("a.jcl", "// JOB L\n// LIBDEF *,SEARCH=(IJSYSRS.SYSLIB,PRD1.BASE,PRD2.CONFIG)\n/&\n" +
                     load_job("A001\n"));
  ok("vse init sys");
  // The format's version follows the signature.
  const auto set_version = [&](const std::string& volser, std::string_view signature,
                               std::size_t distance) {
    const auto file =
        must(host_files().open(folder_ / ("sys/volumes/" + volser + ".ckd"), OpenMode::update));
    const Bytes image = must(file->view(0, must(file->size())));
    const std::size_t hit =
        chars_of(image).find(chars_of(CodePage::cp037().encode_lossy(signature)));
    ASSERT_NE(hit, std::string_view::npos);
    must(file->write(hit + distance, std::array<std::uint8_t, 1>{9}));
  };
  set_version("SYSWK1", "VSEDCTLG", 11);
  set_version("DOSRES", "VSEDLIBR", 9);
  EXPECT_THAT(fails("vse check --system sys a.jcl"),
              AllOf(ContainsRegex("USER.CATALOG +it cannot be read: [^\n]*version 9"),
                    ContainsRegex("library +[A-Z0-9.]+ +it cannot be read: [^\n]*version 9")));
}

TEST_F(Check, OnlyAClearSignMakesAFileAnOutput) {
  const auto check = [&](const std::string& label) {
    write("a.jcl", "// JOB A\n// " + label + "\n// EXEC PAYROLL\n/&\n");
    return fails("vse check a.jcl");
  };
  const std::string extent = "\n// EXTENT SYS005,SYSWK2,1,0,1500,15";
  for (const std::string& input :
       {"DLBL ROUTES,'X'" + extent, "DLBL PAYOUT,'X'" + extent, "DLBL WORKERS,'X'" + extent,
        "DLBL WKLYPAY,'X'" + extent, "DLBL IJSYSRC,'X'" + extent, "DLBL MASTER,'X',99/365" + extent,
        "DLBL MASTER,'X',0" + extent, std::string("DLBL MASTER,'X',,VSAM,RECORDS=9,RECSIZE=80"),
        std::string("DLBL OUT,'X',,VSAM,RECORDS=9,RECSIZE=80,DISP=OLD"),
        std::string("TLBL ROUTES,'X'"), std::string("DLBL PARTS,'X.CATALOG',,VSAM"),
        std::string("DLBL BOOKS,'X.LIBRARY'")})
    EXPECT_THAT(check(input), ContainsRegex("missing +(file|tape) +X")) << input;
  for (const std::string& output :
       {"DLBL OUT2,'X'" + extent, "DLBL IJSYS01,'X'" + extent, "DLBL MASTER,'X',30" + extent,
        std::string("DLBL MASTER,'X',,VSAM,RECORDS=9,RECSIZE=80,DISP=NEW"),
        std::string("TLBL SAVE,'X',7")})
    EXPECT_THAT(check(output), ContainsRegex("present +(file|tape) +X +if the step writes it"))
        << output;
  EXPECT_THAT(check("DLBL MINE,'VSESP.USER.CATALOG',,VSAM"), Not(ContainsRegex("missing +file")));
}

TEST_F(Check, ADeletedClusterIsMissingUntilItIsDefinedAgain) {
  const auto idcams = [](const std::string& command) {
    return "// JOB A\n// DLBL IJSYSUC,'VSESP.USER.CATALOG',,VSAM\n// EXEC IDCAMS\n " + command +
           "\n/*\n/&\n";
  };
  write("d/1.jcl", load_job("A001\n"));
  write("d/2.jcl", idcams("IF LASTCC > 0 THEN DELETE T.KEYED"));
  write("d/4.jcl", idcams("PRINT INDATASET(T.KEYED)"));
  ok("vse check d");
  write("d/2.jcl", idcams("DELETE T.KEYED"));
  EXPECT_THAT(fails("vse check d"), ContainsRegex("missing +file +T.KEYED +deleted by 2.jcl"));
  write("d/3.jcl", load_job("A001\n"));
  ok("vse check d");
}

TEST_F(Check, ATapeThatIsThereMustHaveTheFile) {
  make_tape("d/t.aws", "'HOURS',,T00412", "CARD\n");
  write("d/a.jcl", "// JOB A\n" + print_tape("'HOURS',,T00412") + "/&\n");
  ok("vse check d");
  write("d/a.jcl", "// JOB A\n" + print_tape("'WAGES',,T00412") + "/&\n");
  EXPECT_THAT(fails("vse check d"), ContainsRegex("missing +tape +WAGES"));
}

TEST_F(Check, ModalCommandsFailTheCheckIfAndOnlyIfTheyFailARun) {
  const auto nest = [](int depth) {
    std::string cards;
    for (int level = 0; level < 2 * depth; ++level)
      cards += level < depth ? " IF MAXCC=0 THEN DO\n" : " END\n";
    return cards;
  };
  const auto write_step = [&](const std::string& program, const std::string& cards) {
    write("a.jcl", "// JOB A\n// EXEC " + program + '\n' + cards + "/*\n/&\n");
  };
  for (const auto& [program, cards] :
       std::vector<std::pair<std::string, std::string>>{{"IDCAMS", nest(150)},
                                                        {"IDCAMS", " IF MAXCC=0 THEN DO\n"},
                                                        {"IDCAMS", " END\n"},
                                                        {"IDCAMS", " ELSE SET MAXCC=0\n"},
                                                        {"IDCAMS", " PARM MARGINS(9 3)\n"},
                                                        {"LIBR", "GOTO NOWHERE\n"},
                                                        {"LIBR", "ON RC > 4 GOTO A\n/. A\n"},
                                                        {"LIBR", "INPUT SYS004\n"}}) {
    write_step(program, cards);
    fails("vse run a.jcl");
    EXPECT_THAT(fails("vse check a.jcl"), HasSubstr("a.jcl cannot run"));
  }
  write_step("IDCAMS", nest(50) + " IF LASTCC > 0 THEN SET MAXCC=8\n ELSE SET MAXCC=0\n");
  ok("vse check a.jcl && vse run a.jcl");
  write_step("LIBR", "ON $RC > 4 GOTO A\nGOTO A\nEND\n/. A\n");
  ok("vse check a.jcl && vse run a.jcl");
}

TEST_F(Check, TheExampleCanRunAndNothingIsRun) {
  EXPECT_THAT(ok("vse check '" + example + "'"),
              AllOf(HasSubstr("5 of 5 decks can run"),
                    ContainsRegex("present +program +ACCTPOST +made by 10-install.jcl")));
  write("load.jcl", load_job("A001\n"));
  ok("vse init sys && vse check --system sys load.jcl");
  EXPECT_THAT(refused("vse get --system sys T.KEYED"), HasSubstr("is in no catalog"));
}

TEST_F(Check, NeedsAreMarkedAndSummedUpAndTheDraftSuppliesThem) {
  const std::string common = "// LIBDEF PHASE,SEARCH=PAYLIB.PROD\n";
  write("d/1.jcl",
        "// JOB ONE\n" + common +
            "// ASSGN SYS001,X'360'\n// DLBL OUT,'PAY.OUT',30\n// EXTENT SYS001,PAY001,1,0,30,5\n"
            "// EXEC PAYROLL\n// UTT A CARD OF ITS OWN\n/*\n// EXEC IDCAMS\n"
            " DEFINE CLUSTER (NAME(P.K) VOLUMES(PAY001)) CATALOG(PAY.CAT)\n/*\n/&\n");
  write("d/2.jcl",
        "// JOB TWO\n" + common +
            "// OPTION LINK\n// EXEC ASSEMBLY\nA  START\n/*\n// EXEC LNKEDT\n// EXEC\n/&\n");
  write("e/3.jcl", "// JOB THREE\n// EXEC PROC=NIGHT\n" + print_tape("'HOURS',,T00412") +
                       "// DLBL M,'PAY.MASTER',,VSAM\n// EXEC IDCAMS\n PRINT INFILE(M)\n PRINT "
                       "INFILE(STD)\n/*\n/&\n");
  const std::string report = fails("vse check d e");
  for (const char* need :
       {"missing +program +PAYROLL", "missing +volume +PAY001", "missing +device +360",
        "missing +catalog +PAY.CAT", "unsupported +program +ASSEMBLY", "present +program +IDCAMS",
        "missing +procedure +NIGHT", "missing +label +STD", "missing +tape +T00412",
        "missing +file +PAY.MASTER", "0 of 3 decks can run",
        "LACKING\n +2 +0 +library PAYLIB.PROD"})
    EXPECT_THAT(report, ContainsRegex(need));
  fails("vse check d e --site-out site.yaml");
  EXPECT_THAT(refused("vse check d --site-out site.yaml"), HasSubstr("--force"));
  EXPECT_THAT(ok("vse check d"), ContainsRegex("ASSEMBLY +stood in"));
  EXPECT_THAT(ok("vse replay d --record"),
              AllOf(HasSubstr("stood in"), Not(HasSubstr("return code"))));
}

TEST_F(Check, TheDecksDataFeedsAnSliMemberAsInARun) {
  const auto deck = [](const char* middle) {
    return fmt::format(
        "* $$ JOB JNM=A\n// JOB A\n// EXEC LIBR\nACCESS S=PRD2.CONFIG\nCATALOG STEP.A\n// EXEC "
        "IDCAMS\n"
        "* $. DATA CARDS\n/*\n/+\n/*\n{}/&\n* $$ EOJ\n",
        middle);
  };
  write("a.jcl", deck("* $$ SLI MEM=STEP.A,S=PRD2.CONFIG\n* $$ DATA CARDS\n LISTCAT\n/*\n"));
  ok("vse check a.jcl && vse run a.jcl");
  write("a.jcl", deck("* $$ SLI MEM=STEP.A,S=PRD2.CONFIG\n* $$ DATA CARDS\n LISTCOT\n/*\n"));
  EXPECT_THAT(fails("vse check a.jcl"), testing::StartsWith("a.jcl:13:2: IDC"));
  write("a.jcl", deck("* $$ DATA CARDS\n"));
  for (const char* command : {"vse check a.jcl", "vse run a.jcl"})
    EXPECT_THAT(fails(command), HasSubstr("no SLI member before it has * $$ DATA CARDS"));
  write("a.jcl", deck("* $$ SLI MEM=ABSENT.A\n* $$ DATA CARDS\n LISTCAT\n/*\n"));
  EXPECT_THAT(fails("vse check a.jcl"), AllOf(testing::StartsWith("a.jcl cannot run"),
                                              ContainsRegex("missing +member +ABSENT.A")));
}

TEST_F(Check, AStatementWhereAContinuationShouldBeIsStillChecked) {
  write("a.jcl", fmt::format("// JOB A\n{:71}C\n// EXEC IDCAMS\n LISTCOT\n/*\n/&\n",
                             "// DLBL F,'A.B',,VSAM,"));
  EXPECT_EQ(ok("vse check a.jcl | grep -o '^a.jcl:[0-9][0-9]*'"), "a.jcl:2\na.jcl:4\n");
}

TEST_F(Check, DataThatLooksLikeStatementsIsData) {
  write("a.jcl",
        "// JOB A\n// EXEC DITTO\n$$DITTO CC\n// EXEC NOSUCH\n/*\n$$DITTO EOJ\n/*\n// EXEC IDCAMS\n"
        " PRINT INFILE(SYSIPT)\n// EXEC NOSUCH\n/*EOF\n LISTCOT\n/*\n/&\n");
  EXPECT_THAT(fails("vse check a.jcl"), AllOf(::testing::StartsWith("a.jcl:12:2: IDC"),
                                              Not(HasSubstr("NOSUCH")), Not(HasSubstr("1S01I"))));
}

TEST_F(Check, AProcedureThatADeckCatalogsIsCheckedWhereItIsCalled) {
  write("a.jcl",
        "// JOB A\n// EXEC LIBR\n ACCESS S=PRD2.CONFIG\n CATALOG P.PROC\n// PROC UNIT=181\n"
        "// ASSGN SYS004,&UNIT\n// EXEC PROC=P\n/+\n/*\n// EXEC PROC=P,UNIT=777\n/&\n");
  EXPECT_THAT(fails("vse check a.jcl"),
              AllOf(ContainsRegex("missing +device +777"), HasSubstr("a.jcl:7:")));
}

}  // namespace
}  // namespace vse::test
