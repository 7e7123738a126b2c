#include "base/text.h"
#include "tests/support/system/system_rig.h"

namespace vse::test {
namespace {

using testing::ElementsAre;

// The bytes that a real VSE has for these lines, whatever its country.
std::string punched(const std::string& lines) {
  std::string cards;
  for (const std::string_view line : split(trim_right(lines), '\n'))
    cards += chars_of(must(CodePage::cp037().encode(fmt::format("{:80}", line))));
  return cards;
}

class NationalCharacters : public SystemRig, public testing::WithParamInterface<unsigned> {
 protected:
  void use_page(unsigned from, unsigned to) {
    restart(fmt::format("code_page: {:03}", from), fmt::format("code_page: {:03}", to));
  }
  static std::string write_file(const std::string& file_id) {
    return fmt::format(
        "// DLBL F,'{}',0\n// EXTENT SYS005,SYSWK2,1,0,1500,15\n"
        "// ASSGN SYS005,DISK,VOL=SYSWK2,SHR\n{}DATA\n/*\n",
        file_id, probe("WRITE F SYS005"));
  }
};
INSTANTIATE_TEST_SUITE_P(Pages, NationalCharacters,
                         testing::Values(37, 273, 277, 278, 280, 284, 285, 297, 1149));

TEST_P(NationalCharacters, WorkInStatementsAsPunchedAndAsTyped) {
  use_page(37, GetParam());
  const std::string deck = R"(* $$ JOB JNM=PAY#@$,CLASS=0
* $$ LST CLASS=Q
// JOB PAY
// EXEC LIBR
ON $RC > 4 GOTO $EOJ
ACCESS S=PRD2.CONFIG
CATALOG P#$@.PROC EOD=$$ REPLACE=YES
// PROC N#=1
// EXEC PROBE,PARM='RC &N#'
$$
/*
// SETPARM NAME@=P#$@
// EXEC PROC=&NAME@,N#=3
// IF $RC EQ 3 THEN
// GOTO L$1
// EXEC PROBE,PARM='SAY WRONG'
/. L$1
// SETPARM LAST=$RC
// DLBL F#,'A$.B#@',,VSAM,CAT=IJSYSCT
// EXEC IDCAMS
 DEFINE CLUSTER(NAME(A$.B#@) NONINDEXED RECSZ(80 80) TRK(1 1) -
   VOL(SYSWK1))
 REPRO INFILE(SYSIPT) OUTFILE(F#)
CARD
/*EOF
 DELETE A$.B#@
/*
// EXEC DITTO
$$DITTO EOJ
/*
// EXEC PROBE,PARM='SAY &LAST'
// GOTO $EOJ
// EXEC PROBE,PARM='SAY WRONG'
/&
* $$ EOJ
)";
  for (const std::string& form : {punched(deck), deck}) {
    const RunResult result = run(form);
    EXPECT_THAT(result.said(), ElementsAre("0003")) << result.listing;
    EXPECT_EQ(result.max_return_code, 3) << result.listing;
    EXPECT_THAT(result.log, HasSubstr("EXECUTION COMPLETED FOR PAY#@$"));
  }
}

TEST_P(NationalCharacters, AFileIdHasTheSameBytesInEveryPage) {
  use_page(37, GetParam());
  ASSERT_FALSE(run_job(write_file("A$#@")).cancelled);
  const RunResult read =
      run(punched("// JOB R\n// DLBL F,'A$#@'\n// EXTENT SYS005,SYSWK2\n"
                  "// ASSGN SYS005,DISK,VOL=SYSWK2,SHR\n" +
                  probe("SHOW F SYS005") + "/&\n"));
  EXPECT_THAT(read.said(), ElementsAre(HasSubstr("DATA"))) << read.listing;
  use_page(GetParam(), 37);
  EXPECT_EQ(get("A$#@"), "DATA\n");
}

using SwedishSystem = NationalCharacters;

// The first release wrote the $ of a Swedish system as X'67', which is Å in code page 037.
TEST_F(SwedishSystem, ALabelThatTheFirstReleaseWroteIsFoundAndReplaced) {
  put("PAYÅ", "OLD\n", {{"volume", "SYSWK2"}});
  put("L@N", "WAGES\n", {{"volume", "SYSWK2"}});
  use_page(37, 278);
  EXPECT_EQ(get("PAY$"), "OLD\n");
  EXPECT_EQ(get("LÖN"), "WAGES\n");
  put("PAY$", "NEW\n", {{"volume", "SYSWK2"}, {"replace", "1"}});
  use_page(278, 37);
  EXPECT_EQ(get("PAY$"), "NEW\n");
  EXPECT_FALSE(call("GET", "files/PAYÅ"));
}

TEST_F(SwedishSystem, DataAndCommentsKeepTheirLetters) {
  use_page(37, 278);
  const RunResult result =
      run_job("* ÅÅRE ÄR EN ORT\n// SETPARM A=ÅSA\n// IF A EQ ÅSA THEN\n" + probe("SAY &A.-Ä"));
  EXPECT_THAT(result.log, HasSubstr("* ÅÅRE ÄR EN ORT"));
  EXPECT_THAT(result.said(), testing::Contains(HasSubstr("ÅSA-Ä"))) << result.listing;
}

}  // namespace
}  // namespace vse::test
