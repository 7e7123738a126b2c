#include "tests/access/records/records_rig.h"

namespace vse::test {
namespace {

using access::ClusterChoice;
using access::DeviceChoice;
using access::LogicalUnit;
using access::Medium;

// Filenames, by the label that they have.
constexpr const char* no_label = "NONE";
constexpr const char* tlbl = "TLBL";
constexpr const char* plain_dlbl = "DLBL";
constexpr const char* ksds_dlbl = "KSDS";
constexpr const char* sam_dlbl = "SAM";
constexpr const char* undefined_dlbl = "NEW";

// Units, by their assignment.
constexpr std::optional<LogicalUnit> no_unit;
constexpr LogicalUnit on_disk = IoRig::disk_unit();
constexpr LogicalUnit on_tape = IoRig::tape_unit();
constexpr LogicalUnit on_ign = LogicalUnit::programmer(20);
constexpr LogicalUnit on_ua = LogicalUnit::programmer(21);

constexpr bool unlabelled = true;

struct MediumCase {
  const char* filename;
  std::optional<LogicalUnit> unit;
  Medium expected;
  bool is_unlabelled = false;
};

class MediumRule : public RecordsTest {
 protected:
  MediumRule() {
    tape_file(tlbl);
    disk_file(plain_dlbl);
    vsam_file(ksds_dlbl);
    vsam_file(undefined_dlbl);
    make_ksds(ksds_dlbl, {});
    access::FileRequest sam = vsam_file(sam_dlbl);
    sam.format = {access::RecordForm::fixed_blocked, 120};
    must(write(sam, {}));
    rig.task().assignments.assign_permanent(on_ign, {access::Assignment::State::ignored});
    rig.task().assignments.assign_permanent(access::syslst,
                                            access::Assignment::to(channel::Cuu{0x180}));
  }

  void expect(DeviceChoice device, ClusterChoice as_cluster, const std::vector<MediumCase>& cases) {
    for (const MediumCase& row : cases) {
      access::FileRequest request{
          .filename = row.filename, .unit = row.unit, .device = device, .as_cluster = as_cluster};
      if (row.is_unlabelled) request.tape.labels = access::TapeLabels::none;
      EXPECT_EQ(must(medium_of(environment(), request)), row.expected)
          << "row " << &row - cases.data() + 1 << ", " << row.filename;
    }
  }
};

TEST_F(MediumRule, AUtilityGoesByTheLabelAndThenByTheUnit) {
  expect(DeviceChoice::by_label, ClusterChoice::if_defined,
         {{tlbl, on_tape, Medium::tape},
          {tlbl, on_disk, Medium::tape},
          {tlbl, no_unit, Medium::tape},
          {plain_dlbl, on_disk, Medium::disk},
          {plain_dlbl, on_tape, Medium::disk},
          {plain_dlbl, on_ign, Medium::disk},
          {plain_dlbl, on_tape, Medium::tape, unlabelled},
          {plain_dlbl, on_ua, Medium::disk, unlabelled},
          {ksds_dlbl, on_tape, Medium::cluster},
          {ksds_dlbl, on_ign, Medium::cluster},
          {ksds_dlbl, on_tape, Medium::tape, unlabelled},
          {sam_dlbl, on_ua, Medium::sam_esds},
          {undefined_dlbl, on_ua, Medium::sam_esds},
          {no_label, on_tape, Medium::tape},
          {no_label, on_disk, Medium::disk},
          {no_label, on_ua, Medium::disk},
          {no_label, on_ua, Medium::tape, unlabelled},
          {no_label, on_ign, Medium::tape, unlabelled},
          {no_label, on_disk, Medium::disk, unlabelled},
          {no_label, no_unit, Medium::disk, unlabelled}});
}

TEST_F(MediumRule, AUserProgramGoesByTheUnit) {
  expect(DeviceChoice::by_unit, ClusterChoice::if_defined,
         {{tlbl, on_tape, Medium::tape},
          {tlbl, on_disk, Medium::disk},
          {tlbl, on_ua, Medium::disk},
          {plain_dlbl, on_tape, Medium::tape},
          {plain_dlbl, no_unit, Medium::disk},
          {plain_dlbl, on_ign, Medium::ignored},
          {ksds_dlbl, on_disk, Medium::cluster},
          {ksds_dlbl, on_ua, Medium::cluster},
          {ksds_dlbl, on_tape, Medium::tape},
          {ksds_dlbl, on_ign, Medium::ignored},
          {sam_dlbl, no_unit, Medium::sam_esds},
          {no_label, on_ua, Medium::disk, unlabelled},
          {plain_dlbl, access::sysipt, Medium::reader},
          {no_label, access::syslst, Medium::printer},
          {no_label, access::syspch, Medium::disk}});
}

TEST_F(MediumRule, APrimeDataDeviceCountsOnlyWithoutALabel) {
  expect(DeviceChoice::label_or_disk, ClusterChoice::never,
         {{tlbl, on_disk, Medium::tape},
          {plain_dlbl, on_tape, Medium::disk},
          {no_label, on_tape, Medium::disk}});
  expect(DeviceChoice::label_or_tape, ClusterChoice::never,
         {{tlbl, on_disk, Medium::tape},
          {plain_dlbl, on_tape, Medium::disk},
          {no_label, on_disk, Medium::tape}});
}

TEST_F(MediumRule, ADtfKeepsItsKind) {
  expect(DeviceChoice::disk, ClusterChoice::never,
         {{tlbl, on_tape, Medium::disk}, {ksds_dlbl, on_disk, Medium::sam_esds}});
  expect(DeviceChoice::tape, ClusterChoice::never,
         {{plain_dlbl, on_disk, Medium::tape}, {ksds_dlbl, on_disk, Medium::tape}});
}

TEST_F(MediumRule, TheProgramSaysWhenAVsamLabelIsACluster) {
  expect(DeviceChoice::tape, ClusterChoice::if_defined,
         {{ksds_dlbl, on_tape, Medium::cluster, unlabelled},
          {sam_dlbl, on_tape, Medium::tape, unlabelled}});
  expect(DeviceChoice::by_label, ClusterChoice::unless_sam_esds,
         {{ksds_dlbl, no_unit, Medium::cluster},
          {undefined_dlbl, no_unit, Medium::cluster},
          {sam_dlbl, no_unit, Medium::sam_esds},
          {plain_dlbl, no_unit, Medium::disk}});
  expect(DeviceChoice::by_label, ClusterChoice::always,
         {{sam_dlbl, no_unit, Medium::cluster}, {no_label, no_unit, Medium::cluster}});
}

TEST_F(MediumRule, ANameInTheRequestComesBeforeJobControlsLabel) {
  const auto medium = [&](const access::FileRequest& request) {
    return must(medium_of(environment(), request));
  };
  EXPECT_EQ(medium({.filename = tlbl, .label = access::DiskLabel{}}), Medium::disk);
  EXPECT_EQ(medium({.filename = tlbl, .cluster_name = vsam::FileName{"X"}}), Medium::cluster);
  EXPECT_EQ(medium({.filename = tlbl, .member = access::MemberChoice{}}), Medium::member);
  EXPECT_EQ(medium(access::system_unit_request(access::syslst)), Medium::system_unit);
}

}  // namespace
}  // namespace vse::test
