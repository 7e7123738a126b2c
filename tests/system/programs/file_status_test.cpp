#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

// The file-ids hold words of the messages that go with the statuses 34, 35 and 39.
class FileStatusWords : public ProgramRig {
 protected:
  static constexpr std::array file_ids{
      "ORDINARY", "EXTENTS", "NOT ASSIGNED", "NO FORMAT 1", "NO LABEL INFORMATION", "CANNOT HAVE"};

  // Runs the statements on a file F of 80-byte records, and gives the status that they leave.
  std::string status_after(const std::string& filename, const std::string& labels,
                           const std::string& statements) {
    const Texts said = said_by({.selects = "SELECT F ASSIGN TO " + filename + " FILE STATUS S.",
                                .files = "FD F. 01 R PIC X(80).",
                                .storage = "01 S PIC XX.",
                                .procedure = statements + "\nDISPLAY '=> ' S STOP RUN."},
                               labels);
    return said.empty() ? "none" : said.back();
  }

  static std::string labels_of(const std::string& filename, const std::string& file_id,
                               unsigned first_track) {
    return fmt::format(
        "// ASSGN SYS020,DISK,VOL=SYSWK2,SHR\n// DLBL {},'{}',99/365\n"
        "// EXTENT SYS020,SYSWK2,1,0,{},1\n",
        filename, file_id, first_track);
  }
};

TEST_F(FileStatusWords, OpenGivesTheSameStatusForAnyFileId) {
  unsigned track = 1500;
  for (const char* file_id : file_ids) {
    const std::string labels = labels_of("FILE", file_id, ++track);
    EXPECT_EQ(status_after("FILE", labels, "OPEN INPUT F"), "35") << file_id;
    // The second OPEN meets the unexpired file of the first, and its message has the file-id.
    EXPECT_EQ(status_after("FILE", labels, "OPEN OUTPUT F CLOSE F OPEN OUTPUT F"), "30") << file_id;
  }
}

TEST_F(FileStatusWords, WriteGivesTheSameStatusForAnyFilename) {
  unsigned track = 1500;
  for (const std::string filename : {"ORDINRY", "EXTENTS"}) {
    const std::string fill = "OPEN OUTPUT F PERFORM UNTIL S NOT = '00'\nWRITE R END-PERFORM";
    const auto full =
        run_job(compile_link_go({.selects = "SELECT F ASSIGN TO " + filename + " FILE STATUS S.",
                                 .files = "FD F. 01 R PIC X(80).",
                                 .storage = "01 S PIC XX.",
                                 .procedure = fill + " DISPLAY '=> ' S CLOSE F."},
                                labels_of(filename, filename, ++track)));
    EXPECT_EQ(full.said(), Texts{"34"}) << filename;
    // The SAM ESDS is defined with records that are too short for the second WRITE.
    const auto misfit = run_job(
        cluster(filename,
                "NONINDEXED RECORDFORMAT(UNDEF) -\n RECORDSIZE(100 100) TRACKS(1 1) REUSE") +
        compile_link_go(
            {.selects = "SELECT F ASSIGN TO " + filename + " FILE STATUS S.",
             .files = "FD F RECORDING U. 01 R PIC X(80). 01 LONG PIC X(101).",
             .storage = "01 S PIC XX.",
             .procedure = "OPEN OUTPUT F DISPLAY '=> ' S\nWRITE LONG DISPLAY '=> ' S."}));
    EXPECT_EQ(misfit.said(), (Texts{"00", "30"})) << misfit.listing << misfit.log;
  }
}

TEST_F(FileStatusWords, ReadGivesTheSameStatusForAnyFilename) {
  put("ODD", std::string(50, 'X'),
      {{"volume", "SYSWK2"}, {"as", "fixed"}, {"record-size", "50"}, {"extent", "1500,1"}});
  for (const std::string filename : {"ORDINRY", "EXTENTS"}) {
    const Texts said = said_by({.selects = "SELECT F ASSIGN TO " + filename + " FILE STATUS S.",
                                .files = "FD F RECORDING V. 01 R PIC X(80).",
                                .storage = "01 S PIC XX.",
                                .procedure = "OPEN INPUT F READ F DISPLAY '=> ' S."},
                               labels_of(filename, "ODD", 1500));
    EXPECT_EQ(said, Texts{"30"}) << filename;
  }
}

// --replace answers only the question about a file with the same file-id.
TEST_F(FileStatusWords, ReplaceDoesNotDeleteAnotherFileWhateverItsName) {
  const Query extent{{"volume", "SYSWK2"}, {"record-size", "80"}, {"extent", "1500,1"}};
  put("EQUAL%20FILE%20ID", "KEPT\n", extent);
  Query replacing = extent;
  replacing.emplace("replace", "true");
  EXPECT_THAT(refusal(call("PUT", "files/OTHER", replacing, "NEW\n")), HasSubstr("OVERLAP"));
  EXPECT_EQ(get("EQUAL%20FILE%20ID"), "KEPT\n");
}

}  // namespace
}  // namespace vse::test
