// The host's short cuts for counters and texts, against fields that GnuCOBOL's general code
// handles.

#include <random>

#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using CobolShortCuts = ProgramRig;

TEST_F(CobolShortCuts, BinaryCountersEndAsPackedOnesDo) {
  const std::array pictures{"S9(4)", "9(4)", "S99", "S9(9)", "9(9)", "S9(5)"};
  Cobol program{.storage =
                    "01 SHORT-B PIC 9(3).\n01 SHORT-P PIC 9(3).\n"
                    "01 LONG-B PIC 9(12).\n01 LONG-P PIC 9(12).\n"};
  for (std::size_t kind = 0; kind < pictures.size(); ++kind) {
    program.storage += fmt::format(
        "01 B{0} PIC {1} COMP VALUE 0.\n01 P{0} PIC {1} COMP-3 VALUE 0.\n", kind, pictures[kind]);
  }
  std::mt19937 random(5);
  constexpr std::size_t steps = 120;
  for (std::size_t step = 0; step < steps; ++step) {
    const std::size_t to = random() % pictures.size();
    const std::size_t from = random() % (2 * pictures.size());
    const std::string literal =
        std::to_string(random() % 1'000'000'000).substr(0, 1 + random() % 9);
    const bool adds = random() % 2 == 0;
    for (const char usage : {'B', 'P'}) {
      program.procedure += fmt::format(
          "    {1} {2} {3} {0}{4}\n      ON SIZE ERROR MOVE 7 TO {0}{4} END-{1}\n"
          "    MOVE {0}{4} TO SHORT-{0} LONG-{0}\n    DISPLAY '=> ' {0}{4} ' ' SHORT-{0} ' ' "
          "LONG-{0}\n",
          usage, adds ? "ADD" : "SUBTRACT",
          from < pictures.size() ? fmt::format("{}{}", usage, from) : literal, adds ? "TO" : "FROM",
          to);
    }
  }
  program.procedure += "    STOP RUN.\n";
  const Texts said = said_by(program);
  ASSERT_EQ(said.size(), 2 * steps);
  for (std::size_t step = 0; step < steps; ++step)
    EXPECT_EQ(said[2 * step], said[2 * step + 1]) << "step " << step;
}

TEST_F(CobolShortCuts, TextsOfOneLengthCompareInEbcdicOrder) {
  const Cobol program{.storage =
                          "01 T1 PIC XX VALUE 'Aa'.\n01 T2 PIC XX VALUE 'AB'.\n"
                          "01 T3 PIC XX VALUE 'A1'.\n01 T4 PIC XX VALUE 'A1'.\n",
                      .procedure =
                          "    IF T1 < T2 DISPLAY '=> LOWER CASE FIRST' END-IF\n"
                          "    IF T3 > T2 DISPLAY '=> DIGITS LAST' END-IF\n"
                          "    IF T3 >= T4 AND T3 <= T4 DISPLAY '=> EQUAL' END-IF\n"
                          "    STOP RUN.\n"};
  EXPECT_EQ(said_by(program), (Texts{"LOWER CASE FIRST", "DIGITS LAST", "EQUAL"}));
}

}  // namespace
}  // namespace vse::test
