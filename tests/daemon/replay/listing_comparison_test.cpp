#include "daemon/replay/compare/line_masks.h"
#include "tests/daemon/replay/case_rig.h"
#include "tests/support/results.h"

namespace vse::test {
namespace {

using ListingComparison = CaseRig;

TEST_F(ListingComparison, ACancelledJobMatchesAListingWhoseEojLineDoesNotSaySo) {
  const std::string good = "// JOB A\n// EXEC IEFBR14\n";
  write("c/a.jcl", good + "// CANCEL\n/&\n");
  try_sh("VSE_SYSTEM= vse replay c --record");
  ok("grep 'CODE=NONE, CANCELED' c/expected/listings/A.txt");
  ok("sed -i 's/NONE, CANCELED/0000          /' c/expected/listings/A.txt");
  EXPECT_THAT(ok("vse replay c"), HasSubstr("1 passed"));
  write("c/a.jcl", good + "/&\n");
  EXPECT_THAT(fails("vse replay c"), HasSubstr("cancelled"));
}

TEST(LineMasks, RefuseWhatCouldCrashTheCLibrary) {
  for (const std::string& pattern :
       {std::string(30'000, '(') + 'a' + std::string(30'000, ')'),
        std::string("((((a{255}){255}){255}){255})"), 'a' + std::string(40, '+'),
        'a' + std::string(30'000, '*'), std::string("a{99999999999999999999}"),
        std::string(R"(^(.*)(.*)(.*)(.*)\4\3\2\1Q$)"), std::string(R"((|)(\1\1)*)"),
        std::string(R"(()\1{2,})")}) {
    EXPECT_THAT(refusal(daemon::LineMasks().add(pattern)), HasSubstr("is too costly"));
  }
}

TEST(LineMasks, TakeOrdinaryPatterns) {
  daemon::LineMasks masks;
  for (const char* pattern :
       {"^.{131}X$", "DATE ([0-9]{2}/){2}[[:digit:]]+", R"((-)\1{3,})", "[]({]{9}", R"(\({80})"})
    must(masks.add(pattern));
  EXPECT_TRUE(masks.hides("DATE 03/01/2026"));
  EXPECT_TRUE(masks.hides("A ---- B"));
  EXPECT_FALSE(masks.hides("A --- B"));
}

}  // namespace
}  // namespace vse::test
