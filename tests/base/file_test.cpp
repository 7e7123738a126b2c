#include "base/file.h"

#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace vse::test {
namespace {

TEST(HostFiles, AViewFollowsWritesAndGrowth) {
  const ScratchFolder folder;
  const auto file = must(host_files().open(folder / "f", OpenMode::create));
  must(file->write(0, bytes_of("ABCD")));
  EXPECT_EQ(chars_of(must(file->view(1, 2))), "BC");
  must(file->write(2, bytes_of("XYZ")));
  EXPECT_EQ(chars_of(must(file->view(0, 5))), "ABXYZ");
  EXPECT_THAT(refusal(file->view(3, 9)), testing::HasSubstr("ends early"));
}

// On a full tmpfs, a view that took room would end the process with SIGBUS.
TEST(HostFiles, AViewOfAHoleOnTmpfsTakesNoRoom) {
  const int in_memory = ::memfd_create("sparse", MFD_CLOEXEC);
  const auto blocks = [&] {
    struct stat status {};
    EXPECT_EQ(::fstat(in_memory, &status), 0);
    return status.st_blocks;
  };
  const auto file =
      must(host_files().open("/proc/self/fd/" + std::to_string(in_memory), OpenMode::update));
  ByteVector content(8 << 20);
  copy_bytes(bytes_of("ABCD"), content);
  must(file->write(0, bytes_of("ABCD")));
  must(file->resize(content.size()));
  const auto blocks_before = blocks();
  EXPECT_TRUE(same_bytes(must(file->view(1, content.size() - 1)), Bytes(content).subspan(1)));
  EXPECT_EQ(blocks(), blocks_before);
  EXPECT_EQ(chars_of(must(file->view(1, 3))), "BCD");
  EXPECT_TRUE(file->view_is_mapped());
  ::close(in_memory);
}

TEST(HostFiles, ErrorsNameTheFileAndTheCause) {
  const ScratchFolder folder;
  EXPECT_THAT(refusal(host_files().open(folder / "absent", OpenMode::read)),
              testing::HasSubstr("absent: No such file"));
  EXPECT_THAT(refusal(host_files().open(folder.path(), OpenMode::read)),
              testing::HasSubstr("Is a directory"));
}

TEST(WholeFiles, AReplacementIsAllOrNothing) {
  for (std::size_t change = 0; change < 8; ++change) {
    MemoryFiles files;
    must(replace_whole_file(files, "f", bytes_of("the old content")));
    files.fail_from(files.changes() + change);
    const bool replaced = static_cast<bool>(replace_whole_file(files, "f", bytes_of("new")));
    files.restart(MemoryFiles::Loss::all, 0);
    EXPECT_EQ(chars_of(must(read_whole_file(files, "f"))), replaced ? "new" : "the old content");
  }
}

TEST(HostFiles, WritingGoesOnWhileEarlierWritesAreSynced) {
  const ScratchFolder folder;
  constexpr std::size_t piece_bytes = 1 << 20, pieces = 20;
  {
    const auto file = must(host_files().open(folder / "f", OpenMode::create));
    for (std::uint8_t piece = 0; piece < pieces; ++piece) {
      must(file->write(piece * piece_bytes, ByteVector(piece_bytes, piece)));
      if (piece == pieces / 2) must(file->sync());
    }
  }
  const ByteVector content = must(read_whole_file(host_files(), folder / "f"));
  ASSERT_EQ(content.size(), pieces * piece_bytes);
  for (std::size_t piece = 0; piece < pieces; ++piece)
    EXPECT_EQ(content[piece * piece_bytes], piece);
}

}  // namespace
}  // namespace vse::test
