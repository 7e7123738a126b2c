#include <gmock/gmock.h>

#include "tests/support/results.h"
#include "tests/support/vsam_rig.h"

namespace vse::test {
namespace {

TEST(PointerLimit, TheRemedyAt32767PointersIsNoLargerRecordSize) {
  MemoryFiles files;
  VsamRig rig(files);
  rig.define(ksds_of("BASE", 2, 3, 15));
  vsam::Cluster index = aix_of("AIX", "BASE", 1, 2, false);
  index.record_bytes_max = 100'000;
  index.data.requested_ci_bytes = 32768;
  index.data.space = {vsam::SpaceUnit::tracks, 15, 15};
  index.spanned = true;
  rig.define(index);
  const auto record = [](int number) {
    return std::string{static_cast<char>(number >> 8), static_cast<char>(number), 'A'};
  };
  Records records;
  for (int number = 0; number < 32767; ++number) records.push_back(record(number));
  rig.load("BASE", records);
  const auto acb = rig.open("BASE", {.output = true});
  Requests requests(*acb);
  EXPECT_EQ(requests.insert(record(40000)), vsam::Feedback::too_many_pointers);
  EXPECT_THAT(requests.error().detail,
              testing::HasSubstr("32767 for this key; no RECORDSIZE allows more"));
}

}  // namespace
}  // namespace vse::test
