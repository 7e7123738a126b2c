#include "devices/dasd/journal/journal.h"

#include "devices/dasd/image/track_image.h"
#include "devices/dasd/image/volume.h"
#include "tests/support/io_rig.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using namespace vse::devices;
using testing::HasSubstr;
using Loss = MemoryFiles::Loss;

// Each track that is written holds one letter, at the end of its record 0.
class JournalTest : public testing::Test {
 protected:
  JournalTest() { start(); }

  void start() {
    rig.reset();
    rig.emplace(files, std::vector<RigDisk>{{"ONE", 2}, {"TWO", 2}, {"SPARE", 2}});
  }
  void crash(Loss loss) {
    files.fail_from(0);
    rig.reset();
    files.restart(loss, 1);
    start();
  }
  Result<> write(const char* volume, std::uint32_t track, char letter) {
    const auto store = rig->journal().volume(volume);
    ByteVector image(empty_track_bytes + 1, letter);
    format_empty_track(image, store->geometry().cchh(track));
    image[home_address_bytes + 7] = record_zero_data_bytes + 1;
    image[empty_track_bytes - end_marker_bytes] = letter;
    put_end_marker(image, image.size() - end_marker_bytes);
    return store->write(track, 0, image);
  }
  char read(const char* volume, std::uint32_t track) {
    const auto letter =
        must(rig->journal().volume(volume)->read(track))[empty_track_bytes - end_marker_bytes];
    return letter == 0xFF ? '-' : static_cast<char>(letter);
  }
  void commit(std::uint32_t track, char letter) {
    channel::WriteGroup group(rig->journal());
    must(write("ONE", track, letter));
    must(write("TWO", track, letter));
    must(group.commit());
  }

  MemoryFiles files;
  std::optional<IoRig> rig;
};

TEST_F(JournalTest, AGroupSeesItsOwnWritesAndLeavesNoneIfAbandoned) {
  {
    const channel::WriteGroup group(rig->journal());
    must(write("ONE", 20, 'A'));
    EXPECT_EQ(read("ONE", 20), 'A');
  }
  EXPECT_EQ(read("ONE", 20), '-');
}

TEST_F(JournalTest, ACommittedGroupIsReplayedOnAllItsVolumes) {
  commit(20, 'A');
  crash(Loss::all);
  EXPECT_GT(rig->journal().groups_replayed(), 0);
  EXPECT_EQ(read("ONE", 20), 'A');
  EXPECT_EQ(read("TWO", 20), 'A');
}

TEST_F(JournalTest, NoFlippedBitUndoesACommittedGroup) {
  must(rig->journal().checkpoint());
  for (const char letter : {'A', 'B', 'C'}) commit(20, letter);
  const std::string log = content_of(files, "./journal");
  std::size_t refusals = 0;
  for (std::size_t at = 0; at < log.size(); ++at) {
    const auto copy = files.copy();
    copy->decay("./journal", at, narrow<std::uint8_t>(1 << at % 8));
    const std::string damaged = content_of(*copy, "./journal");
    Journal::Volumes volumes;
    for (const std::string name : {"ONE", "TWO"})
      volumes[name] = must(open_volume(*copy, "./" + name + ".ckd", VolumeMode::update));
    if (const auto journal = Journal::open(*copy, "./journal", volumes); !journal) {
      ++refusals;
      EXPECT_THAT(journal.error().detail, HasSubstr("offset"));
      EXPECT_EQ(content_of(*copy, "./journal"), damaged);
    }
    EXPECT_EQ(must(volumes["TWO"]->read(20))[empty_track_bytes - end_marker_bytes], 'C') << at;
  }
  EXPECT_GT(refusals, log.size() * 3 / 4);
}

