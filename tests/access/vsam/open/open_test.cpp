#include <latch>
#include <thread>

#include "tests/support/vsam_fixture.h"

namespace vse::test {
namespace {

using namespace vse::vsam;
using testing::HasSubstr;
using testing::IsEmpty;

class VsamOpen : public VsamTest {
 protected:
  unsigned code(const std::string& name, const AcbOptions& options = {},
                access::Task* in = nullptr) {
    return static_cast<unsigned>(open_code(name, options, in));
  }

  access::Task& other = rig.add_task("F2");
};

TEST_F(VsamOpen, EachRefusalHasItsCodeAndMessage4228I) {
  make_ksds("EMPTY", {});
  make_ksds("FULL", {1});
  rig.define(aix_of("AIX", "FULL", 2, 4, false));
  rig.define_path("PATH", "AIX");
  EXPECT_EQ(code("MISSING"), 0x94);
  EXPECT_EQ(code("FULL.DATA"), 0x94);
  EXPECT_EQ(code("EMPTY"), 0x6E);
  EXPECT_EQ(code("PATH"), 0xC4);
  EXPECT_EQ(code("FULL", {.output = true}), 0x64);
  EXPECT_EQ(code("FULL", {.output = true, .reset = true}), 0xE8);
  EXPECT_EQ(code("DEFAULT.MODEL.KSDS", {.output = true}), 0xA0);
  EXPECT_EQ(open_error_byte(Acb::open(rig.vsam, rig.task(), "NOLABEL").error()), 0x80);

  rig.labels.add(access::DiskLabel{
      .filename = "UCAT", .file_id = "NO.SUCH.CATALOG", .code = access::DiskFileCode::vsam});
  rig.labels.add(access::DiskLabel{.filename = "IN",
                                   .file_id = "FULL",
                                   .code = access::DiskFileCode::vsam,
                                   .catalog_filename = "UCAT"});
  EXPECT_THAT(refusal(Acb::open(rig.vsam, rig.task(), "IN")),
              testing::StartsWith("4228I FILE IN      OPEN  ERROR X'B4'(180) CAT=UCAT catalog "
                                  "NO.SUCH.CATALOG is not known"));
  EXPECT_THAT(rig.console.log(), HasSubstr("X'B4'(180)"));
}

TEST_F(VsamOpen, ShareOptionsDecideWhoMayOpenBesideWhom) {
  struct Rule {
    std::uint32_t share;
    bool first_writes, second_writes;
    unsigned code;
  };
  for (const std::uint32_t share : {1, 2, 3, 4}) make_ksds(fmt::format("S{}", share), {1}, share);
  for (const Rule& rule : {Rule{1, false, false, 0},
                           {1, false, true, 0xA8},
                           {1, true, false, 0xA8},
                           {2, true, false, 0},
                           {2, false, true, 0},
                           {2, true, true, 0xA8},
                           {3, true, true, 0},
                           {4, true, true, 0}}) {
    const std::string name = fmt::format("S{}", rule.share);
    const auto first = rig.open(name, {.output = rule.first_writes});
    EXPECT_EQ(code(name, {.output = rule.second_writes}, &other), rule.code) << name;
  }
  EXPECT_THAT(rig.console.log(), HasSubstr("S2 is open for output in partition BG"));
}

TEST_F(VsamOpen, NameSharingLetsOnePartitionWriteThroughTwoAcbs) {
  make_ksds("K", {1}, 2);
  const AcbOptions shared{.output = true, .name_sharing = true};
  const auto first = rig.open("K", shared);
  const auto second = rig.open("K", shared);
  ASSERT_EQ(Requests(*first).insert(record(2)), Feedback::ok);
  EXPECT_EQ(Requests(*second).read(key(2)), Feedback::ok);
  EXPECT_EQ(code("K", shared, &other), 0xA8);
}

TEST_F(VsamOpen, AReusableClusterStartsAgainWithItsPrimarySpace) {
  Cluster cluster = ksds_of("K", 4, 120, 1);
  cluster.reusable = true;
  rig.define(cluster);
  rig.load("K", records(numbers(100, 600)));
  ASSERT_GT(rig.entry("K").data.extents.size(), 1);
  {
    const auto acb = rig.open("K", {.output = true, .reset = true});
    ASSERT_EQ(Requests(*acb).append(record(1)), Feedback::ok);
  }
  EXPECT_EQ(rig.read_all("K"), records({1}));
  EXPECT_EQ(rig.entry("K").data.extents.size(), 1);
}

using ConcurrentPartitions = VsamOpen;

TEST_F(ConcurrentPartitions, UnderShareOption4NoUpdateIsLost) {
  constexpr int turns = 300;
  Cluster cluster = ksds_of("K", 4, 120, 1);
  cluster.share_region = 4;
  rig.define(cluster);
  rig.load("K", {key(5000) + key(0)});
  const auto count_up = [&](access::Task* task, int first_key) {
    const auto acb = rig.open("K", {.output = true}, task);
    Requests requests(*acb);
    for (const int number : numbers(first_key, turns, 30)) {
      ASSERT_EQ(requests.read(key(5000), Intent::update), Feedback::ok);
      std::this_thread::yield();
      ASSERT_EQ(requests.rewrite(key(5000) + key(std::stoi(requests.text().substr(4)) + 1)),
                Feedback::ok);
      ASSERT_EQ(requests.insert(record(number)), Feedback::ok);
      if (number % 7 == 0) must(acb->temporary_close());
    }
  };
  {
    const std::array partitions{std::jthread(count_up, &rig.add_task("F3"), 1),
                                std::jthread(count_up, &other, 3)};
    count_up(&rig.task(), 7);
  }
  EXPECT_THAT(rig.read_all("K"), testing::AllOf(testing::SizeIs(3 * turns + 1),
                                                testing::Contains(key(5000) + key(3 * turns))));
  EXPECT_THAT(rig.faults("K"), IsEmpty());
}

TEST_F(ConcurrentPartitions, OneOfTwoThatWouldDeadlockIsRefusedAndTheOtherGoesOn) {
  make_ksds("ONE", {1}, 4);
  make_ksds("TWO", {1}, 4);
  std::latch both_hold(2);
  const auto cross = [&](access::Task* task, const char* first, const char* second,
                         Feedback* outcome) {
    const auto one = rig.open(first, {.output = true}, task);
    const auto two = rig.open(second, {.output = true}, task);
    Requests held(*one);
    EXPECT_EQ(held.read(key(1), Intent::update), Feedback::ok);
    both_hold.arrive_and_wait();
    *outcome = Requests(*two).read(key(1), Intent::update);
  };
  std::array<Feedback, 2> outcomes{};
  {
    const std::jthread second(cross, &other, "TWO", "ONE", &outcomes[1]);
    cross(&rig.task(), "ONE", "TWO", outcomes.data());
  }
  EXPECT_THAT(outcomes, testing::UnorderedElementsAre(Feedback::ok, Feedback::held_exclusively));
}

TEST_F(ConcurrentPartitions, ACancelEndsAWaitForAnotherPartition) {
  make_ksds("K", {1}, 4);
  const auto holder = rig.open("K", {.output = true});
  Requests held(*holder);
  ASSERT_EQ(held.read(key(1), Intent::update), Feedback::ok);
  const auto waiter = rig.open("K", {.output = true}, &other);
  Requests waiting(*waiter);
  const std::jthread operator_cancels([&] { other.cancelled = true; });
  EXPECT_FALSE(succeeded(waiting.read(key(1), Intent::update)));
  EXPECT_EQ(waiting.error().fault, Fault::cancelled);
}

TEST(ConcurrentFiles, PartitionsDefineExtendAndReadThroughOneSmallPool) {
  MemoryFiles files;
  VsamRig rig(files, {.buffer_bytes = 128 << 10});
  const auto work = [&](access::Task* task) {
    const std::string name = "K." + task->partition;
    rig.define(ksds_of(name, 4, 200, 2), task);
    const auto acb = rig.open_for_changes(name, {}, task);
    Requests requests(*acb);
    for (int number = 0; number < 1000; ++number)
      ASSERT_EQ(requests.insert(numbered_record(number * 377 % 1000, 4, 200)), Feedback::ok);
    for (int number = 0; number < 1000; ++number)
      ASSERT_EQ(requests.read(numbered_record(number, 4, 4)), Feedback::ok);
  };
  {
    const std::array partitions{std::jthread(work, &rig.add_task("F2")),
                                std::jthread(work, &rig.add_task("F3")),
                                std::jthread(work, &rig.add_task("F4"))};
  }
  for (const std::string name : {"K.F2", "K.F3", "K.F4"}) EXPECT_THAT(rig.faults(name), IsEmpty());
}

}  // namespace
}  // namespace vse::test
