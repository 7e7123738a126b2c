#include "base/watched_file.h"

#include <csignal>

#include "base/checksum.h"
#include "base/paths.h"
#include "base/whole_files.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using testing::HasSubstr;

class WatchedFile : public testing::Test {
 protected:
  std::unique_ptr<File> open_new() {
    output_of(folder, "rm -f f; yes | head -c 100000 > f; touch -d yesterday f");
    return must(open_watched(host_files(), folder / "f", OpenMode::update, "try again"));
  }

  ScratchFolder folder;
};

TEST_F(WatchedFile, OurOwnWritesAndOthersReadsAreNoChange) {
  const auto file = open_new();
  must(file->write(10, bytes_of("INSIDE")));
  must(file->write(200'000, bytes_of("BEYOND")));
  must(file->check_unchanged());
  must(file->resize(50));
  must(file->sync());
  output_of(folder, "cp f copy; ln f link; chmod 600 f");
  EXPECT_TRUE(file->check_unchanged());
}

TEST_F(WatchedFile, EachKindOfChangeIsNamedAndStopsAllUse) {
  for (const auto& [command, words] :
       {std::pair{"rm f", "f was deleted or moved while it was in use; try again"},
        {"cp -p f g; mv g f", "was replaced"},
        {"truncate -s 10 f", "was cut short"},
        {"echo >> f", "was changed by another program"},
        {"printf x | dd of=f conv=notrunc", "was changed by another program"}}) {
    const auto file = open_new();
    output_of(folder, command);
    const Result<> written = file->write(0, bytes_of("OURS"));
    EXPECT_THAT(refusal(written), HasSubstr(words)) << command;
    EXPECT_TRUE(written.error().condition.is(FileCondition::changed_elsewhere));
    EXPECT_THAT(refusal(file->view(0, 1)), HasSubstr(words));
    EXPECT_THAT(run_shell(folder, "cat f").output, testing::Not(HasSubstr("OURS")));
  }
}

TEST_F(WatchedFile, ATruncatedViewShowsZerosAndMakesACheckDue) {
  const auto file = open_new();
  const Bytes view = must(file->view(90'000, 2));
  ASSERT_EQ(chars_of(view), "y\n");
  output_of(folder, "cp -p f old; truncate -s 0 f");
  CheckTimer timer;
  timer.is_due();
  EXPECT_EQ(view[0], 0);
  EXPECT_TRUE(timer.is_due());
  output_of(folder, "cp -p old f");
  EXPECT_THAT(refusal(file->check_unchanged()), HasSubstr("could not be read"));
}

TEST_F(WatchedFile, AnyOtherBusErrorStillEndsTheProcess) {
  must(open_new()->view(0, 1));
  EXPECT_DEATH(std::raise(SIGBUS), "");
}

TEST_F(WatchedFile, PathsHaveTheSameIdentityOnlyIfTheyLeadToTheSameFile) {
  output_of(folder, "mkdir a b; touch a/f b/f; ln -s a c");
  EXPECT_EQ(path_identity(folder / "a/f"), path_identity(folder / "c/f"));
  EXPECT_EQ(path_identity(folder / "a/new"), path_identity(folder / "c/new"));
  EXPECT_NE(path_identity(folder / "a/f"), path_identity(folder / "b/f"));
  EXPECT_NE(path_identity(folder / "a/new"), path_identity(folder / "b/new"));
}

TEST(CheckedText, EveryFlippedBitIsRefusedOrHarmless) {
  MemoryFiles files;
  must(write_checked_text(files, "t", "list, version ", "ONE\nTWO\n"));
  for (std::size_t bit = 0; bit < 8 * content_of(files, "t").size(); ++bit) {
    files.decay("t", bit / 8, narrow<std::uint8_t>(1 << bit % 8));
    const auto text = read_checked_text(files, "t", "list, version ");
    if (text) {
      EXPECT_EQ(*text, "ONE\nTWO\n") << bit;
    } else {
      EXPECT_THAT(text.error().detail, HasSubstr("line 1")) << bit;
    }
    files.decay("t", bit / 8, narrow<std::uint8_t>(1 << bit % 8));
  }
}

TEST(CheckedText, WindowsLineEndsAndVersionOneAreAccepted) {
  MemoryFiles files;
  must(write_checked_text(files, "t", "list, version ", "ONE\n"));
  const std::string text = content_of(files, "t");
  set_content(files, "t", text.substr(0, text.find('\n')) + "\r\nONE\r\n");
  EXPECT_EQ(must(read_checked_text(files, "t", "list, version ")), "ONE\r\n");
  set_content(files, "t", "list, version 1\nEDITED\n");
  EXPECT_EQ(must(read_checked_text(files, "t", "list, version ")), "EDITED\n");
}

TEST(RunningChecksum, DoesNotDependOnThePieces) {
  std::mt19937 random(1);
  const std::string whole = random_bytes(random, 10'000);
  RunningChecksum running;
  for (std::size_t at = 0; at < whole.size(); at += 777)
    running.add(bytes_of(std::string_view(whole).substr(at, 777)));
  EXPECT_EQ(running.value(), checksum(bytes_of(whole)));
}

}  // namespace
}  // namespace vse::test
