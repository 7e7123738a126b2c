#include <gmock/gmock.h>

#include "access/labels/tape_labels.h"
#include "base/text.h"
#include "tests/support/shell.h"
#include "tests/support/tape_formats.h"

namespace vse::daemon {
namespace {

using test::Blocks;
using test::tape_mark;
using testing::ContainsRegex;

class TapeCommands : public testing::Test {
 protected:
  void make_tape(const Blocks& blocks) { test::write_tape(files, folder / "t.aws", blocks); }
  static std::string cards(std::string_view lines) {
    std::string block;
    for (const std::string_view line : split(lines, '\n')) block += test::ebcdic(line, 80);
    return block;
  }
  static Blocks labelled(const Blocks& data, const access::TapeFileLabel& label) {
    const access::TapeLabelCodec codec(CodePage::cp037());
    Blocks blocks{std::string(chars_of(codec.encode_volume("TAPE01")))};
    for (const std::string_view group : {"HDR", "EOF"}) {
      blocks.emplace_back(chars_of(codec.encode_first(group, label)));
      blocks.emplace_back(chars_of(codec.encode_second(group, label, "JOB")));
      if (group == "HDR") blocks.push_back(tape_mark);
      if (group == "HDR") blocks.insert(blocks.end(), data.begin(), data.end());
      blocks.push_back(tape_mark);
    }
    return blocks;
  }
  std::string vse(const std::string& arguments, int status = 0) {
    const test::ShellOutcome outcome = run_shell(folder, "vse tape " + arguments);
    EXPECT_EQ(outcome.status, status) << arguments << '\n' << outcome.output;
    return outcome.output;
  }

  test::ScratchFolder folder;
  FileSystem& files = host_files(Durability::scratch);
};

TEST_F(TapeCommands, AnAwkwardTapeLosesNothing) {
  const Blocks blocks{tape_mark, "A", "BB", tape_mark, tape_mark, std::string(70'000, 'C')};
  test::set_content(files, folder / "t.zip", test::zipped({{"t", test::chunked_aws(blocks, 99)}}));
  vse("copy t.zip t.het");
  EXPECT_EQ(test::read_tape(files, folder / "t.het"), blocks);
  EXPECT_LT(test::content_of(files, folder / "t.het").size(), 1000);
  EXPECT_THAT(vse("map t.het"), ContainsRegex("1 +2 +1-2 +3 +1\n +2 +1 +70000 +70000 +3\n"));
  EXPECT_EQ(vse("extract t.het 1"), "ABB");
  EXPECT_EQ(vse("extract t.het 2"), blocks.back());
  EXPECT_THAT(vse("extract t.het 3", 2), ContainsRegex("has no file 3"));
  EXPECT_THAT(vse("copy t.het t.gz", 2), ContainsRegex("aws or .het"));
}

TEST_F(TapeCommands, LabelsNameAFileAndGiveItsRecords) {
  const auto block = [](const char* digits) { return std::string(chars_of(*from_hex(digits))); };
  make_tape(labelled({block("000F000000060000C1C200050100C3"), block("0009000000050200C4")},
                     {.file_id = "MY.DATA", .block_count = 2, .record_format = "VBS"}));
  EXPECT_THAT(vse("map t.aws --json"), ContainsRegex(R"("file_id": ?"MY.DATA")"));
  EXPECT_EQ(vse("extract t.aws my.data --as text"), "AB\nCD\n");
  vse("extract t.aws --output out");
  EXPECT_EQ(test::content_of(files, folder / "out"), block("00060000C1C200060000C3C4"));
  EXPECT_THAT(vse("extract t.aws --output out", 2), ContainsRegex("out exists"));
  EXPECT_THAT(vse("extract t.aws --lrecl 7", 2), ContainsRegex("WRONG LENGTH"));
}

TEST_F(TapeCommands, ALaterVolumeIsNotTakenForTheWholeFile) {
  make_tape(labelled({"A"}, {.volume_sequence = 2, .block_count = 1, .record_format = "U"}));
  EXPECT_EQ(vse("extract t.aws", 1), "Afile 1 begins on another tape\n");
}

TEST_F(TapeCommands, AWrongBlockCountIsAFinding) {
  make_tape(labelled({"A"}, {.block_count = 2, .record_format = "U"}));
  EXPECT_THAT(vse("map t.aws", 1), ContainsRegex("1 blocks, and its trailer label says 2"));
  EXPECT_THAT(vse("extract t.aws", 1), testing::StartsWith("Afile 1"));
}

TEST_F(TapeCommands, WhatPrecedesDamageIsSaved) {
  const std::string image = test::chunked_aws({"A", tape_mark, "B", "LOST"}, 99);
  test::set_content(files, folder / "t.aws", image.substr(0, image.size() - 1));
  EXPECT_THAT(vse("map t.aws", 1), ContainsRegex("damaged at offset 20"));
  EXPECT_EQ(vse("extract t.aws 1"), "A");
  EXPECT_THAT(vse("extract t.aws 2", 1), ContainsRegex("^B.*damaged at offset 20"));
  vse("copy t.aws saved.aws", 1);
  EXPECT_EQ(test::read_tape(files, folder / "saved.aws"), (Blocks{"A", tape_mark, "B"}));
  EXPECT_THAT(vse("copy t.aws t.aws --force", 2), ContainsRegex("not replaced"));
}

TEST_F(TapeCommands, ArchivedDecksAreListedAndTakenOut) {
  const std::string power = "* $$ JOB JNM=NIGHTLY\n// JOB ONE\n/&\n// JOB TWO\n/&\n* $$ EOJ";
  make_tape({cards("NO JOB\nIN HERE"), tape_mark, cards(power), cards("// JOB ../UP\n/&"),
             tape_mark, test::ebcdic("V// JOB PUNCHED", 81), test::ebcdic("V/&", 81)});
  EXPECT_THAT(vse("extract t.aws --decks --output decks"),
              ContainsRegex("1 +NIGHTLY +2 +1 +6\n +2 +../UP +2 +7 +2\n +3 +PUNCHED +3 +1 +2\n"));
  EXPECT_EQ(output_of(folder, "ls decks"), "0001-NIGHTLY.jcl\n0002-___UP.jcl\n0003-PUNCHED.jcl\n");
  EXPECT_EQ(vse("extract t.aws --deck nightly"), power + '\n');
  EXPECT_EQ(vse("extract t.aws --deck 3"), "// JOB PUNCHED\n/&\n");
  EXPECT_THAT(vse("extract t.aws --deck OTHER", 2), ContainsRegex("no deck OTHER"));
}

TEST_F(TapeCommands, ADeckWithBinaryCardsStaysExact) {
  const std::string deck = cards("// JOB LINK") + std::string(80, '\x02') + cards("/&");
  make_tape({deck});
  vse("extract t.aws --deck LINK --output deck");
  EXPECT_EQ(test::content_of(files, folder / "deck"), deck);
}

}  // namespace
}  // namespace vse::daemon
