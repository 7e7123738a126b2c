#include "devices/dasd/image/image_header.h"
#include "devices/dasd/image/volume.h"
#include "tests/devices/dasd/image/track_records.h"
#include "tests/support/disk_formats.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using devices::VolumeMode;
using testing::HasSubstr;

// Each test runs on a plain image, and on the overlay of a compressed one.
class TrackChecksums : public testing::TestWithParam<const char*> {
 protected:
  TrackChecksums() {
    must(devices::create_volume(files, "v.ckd", must(channel::find_geometry("2314", 1))));
    export_cckd(files, "v.ckd", "v.cckd");
    reopen();
    must(write_record(*store, 3, "THREE"));
    must(write_record(*store, 4, "FOUR"));
    must(store->sync());
  }

  void reopen(VolumeMode mode = VolumeMode::update) {
    store.reset();
    store = must(devices::open_volume(files, GetParam(), mode));
  }
  void kill_process() {
    files.fail_from(0);
    store.reset();
    files.restart(MemoryFiles::Loss::none, 0);
    reopen();
  }
  static bool is_plain() { return GetParam() == std::string("v.ckd"); }
  static std::string tracks_file() { return is_plain() ? "v.ckd" : "v.cckd.overlay"; }
  void decay_in(const std::string& text) {
    files.decay(tracks_file(), content_of(files, tracks_file()).find(text), 1);
  }
  std::string damage_of(std::uint32_t track) { return refusal(read_record(*store, track)); }

  MemoryFiles files;
  std::shared_ptr<devices::TrackStore> store;
};

INSTANTIATE_TEST_SUITE_P(Images, TrackChecksums, testing::Values("v.ckd", "v.cckd"),
                         [](const auto& test) { return std::string(test.param + 2); });

TEST_P(TrackChecksums, DecayIsNamedWithItsPlaceAndSparesOtherTracks) {
  decay_in("THREE");
  for (const VolumeMode mode : {VolumeMode::update, VolumeMode::read_only, VolumeMode::inspect}) {
    reopen(mode);
    EXPECT_THAT(damage_of(3),
                testing::MatchesRegex("cylinder 0 head 3 is damaged at offset [0-9]+ of " +
                                      tracks_file() + ": the track does not match its checksum"));
    EXPECT_EQ(must(read_record(*store, 4)), "FOUR");
  }
}

TEST_P(TrackChecksums, DecayIsFoundBeforeARestartToo) {
  decay_in("THREE");
  EXPECT_THAT(damage_of(3), HasSubstr("checksum"));
}

TEST_P(TrackChecksums, TheyOutlastAKilledProcess) {
  must(store->write(3, first_data_at, bytes_of("t")));
  store->save_checksums();
  kill_process();
  decay_in("tHREE");
  EXPECT_THAT(damage_of(3), HasSubstr("checksum"));
}

TEST_P(TrackChecksums, ThoseOfOtherTracksOutlastAKillAmidWrites) {
  must(store->write(4, first_data_at, bytes_of("f")));
  must(write_record(*store, 9, "NINE"));
  kill_process();
  decay_in("THREE");
  EXPECT_THAT(damage_of(3), HasSubstr("checksum"));
  EXPECT_EQ(must(read_record(*store, 4)), "fOUR");
}

TEST_P(TrackChecksums, AnUpdateDoesNotHideDamageButAFormatEndsIt) {
  decay_in("REE");
  reopen();
  must(store->write(3, first_data_at, bytes_of("t")));
  must(store->sync());
  reopen();
  EXPECT_THAT(damage_of(3), HasSubstr("checksum"));
  must(write_record(*store, 3, "AGAIN"));
  must(store->sync());
  reopen();
  EXPECT_EQ(must(read_record(*store, 3)), "AGAIN");
}

TEST_P(TrackChecksums, ADamagedTableAccusesNoTrack) {
  store.reset();
  const std::string file = is_plain() ? "v.ckd.checksums" : tracks_file();
  const std::size_t table = content_of(files, file).find("VSEDSUMS");
  ASSERT_NE(table, std::string::npos);
  for (std::size_t at = table; at < table + 512 + 5 * 8; ++at) {
    files.decay(file, at, narrow<std::uint8_t>(1 << at % 8));
    reopen(VolumeMode::read_only);
    EXPECT_EQ(must(read_record(*store, 3)), "THREE") << at;
    EXPECT_EQ(must(read_record(*store, 2)), "") << at;
    files.decay(file, at, narrow<std::uint8_t>(1 << at % 8));
  }
}

TEST_P(TrackChecksums, AnInspectionAccusesNoTrackThatIsBeingWritten) {
  const auto inspected = must(devices::open_volume(files, GetParam(), VolumeMode::inspect));
  must(write_record(*store, 3, "NEWER"));
  EXPECT_EQ(must(read_record(*inspected, 3)), "NEWER");
}

// The updates keep each track well formed, however they are torn.
TEST_P(TrackChecksums, NoCrashMakesThemAccuseATrack) {
  store.reset();
  const auto work = [](MemoryFiles& in) -> Result<> {
    for (const char* letter : {"a", "b"}) {
      const auto volume = TRY(devices::open_volume(in, GetParam(), VolumeMode::update));
      TRY(volume->write(3, first_data_at, bytes_of(letter)));
      TRY(write_record(*volume, 6 + letter[0] - 'a', letter));
      volume->save_checksums();
      TRY(volume->write(4, first_data_at, bytes_of(letter)));
      TRY(volume->sync());
    }
    return {};
  };
  const auto counted = files.copy();
  must(work(*counted));
  for (std::size_t change = 0; change <= counted->changes(); ++change) {
    for (unsigned seed = 0; seed < 12; ++seed) {
      const auto copy = files.copy();
      copy->fail_from(change);
      std::ignore = work(*copy);
      copy->restart(seed == 0 ? MemoryFiles::Loss::none : MemoryFiles::Loss::some, seed);
      const auto volume = must(devices::open_volume(*copy, GetParam(), VolumeMode::update));
      for (std::uint32_t track = 3; track < 8; ++track) {
        must(volume->read(track));
        ASSERT_NE(volume->checksum_of(track), devices::TrackStore::Checksum::differs)
            << "change " << change << ", seed " << seed << ", track " << track;
      }
    }
  }
}

class PlainTrackChecksums : public TrackChecksums {};
INSTANTIATE_TEST_SUITE_P(Images, PlainTrackChecksums, testing::Values("v.ckd"),
                         [](const auto&) { return "ckd"; });

TEST_P(PlainTrackChecksums, AnotherProgramsChangeIsNoDamageAndIsCoveredFromThenOn) {
  store.reset();
  must(must(files.open("v.ckd", OpenMode::update))
           ->write(content_of(files, "v.ckd").find("THREE"), bytes_of("OTHER")));
  reopen();
  EXPECT_EQ(must(read_record(*store, 3)), "OTHER");
  reopen();
  decay_in("OTHER");
  EXPECT_THAT(damage_of(3), HasSubstr("checksum"));
}

TEST_P(PlainTrackChecksums, AnImageNeedsNone) {
  store.reset();
  must(files.remove("v.ckd.checksums"));
  reopen();
  EXPECT_EQ(must(read_record(*store, 3)), "THREE");
  EXPECT_EQ(store->checksum_of(3), devices::TrackStore::Checksum::none);
}

}  // namespace
}  // namespace vse::test