TEST_F(JournalTest, ATornGroupThatHoldsACopyOfAJournalIsStillTorn) {
  must(rig->journal().checkpoint());
  commit(20, 'A');
  const std::string copy = content_of(files, "./journal");
  {
    channel::WriteGroup group(rig->journal());
    must(rig->journal().volume("ONE")->write(20, 1000, bytes_of(copy + "THE END")));
    must(group.commit());
  }
  files.fail_from(0);
  rig.reset();
  files.stop_failing();
  const std::string log = content_of(files, "./journal");
  set_content(files, "./journal", log.substr(0, log.find("THE END")));
  start();
  EXPECT_EQ(rig->journal().groups_replayed(), 1);
}

TEST_F(JournalTest, ReplayDoesNotUndoALaterWriteOutsideAGroup) {
  commit(20, 'A');
  must(write("ONE", 20, 'B'));
  must(rig->journal().make_durable());
  crash(Loss::all);
  EXPECT_EQ(read("ONE", 20), 'B');
}

TEST_F(JournalTest, ACleanStopLeavesItEmpty) {
  commit(20, 'A');
  rig.reset();
  EXPECT_EQ(must(must(files.open("./journal", OpenMode::read))->size()), 0);
}

TEST_F(JournalTest, AfterAFailedSyncEveryWriteIsRefused) {
  must(write("ONE", 20, 'A'));
  files.fail_from(files.changes());
  EXPECT_FALSE(rig->journal().make_durable());
  files.stop_failing();
  EXPECT_THAT(refusal(write("TWO", 20, 'B')), HasSubstr("mend the cause and restart"));
}

TEST_F(JournalTest, ASnapshotKeepsItsMomentThroughWritesAndACrash) {
  must(write("SPARE", 22, 'S'));
  commit(20, 'A');
  must(rig->journal().take_snapshot("ONE", "SPARE"));
  commit(20, 'B');
  must(write("ONE", 21, 'C'));
  crash(Loss::some);
  EXPECT_EQ(rig->journal().snapshot_source("SPARE"), "ONE");
  EXPECT_EQ(fmt::format("{}{}{}{}", read("ONE", 20), read("SPARE", 20), read("SPARE", 21),
                        read("SPARE", 22)),
            "BA--");
  EXPECT_THAT(refusal(write("SPARE", 20, 'X')), HasSubstr("shows a snapshot"));
  EXPECT_THAT(refusal(rig->journal().take_snapshot("SPARE", "TWO")),
              HasSubstr("is a snapshot of ONE already"));

  must(rig->journal().drop_snapshot("SPARE"));
  EXPECT_EQ(read("SPARE", 22), 'S');
  EXPECT_THAT(must(files.list(".")), testing::Each(testing::Not(HasSubstr("snapshot"))));
}

TEST_F(JournalTest, ATrackOfAnUnmappedImageOutlastsTheReadsOfASnapshot) {
  commit(20, 'A');
  commit(21, 'B');
  must(rig->journal().take_snapshot("ONE", "SPARE"));
  const Bytes image = must(rig->journal().volume("ONE")->read(20));
  EXPECT_EQ(read("SPARE", 21), 'B');
  EXPECT_EQ(image[empty_track_bytes - end_marker_bytes], 'A');
}

TEST_F(JournalTest, ARunOfTracksIsKeptFromReplayAndFromASnapshot) {
  commit(21, 'A');
  must(rig->journal().take_snapshot("ONE", "SPARE"));
  commit(22, 'B');
  {
    const auto store = rig->journal().volume("ONE");
    ByteVector images(3 * store->track_bytes());
    for (std::uint32_t index = 0; index < 3; ++index)
      format_empty_track(Buffer(images).subspan(index * store->track_bytes()),
                         store->geometry().cchh(20 + index));
    must(store->write_tracks(20, images));
  }
  must(rig->journal().make_durable());
  crash(Loss::all);
  EXPECT_EQ(fmt::format("{}{}{}", read("ONE", 21), read("ONE", 22), read("SPARE", 21)), "--A");
}

}  // namespace
}  // namespace vse::test
