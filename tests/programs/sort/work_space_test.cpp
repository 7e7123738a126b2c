#include <random>

#include "tests/programs/sort/sort_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class LargeSortTest : public SortTest {
 protected:
  // Keys of 20 bytes that often agree far into them, or altogether. Gives the records in order.
  Records write_random(std::size_t count, std::size_t length_max) {
    std::mt19937 random(3);
    Records records(count);
    for (std::size_t number = 0; number < count; ++number) {
      std::string& record = records[number] = fmt::format("{:020}{}", 0, number);
      for (int change = 0; change < 3; ++change)
        record[random() % 20] = static_cast<char>(random() % 3 * 100);
      record.resize(record.size() + random() % length_max, 'x');
    }
    write_input(1, records, {access::RecordForm::spanned_blocked});
    std::ranges::stable_sort(records, {},
                             [](std::string_view record) { return record.substr(0, 20); });
    return records;
  }

  static std::string cards_with(std::string_view options) {
    return fmt::format(" SORT FIELDS=(5,20,CH,A)\n OUTFIL BLKSIZE=27998\n OPTION {}\n", options);
  }
};

TEST_F(LargeSortTest, WhatFitsInMemoryNeedsNoWorkSpace) {
  const Records expected = write_random(60'000, 10);
  for (const char* storage : {"STORAGE=64K", "STORAGE=5M"}) {
    EXPECT_TRUE(sorted(cards_with(storage)) == expected) << storage;
    EXPECT_THAT(listing, Not(HasSubstr("WORK SPACE")));
  }
}

TEST_F(LargeSortTest, RunsGoToTheWorkFilesAndThenToVsamSpace) {
  const Records expected = write_random(8000, 2000);
  label("SORTWK1", 2, 7);
  label("SORTWK2", 3, 30);
  sorted(cards_with("STORAGE=256M"));
  const std::string before = space();
  EXPECT_TRUE(sorted(cards_with("STORAGE=1M")) == expected);
  // More than one merge takes, with this much memory.
  EXPECT_THAT(listing, testing::ContainsRegex("WORK SPACE: [12][0-9] RUNS"));
  EXPECT_EQ(space(), before);
}

TEST_F(LargeSortTest, EraseLeavesNoRecordInTheWorkSpace) {
  write_random(3000, 1000);
  label("SORTOUT", 0);
  const auto leaves_records = [&](std::string_view option) {
    run("SORT", cards_with(option) + " OUTREC FIELDS=(1,24)\n");
    return content_of(files, "./SYSWK1.ckd").find("xxxxxxxx") != std::string::npos ||
           content_of(files, "./DOSRES.ckd").find("xxxxxxxx") != std::string::npos;
  };
  EXPECT_FALSE(leaves_records("STORAGE=1M,ERASE"));
  EXPECT_TRUE(leaves_records("STORAGE=1M"));
}

TEST_F(LargeSortTest, AFullOutputEndsTheStepAndFreesTheWorkSpace) {
  write_random(3000, 1000);
  sorted(cards_with("STORAGE=256M"));
  const std::string before = space();
  label("SORTOUT", 0, 3);
  EXPECT_THAT(run("SORT", cards_with("STORAGE=1M"), 16), HasSubstr("NO MORE AVAILABLE EXTENTS"));
  EXPECT_EQ(space(), before);
}

}  // namespace
}  // namespace vse::test
