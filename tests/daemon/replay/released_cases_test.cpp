#include "tests/daemon/replay/case_rig.h"

namespace vse::test {
namespace {

using ReleasedCases = CaseRig;

// The first release wrote its tape, whose names have $, # and @, and recorded its results.
TEST_F(ReleasedCases, OneInCodePage278PassesAndCanBeRecordedInIbmsTable) {
  ok("cp -r '" VSED_SOURCE_DIR "/tests/daemon/replay/released/page278' case");
  EXPECT_THAT(ok("vse replay case"), HasSubstr("1 passed"));
  ok("vse replay case --record");
  EXPECT_THAT(ok("cat case/expected/results.txt case/expected/files/*"),
              AllOf(HasSubstr("version 2"), HasSubstr("|ANDR\\x71 É")));
  EXPECT_THAT(ok("vse replay case"), HasSubstr("1 passed"));
}

}  // namespace
}  // namespace vse::test
