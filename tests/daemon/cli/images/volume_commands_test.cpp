#include <gmock/gmock.h>

#include "tests/support/results.h"
#include "tests/support/shell.h"
#include "tests/support/tapes.h"

namespace vse::daemon {
namespace {

using testing::HasSubstr;

class VolumeCommands : public testing::Test {
 protected:
  void load_volume() {
    test::set_content(host_files(), folder / "data", std::string(8000, 'D'));
    test::set_content(host_files(), folder / "control",
                      "LOADED 3390 3\nMY.FILE SEQ data TRK 2 0 0 PS FB 80 800\n");
    output_of(folder, "dasdload control v.ckd 0");
  }
  void harm(std::uint64_t offset) {
    const auto file = test::must(host_files().open(folder / "v.ckd", OpenMode::update));
    test::must(file->write(offset, bytes_of("\xEE")));
  }
  std::string failure_of(const std::string& command, int status) {
    const test::ShellOutcome outcome = run_shell(folder, command);
    EXPECT_EQ(outcome.status, status) << command;
    return outcome.output;
  }

  test::ScratchFolder folder;
};

TEST_F(VolumeCommands, ANewVolumeIsEmptyAndHerculesReadsIt) {
  output_of(folder, "vse volume create work01.ckd --type 3380 --cylinders 5");
  EXPECT_THAT(output_of(folder, "vse volume list work01.ckd"),
              testing::AllOf(HasSubstr("Volume WORK01, a 3380 of 5"), HasSubstr("Free: 15,60")));
  EXPECT_THAT(output_of(folder, "dasdls work01.ckd"), HasSubstr("VOLSER=WORK01"));
  EXPECT_EQ(output_of(folder, "vse volume check work01.ckd"), "work01.ckd: no faults\n");
}

TEST_F(VolumeCommands, AVolumeWithoutAVtocIsNotDamaged) {
  output_of(folder, "dasdinit v.ckd 3390 TEST01 1 && dasdinit -r raw.ckd 3390 1");
  EXPECT_EQ(output_of(folder, "vse volume check v.ckd raw.ckd"),
            "v.ckd: no faults, and no VTOC\nraw.ckd: no faults, and no VTOC\n");
}

TEST_F(VolumeCommands, WrongRequestsLeaveNothingBehind) {
  EXPECT_THAT(failure_of("vse volume create v.ckd TOOLONG", 2), HasSubstr("no volume serial"));
  EXPECT_THAT(failure_of("vse volume create v.ckd --type 3391", 2), HasSubstr("3390-9"));
  EXPECT_THAT(failure_of("vse volume create v.ckd --cylinders 65521", 2), HasSubstr("1 to 65520"));
  EXPECT_EQ(output_of(folder, "ls; echo precious > v.ckd"), "");
  EXPECT_THAT(failure_of("vse volume create v.ckd", 2), HasSubstr("--force"));
  EXPECT_THAT(failure_of("vse volume list v.ckd", 2), HasSubstr("not a disk image"));
  EXPECT_EQ(output_of(folder, "cat v.ckd"), "precious\n");
}

TEST_F(VolumeCommands, AnExportIsListedAndReadByHercules) {
  load_volume();
  output_of(folder, "vse volume export v.ckd v.cckd && vse volume export v.cckd back.ckd");
  EXPECT_THAT(output_of(folder, "vse volume list v.cckd --json | tr -d ' \\n'"),
              HasSubstr(R"("file_id":"MY.FILE","organisation":"SAM","record_format":"FB")"));
  EXPECT_THAT(output_of(folder, "cckdcdsk -3 -ro v.cckd"), testing::Not(HasSubstr("HHCCU")));
  test::output_of_cckd_tool(folder,
                            "dasdseq v.cckd MY.FILE && cmp MY.FILE data && cmp v.ckd back.ckd");
}

TEST_F(VolumeCommands, DamageIsNamedAndTheRestIsSaved) {
  load_volume();
  harm(512 + 40 * 56'832 + 3);
  EXPECT_THAT(failure_of("vse volume check v.ckd", 1),
              HasSubstr("cylinder 2 head 10 is damaged at offset 2273792"));
  EXPECT_THAT(failure_of("vse volume export v.ckd saved.ckd", 2), HasSubstr("--skip-damaged"));
  failure_of("vse volume export v.ckd saved.ckd --skip-damaged", 1);
  output_of(folder, "vse volume check saved.ckd && dasdseq saved.ckd MY.FILE && cmp MY.FILE data");
}

TEST_F(VolumeCommands, OverlappingFilesAreFound) {
  load_volume();
  const std::size_t label =
      test::content_of(host_files(), folder / "v.ckd").find(test::ebcdic("MY.FILE"));
  const auto file = test::must(host_files().open(folder / "v.ckd", OpenMode::update));
  test::must(file->write(label + 107, ByteVector(4)));
  EXPECT_THAT(failure_of("vse volume check v.ckd", 1),
              HasSubstr("MY.FILE overlaps the volume label"));
}

TEST_F(VolumeCommands, TheImagesOfARunningSystemAreNotChanged) {
  output_of(folder, "mkdir -p system/disks && touch system/vse.yaml");
  output_of(folder, "vse volume create system/disks/v.ckd --cylinders 1");
  for (const std::string command : {"excp system/disks/v.ckd", "volume export system/disks/v.ckd x",
                                    "volume create system/disks/v.ckd --force"}) {
    EXPECT_THAT(failure_of("flock system vse " + command, 2), HasSubstr("which is running"));
  }
  EXPECT_THAT(failure_of("echo x > system/journal; vse excp system/disks/v.ckd", 2),
              HasSubstr("did not stop cleanly"));
}

}  // namespace
}  // namespace vse::daemon
