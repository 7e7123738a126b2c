// Volumes that Hercules' dasdload wrote.
#include "base/whole_files.h"
#include "tests/support/results.h"
#include "tests/support/system/daemon_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

class ForeignLabels : public DaemonRig {
 protected:
  void load(const std::string& files) {
    write("control", "OTHER1 3390 5\n" + files);
    sh("seq 5 > few; seq 780 > full; dasdload control other.ckd 0");
    configure("s|^tapes:|  - {address: 360, image: ../other.ckd}\\n&|");
  }
  void clear_last_volume_bit(const std::string& file_id) {
    std::string image = must(read_bytes(folder_ / "other.ckd"));
    char& flags = image.at(image.find(ebcdic(file_id, 44)) + 93);
    ASSERT_NE(flags & 0x80, 0);
    flags &= 0x7F;
    write("other.ckd", image);
  }
};

TEST_F(ForeignLabels, APartitionedFileIsNamedAsSuch) {
  load("SOME.LIBRARY EMPTY trk 2 0 2 po fb 80 800\n");
  const ShellOutcome got = try_sh("vse get SOME.LIBRARY --as fixed");
  EXPECT_EQ(got.status, 2);
  EXPECT_THAT(got.output, HasSubstr("SOME.LIBRARY is a partitioned file"));
}

TEST_F(ForeignLabels, AFileWithRoomLeftEndsOnItsVolumeWithoutTheLastVolumeBit) {
  load("SHORT TEXT few trk 1 0 0 ps fb 80 800\nROOMY TEXT full trk 9 0 0 ps fb 80 800\n");
  clear_last_volume_bit("SHORT");
  clear_last_volume_bit("ROOMY");
  sh("vse get SHORT | cmp - few && vse get ROOMY | cmp - full && vse volume check other.ckd");
}

TEST_F(ForeignLabels, AFileThatFillsItsSpaceMayGoOnElsewhere) {
  load("FULL TEXT full trk 3 0 0 ps fb 80 800\n");
  clear_last_volume_bit("FULL");
  // The 78 blocks fill two tracks, so the extent and the last TTR are cut to those.
  std::string image = must(read_bytes(folder_ / "other.ckd"));
  const std::size_t label = image.find(ebcdic("FULL", 44));
  image.replace(label + 98, 5, std::string("\0\1\x27\0\0", 5));
  --image.at(label + 114);
  write("other.ckd", image);
  EXPECT_THAT(try_sh("vse get FULL").output, HasSubstr("goes on on another volume"));
}

TEST_F(ForeignLabels, AlternateCylindersAreNoFreeSpace) {
  write("control", "OTHER1 2314 *\nSYSVTOC VTOC trk 1\n");
  output_of_cckd_tool(folder_, "rm -f other.cckd; dasdload -z -a control other.cckd 0");
  const std::string listed = sh("vse volume list other.cckd");
  EXPECT_THAT(listed, HasSubstr("of 203 cylinders"));
  EXPECT_THAT(listed, HasSubstr("Free: 2,3998\n"));
}

}  // namespace
}  // namespace vse::test
