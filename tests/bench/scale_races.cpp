// Large clusters in a small pool.

#include "tests/bench/keyed_work.h"

namespace vse::bench {
namespace {

constexpr std::size_t small_pool_bytes = 256 << 20;

Contender in_small_pool(std::uint64_t millions, Pattern pattern) {
  // A million records take 205 MB.
  const bool passes_4_gb = millions > 20;
  return {std::to_string(millions) + ",000,000 records",
          [=](Stopwatch& watch) {
            time_work(*make_ksds(small_pool_bytes, passes_4_gb), pattern, millions * million,
                      watch);
            watch.set_seconds(watch.seconds() / static_cast<double>(millions));
          },
          2 + (pattern == Pattern::load ? millions / 5 : 0)};
}

const bool scale_entered =
    enter({"Load in 256 MB, for each million records",
           {in_small_pool(10, Pattern::load), in_small_pool(1, Pattern::load),
            in_small_pool(22, Pattern::load)},
           1 / 1.5}) &&
    enter({"Scan in 256 MB, for each million records",
           {in_small_pool(10, Pattern::scan), in_small_pool(1, Pattern::scan)},
           1 / 1.5});

}  // namespace
}  // namespace vse::bench
