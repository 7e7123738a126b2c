#include <csignal>

#include "tests/daemon/replay/case_rig.h"

namespace vse::test {
namespace {

class PutFolder : public CaseRig {
 protected:
  PutFolder() {
    write("books/a.c", "FIRST\n");
    write("books/b.c", "SECOND\n");
    write("books/c.c", "THIRD\n");
  }
  // The text of all members of type C.
  std::string members() {
    return sh(
        "rm -rf out; vse get 'PRD2.CONFIG.*.C' --into out > /dev/null; find out -type f | sort | "
        "xargs -r cat");
  }
  void expect_nothing_stored(const std::string& options, const std::string& cause) {
    const std::string before = members();
    const ShellOutcome outcome = try_sh("vse put books PRD2.CONFIG " + options);
    EXPECT_NE(outcome.status, 0);
    EXPECT_THAT(outcome.output, AllOf(HasSubstr(cause), HasSubstr("nothing was stored")));
    EXPECT_EQ(members(), before);
  }
};

TEST_F(PutFolder, StoresAllOrNothingWithAndWithoutADaemon) {
  start();
  write("books/b.c", "A DASH – IS IN NO CODE PAGE\n");
  expect_nothing_stored("", "B.C: line 1");
  write("books/b.c", "SECOND\n");
  write("old", "OLD\n");
  sh("vse put old PRD2.CONFIG.C.C");
  expect_nothing_stored("", "member C.C of PRD2.CONFIG exists; --replace");
  stop(SIGTERM);
  write("books/d.phase", "NO PHASE\n");
  expect_nothing_stored("--replace", "not made of cards");
  EXPECT_THAT(sh("rm books/d.phase; vse put books PRD2.CONFIG --replace"),
              HasSubstr("1 record(s) put into member B.C of PRD2.CONFIG\n"));
  EXPECT_EQ(members(), "FIRST\nSECOND\nTHIRD\n");
}

}  // namespace
}  // namespace vse::test
