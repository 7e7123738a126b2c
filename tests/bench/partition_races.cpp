// The same work on two files, by two partitions side by side, and by one after the other.

#include <future>

#include "tests/bench/keyed_work.h"

namespace vse::bench {
namespace {

using Stores = std::vector<std::unique_ptr<KeyedStore>>;

// One scan is too short for a steady time.
void repeat(KeyedWork& work, Pattern pattern) {
  for (int turn = 0; turn < (pattern == Pattern::scan ? 10 : 1); ++turn) work.run();
}

Contender on_two_files(std::string name, Stores (*make)(), Pattern pattern, std::launch launch) {
  return {std::move(name),
          [=](Stopwatch& watch) {
            const Stores stores = make();
            std::array works{KeyedWork(*stores[0], pattern, million),
                             KeyedWork(*stores[1], pattern, million)};
            watch.start();
            auto second = std::async(launch, [&] { repeat(works[1], pattern); });
            repeat(works[0], pattern);
            second.get();
            watch.stop();
            for (KeyedWork& work : works) work.verify();
          },
          pattern == Pattern::inserts ? 3U : 2U};
}

Stores two_clusters() { return make_ksds_for_partitions(2); }

Stores two_plain_files() {
  Stores stores;
  for (const char* path : {"first", "second"}) stores.push_back(make_plain_file(path));
  return stores;
}

Race partition_race(const std::string& work, Pattern pattern) {
  Race race{"Two files, " + work,
            {on_two_files("two partitions", two_clusters, pattern, std::launch::async),
             on_two_files("one partition", two_clusters, pattern, std::launch::deferred)},
            1.6};
  if (pattern != Pattern::load) return race;
  race.contenders.push_back(
      on_two_files("plain writes, side by side", two_plain_files, pattern, std::launch::async));
  race.contenders.push_back(
      on_two_files("plain writes, in turn", two_plain_files, pattern, std::launch::deferred));
  return race;
}

const bool partition_races_entered = enter(partition_race("keyed reads", Pattern::reads)) &&
                                     enter(partition_race("ten scans", Pattern::scan)) &&
                                     enter(partition_race("inserts, synced", Pattern::inserts)) &&
                                     enter(partition_race("loads, synced", Pattern::load));

}  // namespace
}  // namespace vse::bench
