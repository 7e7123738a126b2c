#include "access/library/free_pages.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace vse::access {
namespace {

TEST(FreePages, NeverGivesAPageTwiceAndFillsGapsFirst) {
  std::mt19937 random(15);
  FreePages free;
  std::string used(1000, '.');
  std::vector<FreePages::Run> runs;
  for (int round = 0; round < 3000; ++round) {
    if (runs.size() > random() % 60) {
      std::swap(runs[random() % runs.size()], runs.back());
      free.give_back(runs.back());
      used.replace(runs.back().first, runs.back().count, runs.back().count, '.');
      runs.pop_back();
      continue;
    }
    const std::uint64_t count = 1 + random() % 8;
    const FreePages::Run run{free.find(count), count};
    const std::string gap(count, '.');
    const std::size_t end = used.rfind('X') + 1;
    ASSERT_EQ(used.substr(run.first, count), gap);
    ASSERT_EQ(run.first < end, used.find(gap) < end);
    free.take(runs.emplace_back(run));
    used.replace(run.first, count, count, 'X');
    ASSERT_EQ(free.used_count(), std::ranges::count(used, 'X'));
  }
}

}  // namespace
}  // namespace vse::access
