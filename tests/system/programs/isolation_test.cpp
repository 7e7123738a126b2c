#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;

class UserPrograms : public ProgramRig {};

const std::string c_headers =
    "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <unistd.h>\n";

TEST_F(UserPrograms, ACrashALoopAndGreedAreAbendsThatLeaveFilesAsTheirDispSays) {
  restart("step_seconds: 86400", "step_seconds: 2");
  restart("program_megabytes: 2048", "program_megabytes: 256");
  catalog_c("WILD", c_headers + R"(
    int main(int count, char** words) {
      vse_acb kept = {"KEPT", 0, VSE_OUT}, work = {"WORK", 0, VSE_OUT};
      vse_open_acb(&kept), vse_open_acb(&work);
      vse_rpl one = {&kept, "\xC1", .record_length = 1}, other = {&work, "\xC1", .record_length = 1};
      vse_request(&one, VSE_PUT), vse_request(&other, VSE_PUT);
      puts("=> BEFORE");
      if (words[1][0] == 'C') *(volatile int*)0 = 1;
      if (words[1][0] == 'M') for (;;) *(volatile char*)malloc(1 << 24) = 1;
      if (words[1][0] == 'E') _exit(0);
      for (;;) {}
    })");
  run_job(cluster("KEPT", "NONINDEXED RECORDSIZE(1 1) TRACKS(1)") +
          cluster("WORK", "NONINDEXED RECORDSIZE(1 1) TRACKS(1) REUSE"));
  std::string kept;
  for (const auto& [parm, words] : {std::pair{"CRASH", "PROTECTION EXCEPTION"},
                                    {"MEMORY", "program_megabytes"},
                                    {"EXIT", "without returning"},
                                    {"LOOP", "step_seconds"}}) {
    const RunResult ran = run_job(
        fmt::format(
            "// ON $ABEND GOTO MEND\n// DLBL KEPT,'TEST.KEPT',,VSAM\n"
            "// DLBL WORK,'TEST.WORK',,VSAM,DISP=(OLD,KEEP,DELETE)\n// EXEC WILD,PARM='{}'\n",
            parm) +
        probe("SAY WRONG") + "/. MEND\n" + probe("SAY MENDED"));
    EXPECT_THAT(ran.said(), ElementsAre("BEFORE", "MENDED")) << ran.listing;
    EXPECT_THAT(ran.listing, HasSubstr(words));
    EXPECT_EQ(get("TEST.KEPT"), kept += "A\n");
    EXPECT_EQ(get("TEST.WORK"), "");
  }
}

TEST_F(UserPrograms, CobolFaultsSayWhere) {
  const Cobol program{.storage = "01 T. 05 E PIC X OCCURS 2. 01 N PIC 9 VALUE 3.",
                      .linkage = "01 NOWHERE PIC X.",
                      .procedure = "MOVE 'A' TO E (N).\nMOVE 'A' TO NOWHERE."};
  EXPECT_THAT(cancelled_job(compile_link_go(program)),
              AllOf(HasSubstr("0S03I"), HasSubstr("at line 11 of MAIN")));
  EXPECT_THAT(
      cancelled_job("// EXEC IGYCRCTL,GO,PARM='SSRANGE'\n" + program.source() + "/*\n"),
      AllOf(HasSubstr("0S05I"), HasSubstr(":10:"), HasSubstr("subscript of 'E' out of bounds")));
  EXPECT_THAT(cancelled_job(compile_link_go({.procedure = "CALL 'SYSTEM' USING 'true'."})),
              HasSubstr("cannot start the host's commands"));
}

TEST_F(UserPrograms, TheHostIsOutOfReachEvenBeforeMain) {
  const ScratchFolder folder;
  output_of(folder, "touch there");
  catalog_c("NOSY", c_headers + "#include <sys/socket.h>\n#include <sys/stat.h>\n#define IN \"" +
                        folder.path() + "/\"\n" + R"(
    __attribute__((constructor)) static void early(void) {
      struct stat status;
      printf("=> %d %d %d %d %d %d\n", fopen(IN "there", "r") != 0, fopen(IN "new", "w+") != 0,
             stat(IN "there", &status) == 0, unlink(IN "there") == 0, fork() >= 0,
             socket(AF_INET, SOCK_STREAM, 0) >= 0);
      execl("/bin/true", "true", NULL);
    }
    int main(void) { printf("=> %d", getenv("HOME") != 0); })");
  EXPECT_THAT(run_job("// EXEC NOSY\n").said(), ElementsAre("0 0 0 0 0 0", "0"));
  EXPECT_EQ(output_of(folder, "ls"), "there\n");
}

