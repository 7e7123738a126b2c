#include "devices/dasd/image/volume.h"

#include <gmock/gmock.h>

#include "devices/dasd/image/image_header.h"
#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/track_image.h"
#include "tests/devices/dasd/image/track_records.h"
#include "tests/support/disk_formats.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/shell.h"
#include "tests/support/tapes.h"

namespace vse::devices {
namespace {

using test::content_of;
using test::must;
using test::refusal;
using test::set_content;
using test::write_record;
using testing::HasSubstr;

test::Blocks tracks_of(FileSystem& files, const std::string& path) {
  const auto store = must(open_volume(files, path, VolumeMode::read_only));
  test::Blocks tracks;
  for (std::uint32_t track = 0; track < store->geometry().tracks(); ++track) {
    tracks.emplace_back(chars_of(must(read_checked_track(*store, track))));
  }
  return tracks;
}

void make_seeded_volume(FileSystem& files, const std::string& path, const char* type,
                        std::uint32_t cylinders) {
  const auto store =
      must(create_volume(files, path, must(channel::find_geometry(type, cylinders))));
  std::mt19937 random(cylinders);
  for (int count = 0; count < 12; ++count) {
    const auto track = narrow<std::uint32_t>(random() % store->geometry().tracks());
    must(write_record(*store, track, test::random_bytes(random, 1 + random() % 7000)));
  }
  must(store->sync());
}

class DiskImage : public testing::Test {
 protected:
  void SetUp() override {
    make_seeded_volume(files, "v.ckd", "2314", 4);
    test::export_cckd(files, "v.ckd", "v.cckd");
  }
  auto open(const std::string& path) { return open_volume(files, path, VolumeMode::update); }

