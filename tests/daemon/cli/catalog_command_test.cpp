#include <csignal>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

class Clusters : public DaemonRig {
 protected:
  static std::string job(const std::string& commands) {
    return "// JOB VSAM\n// EXEC IDCAMS\n" + commands + "/*\n/&\n";
  }
  static std::string rows(int first, int count, int step) {
    std::string text;
    for (int at = 0; at < count; ++at)
      text += fmt::format("{:06}{:03}\n", first + at * step, at % 997);
    return text;
  }

  void define_and_load(int count) {
    write("define.jcl", job(" DEF CL(NAME(BASE) KEYS(6 0) RECSZ(80 80) TRK(2 20) CISZ(4096))\n DEF "
                            "AIX(NAME(AIX) REL(BASE) KEYS(3 6))\n"
                            " DEF PATH(NAME(PATH) PENT(AIX))\n REPRO IFILE(SYSIPT) ODS(BASE)\n" +
                            rows(0, count, 100) + "/*EOF\n BLDINDEX IDS(BASE) ODS(AIX)\n"));
    sh("vse init sys && vse run define.jcl");
  }
};

TEST_F(Clusters, TheCatalogCommandListsThemAndDrawsOne) {
  define_and_load(3000);
  EXPECT_THAT(sh("vse catalog"), testing::ContainsRegex("BASE +KSDS +3000 .*PATH +PATH +over AIX"));
  EXPECT_THAT(sh("vse catalog 'b*' --json"),
              testing::AllOf(testing::ContainsRegex("\"records\": ?3000"), Not(HasSubstr("PATH"))));
  const std::string picture = sh("vse catalog BASE");
  for (const char* part : {"key of 6 at 0", "level 2       1  □\n", "level 1       3  □ □ □\n",
                           ",2  █\n", ",20  █▄········\n"})
    EXPECT_THAT(picture, HasSubstr(part));
  EXPECT_THAT(try_sh("vse catalog DEFAULT.MODEL.KSDS").output, HasSubstr("choose with --catalog"));
  EXPECT_EQ(try_sh("vse catalog NONE").status, 2);
}

// Each job merges records whose keys end in its number. The kill comes while later ones run.
TEST_F(Clusters, AKilledDaemonComesBackWithAllThatFinishedJobsWrote) {
  define_and_load(1000);
  write("check.jcl", "// JOB CHECK\n// EXEC IKQVCHK\n/&\n");
  for (const int first : {1, 21, 41}) {
    std::string deck;
    for (int number = first; number < first + 20; ++number)
      deck += job(" REPRO IFILE(SYSIPT) ODS(BASE)\n" + rows(number, 1000, 100));
    write("merges.jcl", deck);
    start();
    const int job_number = std::stoi(
        sh("vse submit merges.jcl --json | grep -o '\"number\": *[0-9]*' | head -1 | tr -dc 0-9"));
    sh(fmt::format("curl -sf --unix-socket sys/vsed.sock 'http://vse/v1/jobs/{}?wait=60'",
                   job_number + 1));
    stop(SIGKILL);
    EXPECT_THAT(sh("vse run check.jcl"), HasSubstr(" 0 ERRORS FOUND"));
    for (const int number : {0, first, first + 1})
      EXPECT_EQ(sh(fmt::format("vse get BASE | grep '^....{:02}'", number)),
                rows(number, 1000, 100));
    sh("vse command 'PDELETE RDR,ALL'");
  }
}

}  // namespace
}  // namespace vse::test
