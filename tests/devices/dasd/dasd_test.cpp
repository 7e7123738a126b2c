// What the recorded answers of Hercules do not show: capacity, other types, and host failures.

#include "devices/dasd/dasd.h"

#include <gmock/gmock.h>

#include "base/text.h"
#include "channel/program.h"
#include "channel/subchannel.h"
#include "devices/dasd/image/volume.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::devices {
namespace {

namespace ccw = channel::dasd;
using channel::flag::suppress_length;
using test::must;

class DasdTest : public testing::Test {
 protected:
  void attach(const std::string& model = "3390", std::uint32_t cylinders = 3) {
    must(create_volume(files, model, must(channel::find_geometry(model, cylinders))));
    reopen(model, VolumeMode::update);
  }
  void reopen(const std::string& path, VolumeMode mode) {
    disk.emplace(channel::Cuu{}, std::make_shared<Dasd>(must(open_volume(files, path, mode))));
  }
  // Gives sense bytes 0 and 1.
  std::uint16_t run() {
    ending = disk->run({.storage = program.assemble(), .first_ccw = channel::Program::first_ccw});
    program.clear();
    return be16(ending.sense);
  }
  void find(std::uint32_t cchh, std::uint8_t record) {
    program.send(ccw::seek, ccw::seek_argument(cchh));
    program.search(ccw::search_id_equal, ccw::id_argument(cchh, record));
  }
  void add_record(const ccw::Count& count, std::string_view fields = {}) {
    ByteVector record = to_vector(count.encode());
    append(record, bytes_of(fields));
    program.send(ccw::write_count_key_data, record, suppress_length);
  }
  void format_track(std::uint32_t cchh, const test::Blocks& records) {
    find(cchh, 0);
    std::uint8_t number = 0;
    for (const std::string& data : records) {
      add_record({cchh, ++number, 0, narrow<std::uint16_t>(data.size())}, data);
    }
    ASSERT_EQ(run(), 0);
  }
  test::Blocks records_on(std::uint32_t cchh) {
    ByteVector track(60'000);
    program.send(ccw::seek, ccw::seek_argument(cchh));
    program.read(ccw::read_multiple_count_key_data, track, suppress_length);
    EXPECT_EQ(run(), 0);
    test::Blocks records;
    for (Bytes rest = Bytes(track).first(track.size() - ending.csw.residual); !rest.empty();) {
      const auto count = ccw::Count::decode(rest);
      records.emplace_back(chars_of(rest.first(count.record_bytes()).last(count.data_bytes)));
      rest = rest.subspan(count.record_bytes());
    }
    return records;
  }
  std::size_t records_that_fit(std::uint8_t key_bytes, std::uint16_t data_bytes) {
    find(1, 0);
    for (std::uint8_t record = 1; record < 200; ++record) {
      add_record({1, record, key_bytes, data_bytes});
    }
    EXPECT_EQ(run(), ccw::sense::invalid_track_format);
    constexpr std::size_t first_write = 3;
    return channel::Program::index_of(ending.csw) - first_write;
  }
  void define_extent(std::uint8_t mask, std::uint32_t first = 0, std::uint32_t last = 0x2000E) {
    program.send(ccw::define_extent, ccw::define_extent_argument(mask, first, last));
  }
  void locate(std::uint8_t operation, std::uint8_t count, std::uint8_t record,
              std::uint16_t bytes = 0) {
    program.send(ccw::locate_record,
                 ccw::locate_record_argument(operation, count, 1, record, bytes));
  }

  test::MemoryFiles files;
  std::optional<channel::Subchannel> disk;
  channel::Program program;
  channel::Completion ending;
  std::array<std::uint8_t, 64> area{};
};

TEST_F(DasdTest, ATrackHoldsWhatIbmsTablesSay) {
  attach();
  for (const auto& [bytes, count] : {std::pair<std::uint16_t, std::size_t>{1, 86},
                                     {4096, 12},
                                     {27'998, 2},
                                     {27'999, 1},
                                     {56'664, 1},
                                     {56'665, 0}}) {
    EXPECT_EQ(records_that_fit(0, bytes), count) << bytes;
  }
}

TEST_F(DasdTest, EachTypeHoldsItsNumberOfLabelsAndItsLargestRecord) {
  const std::map<std::string, std::pair<std::size_t, std::uint16_t>> types{
      {"3390", {50, 56'664}}, {"3380", {53, 47'476}}, {"3375", {51, 35'616}},
      {"3350", {47, 19'069}}, {"3340", {22, 8'368}},  {"3330", {39, 13'030}},
      {"2314", {25, 7'294}}};
  for (const auto& [type, holds] : types) {
    attach(type);
    EXPECT_EQ(records_that_fit(44, 96), holds.first) << type;
    EXPECT_EQ(records_that_fit(0, holds.second), 1) << type;
    EXPECT_EQ(records_that_fit(0, holds.second + 1), 0) << type;
  }
}

TEST_F(DasdTest, OlderTypesKnowNoEckdAndThe3390NoRecalibrate) {
  attach("3350");
  define_extent(0);
  EXPECT_EQ(run(), ccw::sense::command_reject);
  program.control(ccw::recalibrate);
  program.read(channel::op::sense_id, area, suppress_length);
  EXPECT_EQ(run(), 0);
  EXPECT_EQ(to_hex(Bytes(area).first(7)), "FF383002335000");
  attach();
  program.control(ccw::recalibrate);
  EXPECT_EQ(run(), ccw::sense::command_reject);
}

TEST_F(DasdTest, TheLastTrackOfTheLargestVolumeIsWritten) {
  attach("3390", 65'520);
  format_track(0xFFEF'000E, {"FAR"});
  EXPECT_EQ(records_on(0xFFEF'000E), test::Blocks{"FAR"});
  program.read(ccw::read_device_characteristics, area);
  EXPECT_EQ(run(), 0);
  EXPECT_EQ(be16(area, 12), 65'520);
}

TEST_F(DasdTest, ImpossibleExtentsAreRejected) {
  attach();
  for (const auto& [first, last] : {std::pair{2, 1}, {0, 15}, {15, 0x10000}, {0, 0x30000}}) {
    define_extent(0, first, last);
    EXPECT_EQ(run(), ccw::sense::command_reject) << first << ' ' << last;
  }
}

TEST_F(DasdTest, TheFileMaskHoldsInADomain) {
  attach();
  format_track(1, {"OLD"});
  define_extent(ccw::mask::inhibit_writes);
  locate(ccw::locate::write_data, 1, 1, 3);
  program.send(ccw::write_update_data, bytes_of("NEW"));
  EXPECT_EQ(run(), ccw::sense::command_reject);
  EXPECT_EQ(records_on(1), test::Blocks{"OLD"});
}

TEST_F(DasdTest, DataChainingWorksInADomain) {
  attach();
  format_track(1, {"ABCD", "EF"});
  define_extent(0);
  locate(ccw::locate::read_data, 2, 1);
  program.read(ccw::read_data, Buffer(area).first(1), channel::flag::chain_data);
  program.read(ccw::read_data, Buffer(area).subspan(1, 3));
  program.read(ccw::read_data, Buffer(area).subspan(4, 2));
  EXPECT_EQ(run(), 0);
  EXPECT_EQ(chars_of(Bytes(area).first(6)), "ABCDEF");
}

TEST_F(DasdTest, ReadMultipleLeavesTheHeadOnItsTrack) {
  attach();
  format_track(1, {"A"});
  find(1, 0);
  program.read(ccw::read_multiple_count_key_data, area, suppress_length);
  program.read(ccw::read_data, area, suppress_length);
  EXPECT_EQ(run(), 0);
  EXPECT_EQ(area[0], 'A');
}

TEST_F(DasdTest, AShortUpdateIsAnIncorrectLength) {
  attach();
  format_track(1, {"ABC"});
  find(1, 1);
  program.send(ccw::write_data, bytes_of("X"));
  run();
  EXPECT_TRUE(ending.csw.incorrect_length());
  EXPECT_EQ(records_on(1).at(0), std::string("X\0\0", 3));
}

TEST_F(DasdTest, WriteTrackErasesWhatItDoesNotWrite) {
  attach();
  format_track(1, {"OLD"});
  define_extent(ccw::mask::permit_all_writes);
  locate(ccw::locate::write_track, 1, 0);
  program.send(ccw::write_data, bytes_of("CAPACITY"));
  EXPECT_EQ(run(), 0);
  EXPECT_EQ(records_on(1), test::Blocks{});
}

TEST_F(DasdTest, AReadOnlyVolumeIsRead) {
  attach();
  format_track(1, {"KEPT"});
  reopen("3390", VolumeMode::read_only);
  find(1, 0);
  add_record({1, 1, 0, 1});
  EXPECT_EQ(run(), ccw::sense::command_reject | ccw::sense::write_inhibited);
  EXPECT_EQ(records_on(1), test::Blocks{"KEPT"});
}

TEST_F(DasdTest, ADamagedTrackIsReadUpToTheDamageAndNeverWritten) {
  attach();
  format_track(1, {"GOOD", "LOST"});
  constexpr std::size_t second_length_at = 512 + 56'832 + 21 + 12 + 6;
  must(must(files.open("3390", OpenMode::update))->write(second_length_at, bytes_of("\xF0")));
  reopen("3390", VolumeMode::update);
  const std::string before = test::content_of(files, "3390");
  find(1, 1);
  program.read(ccw::read_data, area, suppress_length);
  program.read(ccw::read_data, area, suppress_length);
  EXPECT_EQ(run(), ccw::sense::equipment_check | ccw::sense::permanent_error);
  EXPECT_EQ(chars_of(Bytes(area).first(4)), "GOOD");
  EXPECT_THAT(ending.host_error->detail, testing::HasSubstr("offset 57344 of 3390"));
  find(1, 2);
  program.send(ccw::write_data, bytes_of("NEW!"));
  EXPECT_NE(run(), 0);
  EXPECT_TRUE(test::content_of(files, "3390") == before);
}

TEST_F(DasdTest, SeededFormatsAndUpdatesAgreeWithAModel) {
  attach();
  std::mt19937 random(7);
  std::array<test::Blocks, 4> model;
  for (int step = 0; step < 300; ++step) {
    const auto head = narrow<std::uint32_t>(random() % model.size());
    test::Blocks& track = model[head];
    for (auto changes = 1 + random() % 4; changes > 0; --changes) {
      const auto record = narrow<std::uint8_t>(random() % (track.size() + 1));
      find(head, record);
      if (record > 0 && random() % 2 == 0) {
        track[record - 1] = test::random_bytes(random, track[record - 1].size());
        program.send(ccw::write_data, bytes_of(track[record - 1]));
        continue;
      }
      track.resize(record);
      while (track.size() < 8 && (track.size() == record || random() % 4 != 0)) {
        const auto length = narrow<std::uint16_t>(1 + random() % 900);
        track.push_back(test::random_bytes(random, length));
        add_record({head, narrow<std::uint8_t>(track.size()), 0, length}, track.back());
      }
      if (track.size() == record) program.send(ccw::erase, ccw::Count{}.encode());
    }
    ASSERT_EQ(run(), 0) << "step " << step;
    ASSERT_EQ(records_on(head), track) << "step " << step;
  }
}

TEST_F(DasdTest, AChainThatFillsTrackAfterTrackSeesAndKeepsAllThatItWrote) {
  attach();
  std::mt19937 random(11);
  std::array<test::Blocks, 45> model;
  const auto cchh_of = [](std::size_t track) {
    return narrow<std::uint32_t>(track / 15 << 16 | track % 15);
  };
  for (int step = 0; step < 30; ++step) {
    const std::size_t first = random() % model.size();
    const std::size_t end = std::min<std::size_t>(first + 1 + random() % 40, model.size());
    for (std::size_t track = first; track < end; ++track) {
      const bool updates = !model[track].empty() && random() % 20 == 0;
      const std::size_t length = updates              ? model[track][0].size()
                                 : random() % 20 == 0 ? 100
                                                      : 40'000 + random() % 10'000;
      model[track] = {std::string(length, static_cast<char>(random()))};
      find(cchh_of(track), updates ? 1 : 0);
      if (updates) program.send(ccw::write_data, bytes_of(model[track][0]));
      if (!updates)
        add_record({cchh_of(track), 1, 0, narrow<std::uint16_t>(length)}, model[track][0]);
    }
    const std::size_t reread = first + random() % (end - first);
    ByteVector found(model[reread][0].size());
    find(cchh_of(reread), 1);
    program.read(ccw::read_data, found);
    ASSERT_EQ(run(), 0) << "step " << step;
    ASSERT_TRUE(chars_of(found) == model[reread][0]) << "step " << step;
    reopen("3390", VolumeMode::update);
    for (std::size_t track = 0; track < model.size(); ++track)
      ASSERT_TRUE(records_on(cchh_of(track)) == model[track]) << "step " << step << ", " << track;
  }
}

}  // namespace
}  // namespace vse::devices