  test::MemoryFiles files;
};

TEST_F(DiskImage, CompressedFormsHoldTheSameTracks) {
  set_content(files, "v.cckd64", test::cckd64_of(content_of(files, "v.cckd")));
  EXPECT_EQ(tracks_of(files, "v.cckd"), tracks_of(files, "v.ckd"));
  EXPECT_EQ(tracks_of(files, "v.cckd64"), tracks_of(files, "v.ckd"));
}

TEST_F(DiskImage, ACompressedImageIsChangedOnlyInItsOverlay) {
  const std::string before = content_of(files, "v.cckd");
  for (const char* path : {"v.ckd", "v.cckd"}) {
    const auto store = must(open(path));
    must(write_record(*store, 33, "CHANGED"));
    must(store->write(33, 29, bytes_of("UPDATED")));
    must(store->sync());
  }
  EXPECT_EQ(tracks_of(files, "v.cckd"), tracks_of(files, "v.ckd"));
  EXPECT_EQ(content_of(files, "v.cckd"), before);
}

TEST_F(DiskImage, ACrashShowsATrackOfAnOverlayWholeOrNotAtAll) {
  const std::string data(5000, 'N');
  const std::string old = tracks_of(files, "v.cckd")[5];
  bool synced = false;
  for (unsigned change = 0; !synced; ++change) {
    const auto copy = files.copy();
    {
      const auto store = must(open_volume(*copy, "v.cckd", VolumeMode::update));
      copy->fail_from(copy->changes() + change);
      synced = write_record(*store, 5, data) && store->sync();
    }
    copy->restart(test::MemoryFiles::Loss::some, change);
    const std::string found = tracks_of(*copy, "v.cckd")[5];
    EXPECT_TRUE(found.find(data) != std::string::npos || (!synced && found == old)) << change;
  }
}

TEST_F(DiskImage, AnOverlayOfAnotherVolumeOrALaterVersionIsRefused) {
  must(write_record(*must(open("v.cckd")), 1, "X"));
  std::string overlay = content_of(files, "v.cckd.overlay");
  make_seeded_volume(files, "w.ckd", "2314", 2);
  test::export_cckd(files, "w.ckd", "w.cckd");
  set_content(files, "w.cckd.overlay", overlay);
  EXPECT_THAT(refusal(open("w.cckd")), HasSubstr("changes to another volume"));
  overlay[11] = 3;
  set_content(files, "v.cckd.overlay", overlay);
  EXPECT_THAT(refusal(open("v.cckd")), HasSubstr("version 3"));
}

TEST_F(DiskImage, AVolumeMayLieInSeveralFiles) {
  const std::string whole = content_of(files, "v.ckd");
  ImageHeader header = must(ImageHeader::read(*must(files.open("v.ckd", OpenMode::read))));
  const std::size_t half = (whole.size() - 512) / 2;
  for (const unsigned part : {1, 2}) {
    header.file_number = part;
    header.last_cylinder = part == 1 ? 1 : 0;
    set_content(
        files, fmt::format("big_{}.ckd", part),
        std::string(chars_of(header.encode())) + whole.substr(512 + (part - 1) * half, half));
  }
  for (const char* path : {"v.ckd", "big_1.ckd"}) must(write_record(*must(open(path)), 41, "TWO"));
  EXPECT_EQ(tracks_of(files, "big_1.ckd"), tracks_of(files, "v.ckd"));
  EXPECT_THAT(refusal(open("big_2.ckd")), HasSubstr("name its first file, big_1.ckd"));
}

TEST_F(DiskImage, AnImageThatIsCutShortIsOnlyRead) {
  const test::Blocks tracks = tracks_of(files, "v.ckd");
  set_content(files, "cut.ckd", content_of(files, "v.ckd").substr(0, 400'000));
  EXPECT_THAT(refusal(open("cut.ckd")), HasSubstr("ends at offset 400000"));
  const auto store = must(open_volume(files, "cut.ckd", VolumeMode::read_only));
  EXPECT_EQ(chars_of(must(read_checked_track(*store, 51))), tracks[51]);
  EXPECT_THAT(refusal(store->read(52)), HasSubstr("offset"));
}

TEST_F(DiskImage, ACompressedImageThatIsCutShortIsOnlyRead) {
  const std::string whole = content_of(files, "v.cckd");
  set_content(files, "cut.cckd", whole.substr(0, whole.size() - 1));
  EXPECT_THAT(refusal(open("cut.cckd")), HasSubstr("It is not written to"));
  EXPECT_TRUE(must(open_volume(files, "cut.cckd", VolumeMode::read_only))->read(0));
}

TEST_F(DiskImage, OtherFilesAreRefusedByName) {
  for (const auto& [start, why] : {std::pair{"", "not a disk image"},
                                   {"FBA_P370", "FBA"},
                                   {"CKD_S370", "shadow file"},
                                   {"CKD_P370", "ends early"}}) {
    set_content(files, "other", start);
    EXPECT_THAT(refusal(open("other")), HasSubstr(why));
  }
}

class HerculesDisks : public testing::Test {
 protected:
  test::Blocks tracks(const std::string& name) { return tracks_of(files, folder / name); }

  test::ScratchFolder folder;
  FileSystem& files = host_files(Durability::scratch);
};

TEST_F(HerculesDisks, HolesOfARealFileReadAsEmptyTracks) {
  test::MemoryFiles model;
  make_seeded_volume(model, "v.ckd", "3390", 9);
  make_seeded_volume(files, folder / "v.ckd", "3390", 9);
  EXPECT_EQ(tracks("v.ckd"), tracks_of(model, "v.ckd"));
  const auto store = must(open_volume(files, folder / "v.ckd", VolumeMode::update));
  for (std::uint32_t track = 0; track < 135; track += 7) {
    must(store->read(track));
    must(write_record(*store, track, "NEW"));
    EXPECT_THAT(std::string(chars_of(must(read_checked_track(*store, track)))), HasSubstr("NEW"));
  }
}

TEST_F(HerculesDisks, WeReadWhatDasdinitWritesForEveryType) {
  for (const channel::DiskType& type : channel::disk_types()) {
    output_of(folder, fmt::format("rm -f v.ckd; dasdinit v.ckd {} TEST01 2", type.name));
    const auto store = must(open_volume(files, folder / "v.ckd", VolumeMode::read_only));
    EXPECT_EQ(store->geometry().type, &type);
    EXPECT_EQ(store->track_bytes(), standard_track_bytes(type));
    EXPECT_EQ(tracks("v.ckd").size(), 2 * type.heads);
    EXPECT_THAT(tracks("v.ckd")[0], HasSubstr(test::ebcdic("VOL1TEST01")));
  }
}

TEST_F(HerculesDisks, WeReadTheNullTracksOfALinuxVolume) {
  test::output_of_cckd_tool(
      folder,
      "rm -f v.*; dasdinit -linux -z v.cckd 3390 LINUX1 2 && dasdcopy -q -o CKD v.cckd v.ckd");
  EXPECT_EQ(tracks("v.cckd"), tracks("v.ckd"));
}

TEST_F(HerculesDisks, ImagesSurviveCckdcdskDasdcopyAndCckdswap) {
  make_seeded_volume(files, folder / "v.ckd", "2314", 30);
  test::export_cckd(files, folder / "v.ckd", folder / "ours.cckd");
  EXPECT_THAT(output_of(folder, "cckdcdsk -3 -ro ours.cckd"), testing::Not(HasSubstr("HHCCU")));
  test::output_of_cckd_tool(folder,
                            "rm -f plain.ckd z.cckd bz2.cckd && "
                            "dasdcopy -q -cyls 30 -o CKD ours.cckd plain.ckd && "
                            "dasdcopy -q -cyls 30 -z plain.ckd z.cckd && "
                            "dasdcopy -q -cyls 30 -bz2 plain.ckd bz2.cckd && "
                            "cp z.cckd swapped.cckd && cckdswap swapped.cckd");
  for (const char* name : {"plain.ckd", "z.cckd", "bz2.cckd", "swapped.cckd"}) {
    EXPECT_TRUE(tracks(name) == tracks("v.ckd")) << name;
  }
}

}  // namespace
}  // namespace vse::devices
