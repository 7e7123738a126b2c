#include <random>

#include "tests/support/vsam_fixture.h"

namespace vse::test {
namespace {

// The image is changed as another program would, so no checksum helps.
class DamagedIndex : public VsamTest {
 protected:
  static Result<Records> scan(VsamRig& in, vsam::Direction direction) {
    const auto acb = TRY(in.try_open("K"));
    Requests requests(*acb);
    const bool is_forward = direction == vsam::Direction::forward;
    if (!is_forward) {
      requests.options = {.direction = direction, .last_record = true};
      if (!succeeded(requests.point())) return requests.error();
      requests.options.last_record = false;
    }
    Records all;
    for (vsam::Feedback got; (got = is_forward ? requests.next() : requests.previous()) !=
                             vsam::Feedback::end_of_data;) {
      if (!succeeded(got)) return requests.error();
      all.push_back(requests.text());
    }
    if (!is_forward) std::ranges::reverse(all);
    return all;
  }

  // Of a CI in the component's first track.
  static std::uint64_t offset_of(const vsam::Component& component, std::uint64_t ci) {
    return 512 + component.extents[0].tracks.first * std::uint64_t{56'832} + 29 +
           ci * (component.geometry.ci_bytes + 8);
  }
  static void flip(MemoryFiles& in, std::uint64_t offset, std::uint8_t bits) {
    const auto image = must(in.open("./SYSWK1.ckd", OpenMode::update));
    std::array<std::uint8_t, 1> byte{};
    must(image->read(offset, byte));
    byte[0] ^= bits;
    must(image->write(offset, byte));
  }

  void SetUp() override {
    vsam::Cluster cluster = ksds_of("K", 4, 120, 1);
    cluster.data.volumes = {"SYSWK1"};
    rig.define(cluster);
    rig.load("K", all);
    must(rig.journal().checkpoint());
  }

  const Records all = records(numbers(0, 450, 3));
};

TEST_F(DamagedIndex, GivesTheRightScanOrAnError) {
  const vsam::Component index = *rig.entry("K").index;
  ASSERT_EQ(rig.entry("K").index_state.levels, 2);
  unsigned refusals = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    // The header is at the left of a record, and the entries are at its right.
    const std::uint64_t within =
        seed % 4 == 0 ? random() % 32
                      : index.geometry.ci_bytes - 1 - random() % (seed % 2 == 0 ? 32 : 220);
    const auto copy = files.copy();
    const std::uint64_t offset = offset_of(index, random() % index.used_cis) + within;
    flip(*copy, offset, narrow<std::uint8_t>(1 << random() % 8));
    VsamRig damaged(*copy);
    for (const auto direction : {vsam::Direction::forward, vsam::Direction::backward}) {
      const Result<Records> found = scan(damaged, direction);
      ASSERT_TRUE(found ? *found == all : found.error().detail.find("RBA") != std::string::npos)
          << "seed " << seed << ": " << (found ? "wrong records" : found.error().detail);
      refusals += found ? 0 : 1;
    }
  }
  EXPECT_GT(refusals, 200);
}

TEST_F(DamagedIndex, KeysThatDoNotRiseStopAScan) {
  for (const std::uint32_t ci : {0, 5}) {
    const auto copy = files.copy();
    // The last digit but one of the CI's second key.
    flip(*copy, offset_of(rig.entry("K").data, ci) + 120 + 2, ci == 0 ? 2 : 4);
    VsamRig damaged(*copy);
    EXPECT_THAT(refusal(scan(damaged, vsam::Direction::forward)),
                testing::HasSubstr("do not rise"));
  }
}

TEST_F(DamagedIndex, ASearchInAnotherEntrysRecordsIsAnErrorAndInsertsNothing) {
  const vsam::Component data = rig.entry("K").data;
  const auto copy = files.copy();
  const auto image = must(copy->open("./SYSWK1.ckd", OpenMode::update));
  must(image->write(offset_of(data, 1),
                    to_vector(must(image->view(offset_of(data, 7), data.geometry.ci_bytes)))));
  VsamRig damaged(*copy);
  const auto acb = damaged.open("K", {.output = true});
  Requests requests(*acb);
  EXPECT_EQ(requests.read(key(15)), vsam::Feedback::read_error);
  EXPECT_THAT(requests.error().detail, testing::HasSubstr("lie outside its index entry"));
  EXPECT_FALSE(succeeded(requests.insert(record(15))));
}

}  // namespace
}  // namespace vse::test
