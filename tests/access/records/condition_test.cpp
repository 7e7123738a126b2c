#include "access/labels/open_dialogue.h"
#include "access/liocs/common/record_condition.h"
#include "access/piocs/excp.h"
#include "access/records/member_stream.h"
#include "tests/access/records/records_rig.h"

namespace vse::test {
namespace {

using access::FileRequest;
using access::OpenCondition;
using access::RecordCondition;
using access::RecordForm;

template <class T, class Condition>
testing::AssertionResult fails_with(const Result<T>& result, Condition condition) {
  if (result) return testing::AssertionFailure() << "it succeeded";
  if (result.error().condition.is(condition)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << result.error().detail;
}

FileRequest with_fixed_records(FileRequest request, std::uint32_t bytes = 120) {
  request.format = {RecordForm::fixed_blocked, bytes};
  return request;
}

using StreamConditions = RecordsTest;

TEST_F(StreamConditions, OpenSaysWhatIsMissing) {
  EXPECT_TRUE(fails_with(read({.filename = "NONE"}), OpenCondition::no_label_information));
  EXPECT_TRUE(fails_with(read(disk_file("DISK")), OpenCondition::no_format_1));
  EXPECT_TRUE(fails_with(read(vsam_file("VSAM")), vsam::OpenCode::not_in_catalog));
  EXPECT_TRUE(fails_with(read(member("NONE")), access::MemberCondition::not_found));
  FileRequest tape = tape_file("TAPE");
  tape.unit = access::LogicalUnit::programmer(21);
  EXPECT_TRUE(fails_with(read(tape), OpenCondition::invalid_unit));
  tape.device = access::DeviceChoice::by_unit;
  EXPECT_TRUE(fails_with(read(tape), access::UnitCondition::not_assigned));
}

TEST_F(StreamConditions, AFullFileHasNoMoreExtentsInAVtocAndInVsamSpace) {
  const Records many = records(numbers(1, 2000));
  EXPECT_TRUE(fails_with(write(with_fixed_records(disk_file("DISK", 1)), many),
                         OpenCondition::no_more_extents));
  vsam::Cluster cluster = cluster_of(vsam::Organisation::esds, "FULL", 120, 1);
  cluster.data.space.secondary = 0;
  cluster.data.volumes = {"SYSWK1"};
  rig.define(cluster);
  EXPECT_TRUE(fails_with(write(vsam_file("FULL"), many), vsam::Feedback::cannot_extend));
  cluster.header.name = "SAM";
  cluster.sam_format = vsam::SamFormat::undefined;
  cluster.reusable = true;
  rig.define(cluster);
  EXPECT_TRUE(fails_with(write(vsam_file("SAM"), many), OpenCondition::no_more_extents));
}

TEST_F(StreamConditions, WrongLengthsAreOneConditionOnInputAndOutput) {
  const FileRequest tape = tape_file("TAPE");
  must(write(with_fixed_records(tape), records({1})));
  EXPECT_TRUE(fails_with(read(with_fixed_records(tape, 50)), RecordCondition::wrong_length));
  for (const FileRequest& request : {with_fixed_records(vsam_file("SAM")), member("CARDS")})
    EXPECT_TRUE(fails_with(write(request, {"SHORT"}), RecordCondition::wrong_length));
}

TEST_F(StreamConditions, AClusterGivesItsFeedbackCode) {
  make_ksds("KSDS", {1, 5});
  FileRequest request = vsam_file("KSDS");
  EXPECT_TRUE(fails_with(write(request, records({5})), vsam::Feedback::duplicate_key));
  EXPECT_TRUE(fails_with(write(request, records({8, 7})), vsam::Feedback::out_of_sequence));
  EXPECT_TRUE(fails_with(write(request, {record(9, 121)}), vsam::Feedback::invalid_length));
  request.cluster.first_key = to_vector(bytes_of("9"));
  EXPECT_TRUE(fails_with(read(request), vsam::Feedback::end_of_data));
}

TEST_F(StreamConditions, AMemberIsReplacedOnlyOnRequest) {
  FileRequest request = member("CARDS");
  must(write(request, records({1}, 80)));
  EXPECT_TRUE(fails_with(write(request, records({2}, 80)), access::MemberCondition::exists));
  request.replaces = true;
  must(write(request, records({3}, 80)));
  EXPECT_EQ(must(read(request)), records({3}, 80));
}

TEST_F(StreamConditions, ASystemUnitNeedsAStep) {
  EXPECT_EQ(refusal(read(access::system_unit_request(access::sysipt))),
            "only a job step can open SYSIPT");
}

}  // namespace
}  // namespace vse::test
