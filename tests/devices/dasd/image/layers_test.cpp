// Volumes that lie in several files, one over the other: overlays and Hercules' shadow files.
#include "base/whole_files.h"
#include "devices/dasd/image/compressed_ckd.h"
#include "devices/dasd/image/overlay.h"
#include "devices/dasd/image/volume.h"
#include "tests/devices/dasd/image/track_records.h"
#include "tests/support/disk_formats.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

class VolumeLayers : public testing::Test {
 protected:
  using Tracks = std::map<std::uint32_t, std::string>;

  void make_plain(const std::string& path, const Tracks& tracks, std::uint32_t cylinders = 1) {
    if (files.exists(path)) must(files.remove(path));
    const auto store =
        must(devices::create_volume(files, path, must(channel::find_geometry("2314", cylinders))));
    for (const auto& [track, data] : tracks) must(write_record(*store, track, data));
    must(store->sync());
  }
  void make_compressed(const std::string& path, const Tracks& tracks, std::uint32_t cylinders = 1) {
    if (files.exists(path)) must(files.remove(path));
    make_plain("draft", tracks, cylinders);
    export_cckd(files, "draft", path);
  }
  // It leaves all other tracks to the file below.
  void make_shadow(const std::string& path, const Tracks& tracks, std::uint32_t cylinders = 1) {
    make_compressed(path, tracks, cylinders);
    std::string image = content_of(files, path);
    image[4] = 'S';
    const std::size_t table = load_le(bytes_of(image), devices::cckd::first_level_at, 4);
    if (table == 0) image.replace(devices::cckd::first_level_at, 4, 4, '\xFF');
    for (std::uint32_t track = 0; table != 0 && track < devices::cckd::group_tracks; ++track) {
      if (!tracks.contains(track)) image.replace(table + 8 * track, 8, 8, '\xFF');
    }
    set_content(files, path, image);
  }
  auto open(const std::string& path) {
    return devices::open_volume(files, path, devices::VolumeMode::update);
  }
  void change(const std::string& path, std::uint32_t track, const std::string& data) {
    const auto store = must(open(path));
    must(write_record(*store, track, data));
    must(store->sync());
  }
  std::string record_on(const std::string& path, std::uint32_t track) {
    return must(read_record(*must(open(path)), track));
  }

  MemoryFiles files;
};

TEST_F(VolumeLayers, AnOverlayNoticesAChangeAnywhereInItsBaseButNotACopy) {
  make_compressed("d/v.cckd", {{0, "LABEL"}, {19, "OLD"}});
  const std::string original = content_of(files, "d/v.cckd");
  change("d/v.cckd", 5, "MINE");
  make_compressed("d/v.cckd", {{0, "LABEL"}, {19, "NEW"}});
  EXPECT_THAT(refusal(open("d/v.cckd")),
              testing::HasSubstr("d/v.cckd has changed since d/v.cckd.overlay was made"));
  set_content(files, "d/v.cckd", original);
  EXPECT_EQ(record_on("d/v.cckd", 5), "MINE");
  make_shadow("d/v_1.cckd", {{7, "SHADOW"}});
  EXPECT_THAT(refusal(open("d/v.cckd")), testing::HasSubstr("has changed since"));
}

TEST_F(VolumeLayers, AnOverlayOnAPlainImageNoticesItToo) {
  make_plain("d/v.ckd", {{9, "OLD"}});
  const auto overlay = [&] {
    return devices::open_overlay(
        must(devices::open_volume(files, "d/v.ckd", devices::VolumeMode::read_only)), files,
        "mine");
  };
  {
    const auto store = must(overlay());
    must(write_record(*store, 5, "MINE"));
    must(store->sync());
  }
  EXPECT_TRUE(overlay());
  change("d/v.ckd", 9, "NEW");
  EXPECT_THAT(refusal(overlay()), testing::HasSubstr("has changed since"));
}

TEST_F(VolumeLayers, ShadowFilesAreReadInOrderAndNeverWritten) {
  make_compressed("d/v.cckd", {{1, "BASE"}, {2, "BASE"}, {3, "BASE"}});
  make_shadow("d/v_1.cckd", {{2, "FIRST"}, {3, "FIRST"}});
  make_shadow("d/shadow/v_2.shadow", {{3, "SECOND"}});
  make_shadow("d/../shadows/v3.cckd", {{5, "THIRD"}});
  make_shadow("d/v_4.cckd", {});
  const std::string first = content_of(files, "d/v_1.cckd");
  change("d/v.cckd", 4, "OVERLAY");
  Blocks found;
  for (std::uint32_t track = 1; track <= 5; ++track) found.push_back(record_on("d/v.cckd", track));
  EXPECT_EQ(found, (Blocks{"BASE", "FIRST", "SECOND", "OVERLAY", "THIRD"}));
  EXPECT_EQ(content_of(files, "d/v_1.cckd"), first);
}

