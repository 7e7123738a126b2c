#include "devices/tape/reel.h"

#include <gmock/gmock.h>

#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"
#include "tests/support/tape_formats.h"

namespace vse::devices {
namespace {

using test::Blocks;
using test::chunked_aws;
using test::content_of;
using test::must;
using test::read_tape;
using test::refusal;
using test::set_content;
using test::tape_mark;
using testing::HasSubstr;

// It starts with a tape mark, goes on after two, and ends with none.
Blocks awkward_blocks() {
  std::mt19937 random(1);
  return {tape_mark, "A", tape_mark, tape_mark, test::random_bytes(random, 65'535), "LAST"};
}

class ReelTest : public testing::Test {
 protected:
  auto open(const std::string& image, TapeMode mode = TapeMode::write) {
    set_content(files, "tape", image);
    return Reel::open(files, "tape", mode);
  }

  test::MemoryFiles files;
  const Blocks blocks = awkward_blocks();
  const std::string aws = chunked_aws(blocks, 65'535);
};

TEST_F(ReelTest, EveryFormatGivesTheSameBlocksBothWays) {
  for (const std::string& image :
       {aws, chunked_aws(blocks, 4096), chunked_aws(blocks, 500, test::Packing::zlib),
        chunked_aws(blocks, 500, test::Packing::bzip2), test::faketape_of(blocks),
        test::gzipped(aws), test::gzipped(aws.substr(0, 999)) + test::gzipped(aws.substr(999)),
        test::zipped({{"README.txt", "a note"}, {"TAPE.AWS", aws}})}) {
    const auto reel = must(open(image, TapeMode::read));
    EXPECT_EQ(read_tape(files, "tape"), blocks);
    while (reel->position() < blocks.size()) must(reel->read_forward(TapeFormat::Want::extent));
    Blocks backward;
    while (reel->position() > 0) {
      backward.emplace(backward.begin(), chars_of(must(reel->read_backward()).block));
    }
    EXPECT_EQ(backward, blocks);
  }
}

TEST_F(ReelTest, FormatsThatAreOnlyReadSaySo) {
  EXPECT_THAT(refusal(must(open(test::gzipped(aws)))->write_tape_mark()), HasSubstr("only read"));
  EXPECT_THAT(refusal(open(test::faketape_of(blocks), TapeMode::scratch)), HasSubstr("FakeTape"));
  EXPECT_THAT(refusal(open(test::zipped({{"1.aws", aws}, {"2.aws", aws}}))), HasSubstr("2 files"));
}

TEST_F(ReelTest, AFileThatIsNoTapeIsNotScratched) {
  EXPECT_THAT(refusal(open("Dear diary, today", TapeMode::scratch)), HasSubstr("not a tape image"));
  EXPECT_EQ(content_of(files, "tape"), "Dear diary, today");
}

TEST_F(ReelTest, ADamagedTapeIsReadUpToTheDamageAndNeverWritten) {
  const std::string cut = aws.substr(0, 5000);
  const auto reel = must(open(cut));
  EXPECT_THAT(refusal(reel->write_tape_mark()), HasSubstr("damaged at offset 25"));
  for (int item = 0; item < 4; ++item)
    EXPECT_EQ(chars_of(must(reel->read_forward()).block), blocks[item]);
  EXPECT_THAT(refusal(reel->read_forward()), HasSubstr("damaged at offset 25"));
  EXPECT_EQ(content_of(files, "tape"), cut);
}

TEST_F(ReelTest, AFullHostDiskLeavesASoundTape) {
  const auto reel = must(open(""));
  must(reel->write_block(bytes_of("SAFE")));
  must(reel->sync());
  must(reel->write_block(bytes_of("LOST")));
  files.fail_from(files.changes());
  EXPECT_FALSE(reel->flush());
  files.stop_failing();
  must(reel->write_block(bytes_of("LATER")));
  must(reel->sync());
  EXPECT_EQ(content_of(files, "tape"), chunked_aws({"SAFE", "LATER"}, 65'535));
}

TEST_F(ReelTest, SeededMovesAndWritesAgreeWithAModel) {
  for (const std::string path : {"t.aws", "t.het"}) {
    std::mt19937 random(3);
    const auto reel = must(Reel::open(files, path, TapeMode::write));
    Blocks model;
    std::size_t at = 0;
    for (int step = 0; step < 400; ++step) {
      const auto choice = random() % 10;
      if (choice < 3) {
        model.resize(at++);
        model.push_back(test::random_bytes(random, random() % 4 * (step % 50 == 0 ? 40'000 : 90)));
        must(reel->write_block(bytes_of(model.back())));
      } else if (choice < 6 && at > 0) {
        ASSERT_EQ(chars_of(must(reel->read_backward()).block), model[--at]);
      } else if (at < model.size()) {
        ASSERT_EQ(chars_of(must(reel->read_forward()).block), model[at++]);
      }
      ASSERT_EQ(reel->position(), at);
    }
    must(reel->sync());
    EXPECT_EQ(read_tape(files, path), model);
  }
}

TEST(HerculesTapes, HetupdReadsOursAndWeReadItsOwn) {
  const test::ScratchFolder folder;
  FileSystem& files = host_files(Durability::scratch);
  const Blocks blocks = awkward_blocks();
  for (const std::string ours : {"ours.aws", "ours.het"}) {
    test::write_tape(files, folder / ours, blocks);
    for (const char* options : {"-d", "-s", "-z", "-b", "-z -c 4096", "-b -c 4096"}) {
      output_of(folder, fmt::format("rm -f theirs; hetupd {} {} theirs", options, ours));
      EXPECT_TRUE(read_tape(files, folder / "theirs") == blocks) << ours << ' ' << options;
    }
  }
  output_of(folder, "gzip ours.aws");
  EXPECT_TRUE(read_tape(files, folder / "ours.aws.gz") == blocks);
}

TEST(HerculesTapes, EachIsReadToItsLastBlock) {
  const test::ScratchFolder folder;
  FileSystem& files = host_files(Durability::scratch);
  output_of(folder, "hetinit -d fresh.aws FRESH1 && hetupd -b fresh.aws fresh.het");
  EXPECT_EQ(read_tape(files, folder / "fresh.het").size(), 3);
  EXPECT_EQ(read_tape(files, folder / "fresh.het"), read_tape(files, folder / "fresh.aws"));
  set_content(files, folder / "plain.aws",
              chunked_aws({tape_mark, "A", tape_mark, tape_mark, std::string(10'240, 'B'), "LAST"},
                          65'535));
  output_of(folder, "hetupd -s plain.aws awkward.aws");
  const Blocks awkward = read_tape(files, folder / "awkward.aws");
  EXPECT_EQ(awkward.size() - std::ranges::count(awkward, tape_mark), 3);
  EXPECT_THAT(awkward, testing::Contains(testing::SizeIs(10'240)));
}

}  // namespace
}  // namespace vse::devices
