#include "devices/tape/tape_drive.h"

#include <gtest/gtest.h>

#include "channel/program.h"
#include "channel/subchannel.h"
#include "channel/tape/commands.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::devices {
namespace {

namespace tape = channel::tape;
using test::must;

class TapeDriveTest : public testing::Test {
 protected:
  void load(const test::Blocks& blocks, TapeMode mode = TapeMode::write,
            std::uint64_t capacity = UINT64_MAX) {
    test::write_tape(files, "t.aws", blocks);
    auto reel = must(Reel::open(files, "t.aws", mode));
    reel->set_capacity(capacity);
    must(drive->mount(std::move(reel)));
  }
  // Gives the recovery action of the sense bytes.
  std::uint8_t run() {
    ending = unit.run({.storage = program.assemble(), .first_ccw = channel::Program::first_ccw});
    program.clear();
    return ending.sense[3];
  }
  std::uint8_t order(std::uint8_t command) {
    program.control(command);
    return run();
  }
  bool senses(std::uint16_t bit) const { return (be16(ending.sense) & bit) != 0; }

  test::MemoryFiles files;
  std::shared_ptr<TapeDrive> drive = std::make_shared<TapeDrive>();
  channel::Subchannel unit{{}, drive};
  channel::Program program;
  channel::Completion ending;
};

TEST_F(TapeDriveTest, AHaltStopsLongMotionWithinItsOneCommand) {
  load({"A", "B", test::tape_mark});
  const std::atomic<bool> halt = true;
  for (const std::uint8_t command : {tape::forward_space_file, tape::write_tape_mark}) {
    program.control(command);
    EXPECT_TRUE(unit.run({.storage = program.assemble(),
                          .first_ccw = channel::Program::first_ccw,
                          .halt = &halt})
                    .halted);
    program.clear();
    EXPECT_EQ(drive->mounted()->position, 0);
  }
  order(tape::forward_space_file);
  EXPECT_EQ(drive->mounted()->position, 3);
}

TEST_F(TapeDriveTest, TheEndsOfTheRecordingStopTheTapeAndItStaysUsable) {
  load({"A"});
  EXPECT_EQ(order(tape::backspace_block), tape::action::backward_at_load_point);
  EXPECT_TRUE(senses(tape::sense::load_point));
  EXPECT_EQ(order(tape::forward_space_file), tape::action::tape_void);
  EXPECT_EQ(order(tape::forward_space_block), tape::action::tape_void);
  EXPECT_EQ(order(tape::write_tape_mark), tape::action::none);
  EXPECT_EQ(test::read_tape(files, "t.aws"), (test::Blocks{"A", test::tape_mark}));
}

TEST_F(TapeDriveTest, ReadBackwardOverATapeMarkMovesNoData) {
  load({"A", test::tape_mark});
  order(tape::forward_space_file);
  std::array<std::uint8_t, 4> area{};
  program.read(tape::read_backward, area);
  run();
  EXPECT_TRUE(ending.csw.unit_exception());
  EXPECT_EQ(ending.csw.residual, 4);
}

TEST_F(TapeDriveTest, AProtectedTapeRefusesEveryWrite) {
  load({"A"}, TapeMode::read);
  for (const std::uint8_t command : {tape::write, tape::write_tape_mark, tape::erase_gap}) {
    EXPECT_EQ(order(command), tape::action::file_protected);
    EXPECT_TRUE(senses(tape::sense::file_protected));
  }
}

TEST_F(TapeDriveTest, TheEndOfTapeWarnsAndThenRefuses) {
  load({}, TapeMode::write, 100'000);
  const ByteVector block(60'000);
  int warnings = 0;
  for (program.write(tape::write, block); run() == 0; program.write(tape::write, block)) {
    warnings += ending.csw.unit_exception() ? 1 : 0;
  }
  EXPECT_EQ(ending.sense[3], tape::action::physical_end_of_tape);
  EXPECT_EQ(test::read_tape(files, "t.aws").size(), warnings + 1);
}

TEST_F(TapeDriveTest, DataChainingWritesALongBlock) {
  load({});
  const std::string half(50'000, 'X');
  program.write(tape::write, bytes_of(half), channel::flag::chain_data);
  program.write(tape::write, bytes_of(half));
  EXPECT_EQ(run(), 0);
  EXPECT_EQ(test::read_tape(files, "t.aws"), test::Blocks{half + half});
}

TEST_F(TapeDriveTest, SecurityEraseMustFollowEraseGap) {
  load({"A", "B"});
  order(tape::forward_space_block);
  EXPECT_EQ(order(tape::data_security_erase), tape::action::command_reject);
  program.control(tape::erase_gap);
  EXPECT_EQ(order(tape::data_security_erase), tape::action::none);
  EXPECT_EQ(test::read_tape(files, "t.aws"), test::Blocks{"A"});
}

TEST_F(TapeDriveTest, UnloadMakesTheTapeSafeAndTheDriveNotReady) {
  load({});
  program.send(tape::write, bytes_of("KEPT"));
  EXPECT_EQ(order(tape::rewind_unload), tape::action::unloaded);
  EXPECT_EQ(order(tape::rewind), tape::action::drive_not_ready);
  files.restart(test::MemoryFiles::Loss::all, 0);
  EXPECT_EQ(test::read_tape(files, "t.aws"), test::Blocks{"KEPT"});
}

}  // namespace
}  // namespace vse::devices
