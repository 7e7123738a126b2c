#include <random>

#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

using CobolSortVerb = ProgramRig;

TEST_F(CobolSortVerb, EachKindOfNumberSortsByItsValueAndEqualRecordsKeepTheirOrder) {
  const std::array kinds{"S9(4)",        "S9(4)V9 SIGN LEADING", "S9(4) SIGN TRAILING SEPARATE",
                         "S9(4) COMP-3", "S9(5)V99 COMP-3",      "S9(4) COMP",
                         "S9(9) COMP",   "S9(16)V99 COMP",       "S9(4)PP"};
  std::mt19937 random(9);
  std::vector<std::pair<int, int>> records;
  Cobol program{.selects = "SELECT W ASSIGN TO SORTWK1.",
                .files = "SD W. 01 WR. 05 PLACE PIC 999.\n",
                .storage = "01 V PIC S9(4). 01 N PIC 999 VALUE 0."};
  std::string make = "MAKE SECTION.\n";
  for (int place = 1; place <= 30; ++place) {
    records.emplace_back((static_cast<int>(random() % 21) - 10) * (place % 2 == 0 ? 100 : 900),
                         place);
    make +=
        fmt::format("    MOVE {} TO V MOVE {} TO PLACE PERFORM ONE\n", records.back().first, place);
  }
  std::string one = "ONE SECTION.\n";
  Texts expected;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    program.files += fmt::format("05 K{} PIC {}.\n", kind, kinds[kind]);
    one += fmt::format("    MOVE V TO K{}\n", kind);
    for (const int sign : {1, -1}) {
      program.procedure +=
          fmt::format("    SORT W {} K{} INPUT PROCEDURE MAKE\n    OUTPUT PROCEDURE SHOW\n",
                      sign == 1 ? "ASCENDING" : "DESCENDING", kind);
      auto sorted = records;
      std::ranges::stable_sort(sorted, {},
                               [sign](const auto& record) { return sign * record.first; });
      for (const auto& record : sorted) expected.push_back(fmt::format("{:03}", record.second));
    }
  }
  program.procedure =
      "MAIN-LINE SECTION.\n" + program.procedure + "    STOP RUN.\n" + make + "    .\n" + one +
      "    RELEASE WR.\nSHOW SECTION.\n    PERFORM 30 TIMES\n"
      "    RETURN W AT END DISPLAY '=> SHORT' END-RETURN\n    DISPLAY '=> ' PLACE END-PERFORM\n"
      "    RETURN W AT END CONTINUE NOT AT END DISPLAY '=> LONG'.\n";
  EXPECT_EQ(said_by(program), expected);
}

TEST_F(CobolSortVerb, WhatMemoryCannotHoldGoesToTheWorkFileAndThenToVsamSpace) {
  const Cobol program{.selects = "SELECT W ASSIGN TO SORTWK1.",
                      .files = "SD W. 01 WR. 05 K PIC 9(4). 05 PIC X(29992). 05 TAIL PIC 9(4).",
                      .storage = "01 N PIC 9(4). 01 GOOD PIC 9(4) VALUE 0.",
                      .procedure = R"(SORT W ASCENDING K INPUT PROCEDURE MAKE OUTPUT PROCEDURE SHOW
                                      DISPLAY '=> ' GOOD STOP RUN.
                                      MAKE. PERFORM VARYING N FROM 0 BY 1 UNTIL N = 5000
                                      COMPUTE K TAIL = FUNCTION MOD(N * 1237, 5000)
                                      RELEASE WR END-PERFORM.
                                      SHOW. PERFORM VARYING N FROM 0 BY 1 UNTIL N = 5000
                                      RETURN W AT END STOP RUN END-RETURN
                                      IF K = N AND TAIL = N ADD 1 TO GOOD END-IF END-PERFORM.)"};
  EXPECT_EQ(said_by(program, disk_file("SORTWK1", 1515, 100)), Texts{"5000"});
  EXPECT_THAT(run_job(compile_link_go(program, disk_file("SORTWK1", 0, 100))).listing,
              HasSubstr("EXTENT OVERLAP ON VTOC SORTWK1"));
}

TEST_F(CobolSortVerb, WhatAnAlphabetLeavesOutFollowsInEbcdicOrder) {
  const Cobol program{.special_names = R"(ALPHABET SMALL IS 'z' '$'
                          ALPHABET MIXED IS '9' THRU 'Y' 'B' ALSO 'b'.)",
                      .selects = "SELECT W ASSIGN TO SORTWK1.",
                      .files = "SD W. 01 K PIC X.",
                      .storage = "01 T PIC X(9) VALUE '1AZBzb$a2'. 01 U PIC X(9). 01 N PIC 99.",
                      .procedure = R"(SORT W ASCENDING K DUPLICATES SEQUENCE SMALL
                      INPUT PROCEDURE MAKE OUTPUT PROCEDURE SHOW
                      SORT W ASCENDING K DUPLICATES SEQUENCE MIXED
                      INPUT PROCEDURE MAKE OUTPUT PROCEDURE SHOW STOP RUN.
                      MAKE. PERFORM VARYING N FROM 1 BY 1 UNTIL N > 9
                      RELEASE K FROM T(N:1) END-PERFORM.
                      SHOW. PERFORM VARYING N FROM 1 BY 1 UNTIL N > 9
                      RETURN W INTO U(N:1) AT END STOP RUN END-RETURN END-PERFORM
                      DISPLAY '=> ' U.)"};
  EXPECT_EQ(said_by(program), (Texts{"z$abABZ12", "21ZBb$azA"}));
}

TEST_F(CobolSortVerb, AReleaseOutsideItsSortIsAnAbend) {
  const Cobol program{.selects = "SELECT W ASSIGN TO SORTWK1.",
                      .files = "SD W. 01 WR PIC X.",
                      .procedure = "RELEASE WR STOP RUN."};
  EXPECT_THAT(run_job(compile_link_go(program)).listing, HasSubstr("outside its file's SORT"));
}

}  // namespace
}  // namespace vse::test
