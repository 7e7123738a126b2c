#include <random>

#include "base/text.h"
#include "programs/cobol/source/translation.h"
#include "tests/system/programs/program_rig.h"

namespace vse::test {
namespace {

cobol::Translation translated(const std::string& source, cobol::Diagnostics& diagnostics,
                              bool is_dos_cobol = false) {
  const auto cards = split(source, '\n');
  const cobol::SourceRules rules{CodePage::cp037(), is_dos_cobol,
                                 [](const std::string&) -> Result<cobol::Lines> {
                                   return cobol::Lines{"       01 A PIC X."};
                                 }};
  return translate(read_source({cards.begin(), cards.end()}, rules, diagnostics).tokens,
                   {is_dos_cobol}, diagnostics);
}

TEST(CobolTranslation, EveryFormOfAssignKeepsItsUnitAndName) {
  for (const auto& [assignment, unit, filename] :
       {std::tuple{"SYS010-UR-1403-S-PRINT", "SYS010", "PRINT"},
        {"SYS011-UR-2540R-S", "SYS011", "SYS011"},
        {"SYS004-UT-2314-S-SYS005", "SYS004", "SYS005"},
        {"SYS002-FBA1-S-WORK", "SYS002", "WORK"},
        {"SYS001-UT-SORTWK1", "SYS001", "SORTWK1"},
        {"SYS007-UR-IJSYSIN", "SYS007", "IJSYSIN"},
        {"SYS000-DA-2314-I-ISFILE", "SYS000", "ISFILE"},
        {"'SYS009' UNIT-RECORD 1403", "SYS009", "SYS009"},
        {"2 SYS001-UT-3330-S", "SYS001", "SYS001"},
        {"UT-S-TAPEIN", "", "TAPEIN"},
        {"AS-ENTRIES", "", "ENTRIES"},
        {"SYSLST", "SYSLST", "SYSLST"},
        {"CUSTOMERS", "", "CUSTOME"}}) {
    cobol::Diagnostics diagnostics;
    const auto files =
        translated(Cobol{.selects = fmt::format("SELECT F ASSIGN TO {}.", assignment)}.source(),
                   diagnostics)
            .files;
    ASSERT_EQ(files.size(), 1) << assignment;
    EXPECT_EQ(files[0].unit, unit) << assignment;
    EXPECT_EQ(files[0].filename, filename) << assignment;
  }
}

TEST(CobolTranslation, NoMistakeLetsACopyThrough) {
  const std::string source =
      output_of(ScratchFolder(), "cat '" VSED_SOURCE_DIR "/tests/system/programs/FILEOPS.cbl'");
  const auto slips = split(
      "COPY,COPY A REPLACING,==,',(,),.,FD,01,REDEFINES,REPLACE,EXAMINE,NOTE,SORT,USING,FUNCTION,"
      "OCCURS 99999,END PROGRAM,DATA DIVISION,SPECIAL-NAMES,AFTER,OF,<,'COPY A',+1COPY",
      ',');
  std::mt19937 random(1);
  for (int round = 0; round < 150; ++round) {
    std::string text =
        source.substr(0, round % 3 == 0 ? random() % source.size() + 1 : source.size());
    for (int count = 0; count < 3; ++count) {
      const std::string slip = fmt::format(" {} ", slips[random() % slips.size()]);
      const std::size_t at = random() % text.size();
      if (at > text.rfind('\n', at) + 8) text.insert(at, slip);
    }
    cobol::Diagnostics diagnostics;
    const std::string given = translated(text, diagnostics, round % 2 == 0).text;
    const bool is_refused = diagnostics.worst() == cobol::Severity::severe;
    EXPECT_TRUE(is_refused || given.find("COPY") == std::string::npos) << text;
  }
}

}  // namespace
}  // namespace vse::test
