#include <random>

#include "access/record_map/copybook.h"
#include "base/file.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"
#include "tests/support/tapes.h"

namespace vse::maps {
namespace {

// Random entries at `level`, each on a line of its own.
void add_entries(std::mt19937& random, unsigned level, unsigned& names, std::string& text) {
  constexpr std::array pictures{
      "X({})",          "9({})",       "S9({})V99",      "S9({})PP COMP-3",
      "9({}) COMP-3",   "S9({}) COMP", "9({})V9 BINARY", "S9({}) SIGN LEADING SEPARATE",
      "Z({}),ZZ9.99CR", "A({})B/0X"};
  for (auto count = 1 + random() % 4; count > 0; --count) {
    const unsigned name = ++names;
    const bool occurs = random() % 4 == 0;
    text += fmt::format("{:11}{:02} F{} {}", "", level, name,
                        occurs ? fmt::format("OCCURS {}", 1 + random() % 3) : "");
    if (level < 5 && random() % 3 == 0) {
      text += ".\n";
      add_entries(random, level + 1, names, text);
    } else {
      text +=
          " PIC " +
          fmt::format(fmt::runtime(pictures.at(random() % pictures.size())), 1 + random() % 16) +
          ".\n";
    }
    if (!occurs && random() % 4 == 0)
      text += fmt::format("{:11}{:02} F{} REDEFINES F{} PIC X.\n", "", level, ++names, name);
  }
}

TEST(Copybook, RecordsAreAsLongAsGnuCobolMakesThem) {
  const test::ScratchFolder folder;
  if (test::run_shell(folder, "command -v cobc").status != 0) GTEST_SKIP() << "there is no cobc";
  std::mt19937 random(2);
  unsigned names = 0;
  std::string entries;
  std::string displays;
  for (int record = 0; record < 60; ++record) {
    entries += fmt::format("       01 R{}.\n", record);
    add_entries(random, 2, names, entries);
    displays += fmt::format("{:11}DISPLAY LENGTH OF R{}.\n", "", record);
  }
  test::set_content(
      host_files(), folder.path() + "/sizes.cbl",
      "       IDENTIFICATION DIVISION.\n       PROGRAM-ID. SIZES.\n       DATA DIVISION.\n"
      "       WORKING-STORAGE SECTION.\n" +
          entries + "       PROCEDURE DIVISION.\n" + displays);
  std::string lengths;
  for (const Field& record : test::must(parse_data_description(entries)))
    lengths += fmt::format("{}\n", record.length);
  // On Debian 13, every GnuCOBOL program warns about its libxml on standard error.
  EXPECT_EQ(test::output_of(folder, "cobc -x -w -std=ibm sizes.cbl && ./sizes 2>warnings"),
            lengths);
}

}  // namespace
}  // namespace vse::maps