TEST_F(UserPrograms, ACppProgramHasStreamsFilesAndTheConsole) {
  catalog_c("FILES", R"(
    #include <ctime>
    #include <iostream>
    int main() {
      vse_dtf dtf{"LINES", nullptr, VSE_OUTPUT, VSE_VARBLK, 84};
      vse_file* file = vse_open(&dtf);
      for (std::string line; std::getline(std::cin, line);) {
        vse_to_ebcdic(line.c_str(), line.data(), line.size());
        vse_put(file, line.data(), line.size());
      }
      vse_close(file);
      dtf = {"LINES"};
      file = vse_open(&dtf);
      size_t length = 0;
      while (const void* record = vse_get(file, &length))
        std::cout << "=> " << length << vse_from_ebcdic(record, length) << '\n';
      dtf = {"NONE"};
      try {
        if (!vse_open(&dtf)) throw std::string(vse_error());
      } catch (const std::string& why) {
        std::cerr << "=> " << why.substr(0, 5) << '\n';
      }
      std::cout << "=> " << vse_ask("WHO") << ' ' << vse_upsi() << ' ' << std::time(nullptr) % 86400;
      return 3;
    })",
            "c++ -x c++");
  const RunResult ran =
      run_job(disk_file("LINES", 1515) + "// UPSI 01\n// EXEC FILES\nA\nBCD\n/*\n", {"ME"});
  EXPECT_THAT(ran.said(), ElementsAre("1A", "3BCD", "4381I", "ME 64 43200")) << ran.listing;
  EXPECT_EQ(ran.max_return_code, 3);
}

TEST_F(UserPrograms, RplsSearchUpdateAndGiveFeedback) {
  catalog_c("KEYS", c_headers + R"(
    static char area[2];
    static vse_acb acb = {"KEYED", 0, VSE_OUT};
    static vse_rpl rpl = {&acb, area, "\xC2", 2, 1};
    static void try(int request, unsigned options) {
      rpl.options = options;
      int code = vse_request(&rpl, request);
      printf("=> %d %d %s\n", code, (int)rpl.feedback, vse_from_ebcdic(area, 2));
    }
    int main(void) {
      vse_open_acb(&acb);
      try(VSE_GET, VSE_DIR);
      try(VSE_GET, VSE_DIR | VSE_KGE | VSE_UPD);
      area[1] = '\xF9';
      try(VSE_PUT, VSE_UPD);
      try(VSE_ENDREQ, 0);
      try(VSE_GET, VSE_UPD);
      try(VSE_ERASE, VSE_UPD);
      rpl.area_length = 1;
      try(VSE_GET, 0);
    })");
  run_job(cluster("KEYED", "KEYS(1 0) RECORDSIZE(2 2) TRACKS(1)"));
  put("TEST.KEYED", "A1\nC3\n");
  EXPECT_THAT(run_job("// DLBL KEYED,'TEST.KEYED',,VSAM\n// EXEC KEYS\n").said(),
              ElementsAre("8 16", "0 0 C3", "0 0 C9", "0 0 C9", "0 0 A1", "0 0 A1", "8 44 A1"));
  EXPECT_EQ(get("TEST.KEYED"), "C9\n");
}

TEST_F(UserPrograms, AChannelProgramStaysWithinItsExtents) {
  catalog_c("STRAY", R"(
    int main(void) {
      static const char vtoc[6] = {0, 0, 0, 0, 0, 1};
      vse_ccw seek = {7, 0, 6, vtoc};
      vse_ccb ccb = {"SYS020", 0, &seek, 1};
      if (*vse_parm()) ccb.file = vse_open(&(vse_dtf){"MINE", 0, VSE_OUTPUT, VSE_PHYSICAL});
      vse_excp(&ccb);
    })");
  for (const char* exec : {"// EXEC STRAY\n", "// EXEC STRAY,PARM='OPEN'\n"})
    EXPECT_THAT(cancelled_job(disk_file("MINE", 1515) + exec), HasSubstr("0P17I FILE PROT"));
}

}  // namespace
}  // namespace vse::test
