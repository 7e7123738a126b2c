#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;

class CompileCommand : public ::testing::Test {
 protected:
  void write(const std::string& name, const std::string& text) {
    output_of(folder_, fmt::format("cat > {} <<'END'\n{}END\n", name, text));
  }

  ScratchFolder folder_;
  std::string examples_ = "'" VSED_SOURCE_DIR "/examples'";
};

TEST_F(CompileCommand, TheCExamplesRunFromACopyOfTheInstalledFiles) {
  const std::string listing = output_of(
      folder_, "mkdir -p moved/bin && cp '" VSED_BIN_DIR "/vse' moved/bin && cp -r '" VSED_BIN_DIR
               "/../include' '" VSED_BIN_DIR
               "/../libexec' moved && "
               "export VSE_SYSTEM=sys && moved/bin/vse init sys && moved/bin/vse compile " +
                   examples_ + "/c/*.c --into PRD2.CONFIG && moved/bin/vse run " + examples_ +
                   "/c/run.jcl");
  EXPECT_THAT(listing, AllOf(HasSubstr("RBA   160: 0007 WASHER"),
                             HasSubstr("K017: THE RECORD OF TRACK 17"), Not(HasSubstr("warning"))));
}

TEST_F(CompileCommand, FaultsAreToldByTheFilesOwnLines) {
  write("book.cpy", in_area_a("01 A PIC X.\n01 B PIC X."));
  write("good.cbl",
        Cobol{.name = "GOOD", .storage = "COPY BOOK.", .procedure = "MOVE A TO B."}.source());
  write("bad.cbl",
        Cobol{.name = "BAD", .storage = "COPY BOOK.", .procedure = "MOVE A TO NOWHERE."}.source());
  output_of(folder_, "sed -i 's/$/\\r/' good.cbl && vse init sys");
  const ShellOutcome outcome =
      run_shell(folder_, "vse compile --system sys bad.cbl good.cbl book.cpy --into PRD2.CONFIG");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.output,
              AllOf(HasSubstr("bad.cbl:8: error: 'NOWHERE' is not defined"),
                    HasSubstr("GOOD.PHASE cataloged in PRD2.CONFIG"), Not(HasSubstr("BAD.PHASE"))));
  EXPECT_THAT(run_shell(folder_, "vse compile --system sys old.asm --into PRD2.CONFIG").output,
              HasSubstr("assembler"));
}

TEST_F(CompileCommand, UnchangedSourceIsCompiledOnceForAllSystems) {
  write("cobc", "#!/bin/sh\necho run >> '" + (folder_ / "runs") + "'\nexec " +
                    output_of(folder_, "command -v cobc | tr -d '\\n'") + " \"$@\"\n");
  const auto run_showing = [&](const std::string& text) {
    write("job",
          "// JOB A\n" + compile_link_go({.procedure = "DISPLAY '=> ' '" + text + "'."}) + "/&\n");
    EXPECT_THAT(
        output_of(folder_, "chmod +x cobc && PATH=$PWD:$PATH VSE_CACHE=$PWD/cache vse run job"),
        HasSubstr("=> " + text));
    return output_of(folder_, "wc -l < runs");
  };
  EXPECT_EQ(run_showing("ONE"), "1\n");
  EXPECT_EQ(run_showing("ONE"), "1\n");
  EXPECT_EQ(run_showing("TWO"), "2\n");
  output_of(folder_, "truncate -s -1 cache/cobol/*");
  EXPECT_EQ(run_showing("TWO"), "3\n");
  EXPECT_THAT(run_shell(folder_, "PATH='" VSED_BIN_DIR "' vse run job").output,
              HasSubstr("install the package gnucobol3"));
}

}  // namespace
}  // namespace vse::test