TEST_F(VolumeLayers, APlainImageWithAShadowFileIsOnlyRead) {
  make_plain("d/v.ckd", {{1, "BASE"}, {2, "BASE"}});
  make_shadow("d/v_1.cckd", {{2, "FIRST"}});
  EXPECT_THAT(refusal(open("d/v.ckd")), testing::HasSubstr("so it is only read"));
  const auto store = must(devices::open_volume(files, "d/v.ckd", devices::VolumeMode::read_only));
  EXPECT_EQ(must(read_record(*store, 1)), "BASE");
  EXPECT_EQ(must(read_record(*store, 2)), "FIRST");
}

TEST_F(VolumeLayers, AnOverlayOfTheFirstReleaseIsNotLaidOverShadowFiles) {
  make_compressed("d/v.cckd", {});
  change("d/v.cckd", 5, "MINE");
  set_content(files, "d/v.cckd.overlay",
              content_of(files, "d/v.cckd.overlay").replace(11, 1, "\1"));
  make_shadow("d/v_1.cckd", {{7, "SHADOW"}});
  EXPECT_THAT(refusal(open("d/v.cckd")), testing::HasSubstr("without its shadow files"));
}

TEST_F(VolumeLayers, ShadowFilesThatDoNotFitAreRefusedAndThoseOfOtherImagesIgnored) {
  make_compressed("d/v.140", {{1, "BASE"}});
  make_compressed("d/v.141", {});
  make_shadow("d/v_1.141", {{1, "OTHER"}});
  make_compressed("d/v_2.140", {{1, "NO SHADOW"}});
  EXPECT_EQ(record_on("d/v.140", 1), "BASE");
  EXPECT_THAT(refusal(open("d/v_1.141")), testing::HasSubstr("name its base image"));
  make_shadow("d/v_2.140", {});
  EXPECT_THAT(refusal(open("d/v.140")), testing::HasSubstr("number 1 before it is missing"));
  make_shadow("d/v_1.140", {}, 2);
  EXPECT_THAT(refusal(open("d/v.140")), testing::HasSubstr("is no shadow file of d/v.140"));
  make_shadow("d/shadow/v_1.140", {});
  EXPECT_THAT(refusal(open("d/v.140")), testing::HasSubstr("could both be shadow file 1"));
}

// Hercules runs Seek, Search ID, TIC and Write Data on track 1, and then stops in a wait state.
TEST_F(VolumeLayers, WeReadWhatHerculesWroteToAShadowFile) {
  const ScratchFolder folder;
  make_compressed("v.cckd", {{1, "OLD!"}, {2, "KEPT"}});
  must(write_bytes(folder / "original", content_of(files, "v.cckd")));
  must(write_bytes(folder / "h.cnf",
                   "CPUSERIAL 000001\nCPUMODEL 3090\nMAINSIZE 2\nNUMCPU 1\nARCHMODE S/370\n"
                   "0140 2314 v.cckd sf=v_0.cckd ro\n"));
  must(write_bytes(folder / "h.rc", R"(hao tgt Disabled wait
hao cmd quit
r 0=0000000000000200
r 48=00000300
r 200=9C0001409D000140477002048200021800000000000000000002000000000000
r 300=0700034040000006310003424000000508000308000000000500040020000004
r 340=00000000000101
r 400=4E455721
restart
)"));
  output_of_cckd_tool(
      folder, "rm -f v*; cp original v.cckd; HERCULES_RC=h.rc timeout 120 hercules -d -f h.cnf");
  const auto store =
      must(devices::open_volume(host_files(), folder / "v.cckd", devices::VolumeMode::read_only));
  EXPECT_EQ(must(read_record(*store, 1)), "NEW!");
  EXPECT_EQ(must(read_record(*store, 2)), "KEPT");
  EXPECT_EQ(must(read_bytes(folder / "v.cckd")), content_of(files, "v.cckd"));
}

TEST_F(VolumeLayers, AnExportedTrackWithOnlyAnEndOfFileRecordPassesHerculesCheck) {
  const ScratchFolder folder;
  // Track 300 is alone in its group of 256, and the others have the shortest records.
  make_compressed("v.cckd", {{1, ""}, {2, "1"}, {3, "1234567"}, {300, ""}}, 20);
  must(write_bytes(folder / "v.cckd", content_of(files, "v.cckd")));
  EXPECT_THAT(output_of(folder, "cckdcdsk -3 v.cckd"), testing::Not(testing::HasSubstr("HHCCU")));
  output_of_cckd_tool(folder, "rm -f v.ckd; dasdcopy -q -o CKD v.cckd v.ckd");
  const auto theirs =
      must(devices::open_volume(host_files(), folder / "v.ckd", devices::VolumeMode::read_only));
  const auto ours = must(open("draft"));
  for (std::uint32_t track = 0; track < 400; ++track) {
    EXPECT_EQ(to_vector(must(read_checked_track(*theirs, track))),
              to_vector(must(read_checked_track(*ours, track))))
        << track;
  }
}

}  // namespace
}  // namespace vse::test
