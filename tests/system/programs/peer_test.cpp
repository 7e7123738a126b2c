#include <random>

#include "base/text.h"
#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

const std::string programs_folder = VSED_SOURCE_DIR "/tests/system/programs/";

// Cards for FILEOPS. The keys are digits, whose order is the same in ASCII and EBCDIC.
std::string random_operations(char file, unsigned seed) {
  std::mt19937 random(seed);
  std::string cards;
  const auto add = [&](std::string_view choices) {
    const char what = choices[random() % choices.size()];
    const std::uint64_t key = 1 + random() % 60;
    const std::uint64_t group = random() % 9;
    // GnuCOBOL rewrites and deletes an empty slot, where IBM gives status 23.
    if (file == 'R' && (what == 'X' || what == 'D')) cards += fmt::format("RW{:03}00000\n", key);
    cards += fmt::format("{}{}{:03}{:02}{:03}\n", file, what, key, group, random() % 1000);
    return what;
  };
  const std::string_view searches = file == 'K' ? "RA=>+G" : "R=>+";
  add("O");
  for (int count = 0; count < 30; ++count) add("W");
  for (int session = 0; session < 8; ++session) {
    add("C");
    add(file == 'S' ? "CNWX" : "CNWXDR");
    add(file == 'S' ? "IUUE" : "IUU");
    for (int count = 0; count < 40; ++count) {
      if (file == 'S') {
        add("NNNNXW");
        continue;
      }
      // GnuCOBOL moves its position in a change, so a search comes before the next READ NEXT.
      if (count > 0) add("WWXDDU");
      if (count > 0) add(searches);
      for (auto reads = random() % 6; reads > 0; --reads) add("N");
    }
  }
  add("C");
  return cards + "END\n";
}

// Leaves out what IBM documents otherwise: status 02 on a READ or a REWRITE, and the position
// after a search that failed, which GnuCOBOL keeps. GnuCOBOL 3.2 also omits 02 on a WRITE, and
// gives 21 for 23 on the REWRITE of a missing key.
Texts comparable(const Texts& lines, bool is_3_2) {
  Texts kept;
  bool is_lost = false;
  for (std::string line : lines) {
    const char what = line.at(1);
    if ((what != 'W' || is_3_2) && line.substr(3, 2) == "02") line[4] = '0';
    if (is_3_2 && line.starts_with("KX 21")) line[4] = '3';
    if (std::string_view("RA=>+GC").find(what) != std::string_view::npos)
      is_lost = line.substr(3, 2) == "23";
    if (what != 'N' || !is_lost) kept.push_back(line);
  }
  return kept;
}

class CobolPeer : public ProgramRig {
 protected:
  void catalog_file(const std::string& name) {
    ASSERT_TRUE(call("POST", "phases/PRD2.CONFIG", {},
                     output_of(folder_, "cat '" + programs_folder + name + "'")));
  }

  ScratchFolder folder_;
};

TEST_F(CobolPeer, RandomFileOperationsEndAsUnderGnuCobolsOwnHandler) {
  catalog_file("FILEOPS.cbl");
  output_of(folder_, "cobc -x -std=ibm -o fileops '" + programs_folder + "FILEOPS.cbl'");
  run_job(cluster("KEYED", "KEYS(3 0) RECORDSIZE(7 7) TRACKS(2 2) REUSE") +
          cluster("SLOTS", "NUMBERED RECORDSIZE(7 7) TRACKS(2 2) REUSE") +
          cluster("PLAIN", "NONINDEXED RECORDSIZE(7 7) TRACKS(2 2) REUSE") + R"(// EXEC IDCAMS
 DEFINE AIX(NAME(TEST.GROUPS) RELATE(TEST.KEYED) KEYS(2 3) REUSE -
   NONUNIQUEKEY UPGRADE RECORDSIZE(50 400) TRACKS(2 2) VOLUMES(SYSWK1))
 DEFINE PATH(NAME(TEST.PATH) PATHENTRY(TEST.GROUPS))
/*
)");
  const bool is_3_2 = output_of(folder_, "cobc -V").find(") 3.2") != std::string::npos;
  for (unsigned seed = 1; seed <= 12; ++seed) {
    const std::string cards = random_operations("KRS"[seed % 3], seed);
    const std::string plain =
        seed % 2 == 0 ? "// DLBL PLAIN,'TEST.PLAIN',,VSAM\n"
                      : "// DLBL PLAIN,'TEST.SAM',,VSAM,RECORDS=500,RECSIZE=7\n// EXTENT ,SYSWK1\n";
    const RunResult ours =
        run_job(fmt::format("// DLBL KEYED,'TEST.KEYED',,VSAM\n// DLBL "
                            "SLOTS,'TEST.SLOTS',,VSAM\n{}// EXEC FILEOPS\n{}/*\n",
                            plain, cards));
    const RunResult theirs{
        output_of(folder_, "./fileops 2>warnings <<'STOP'\n" + cards + "STOP\n")};
    const Texts our_lines = comparable(ours.said(), is_3_2);
    const Texts their_lines = comparable(theirs.said(), is_3_2);
    ASSERT_GT(their_lines.size(), 300);
    const auto [our_line, their_line] = std::ranges::mismatch(our_lines, their_lines);
    ASSERT_EQ(our_line == our_lines.end() ? "the end" : *our_line,
              their_line == their_lines.end() ? "the end" : *their_line)
        << "seed " << seed << ", after "
        << testing::PrintToString(Texts(std::max(our_lines.begin(), our_line - 8), our_line));
  }
}

TEST_F(CobolPeer, KeybenchRunsInAllFourModes) {
  catalog_file("KEYBENCH.cbl");
  run_job(cluster("MASTER", "KEYS(16 0) RECORDSIZE(200 200) CYLINDERS(10 10) REUSE"));
  std::string loaded;
  for (const char mode : std::string_view("LSRISR")) {
    const RunResult ran = run_job(fmt::format(
        "// DLBL MASTER,'TEST.MASTER',,VSAM\n// EXEC KEYBENCH\n{} 000005000\n/*\n", mode));
    EXPECT_THAT(ran.listing, HasSubstr(fmt::format("MODE {} RECORDS 000005000 STATUS 00", mode)));
    if (mode == 'L') loaded = hex_of("TEST.MASTER");
  }
  ASSERT_EQ(loaded.size(), 5000 * 400);
  EXPECT_EQ(loaded.substr(4999 * 400 + 24, 30), "F4F9F9F900000012345CE5E2C1D440");
  EXPECT_TRUE(hex_of("TEST.MASTER") == loaded);
}

}  // namespace
}  // namespace vse::test
