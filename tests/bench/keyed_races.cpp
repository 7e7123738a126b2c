#include "access/vsam/open/vsam.h"
#include "tests/bench/keyed_work.h"

namespace vse::bench {
namespace {

Contender contender(std::string name, const StoreMaker& make, Pattern pattern) {
  return {std::move(name), [=](Stopwatch& watch) { time_work(*make(), pattern, million, watch); }};
}

Race race_of(std::string name, Pattern pattern, double goal) {
  const auto ksds = [] { return make_ksds(vsam::Vsam::default_buffer_bytes); };
  Race race{std::move(name),
            {contender("vsed", ksds, pattern), contender("LMDB", make_lmdb, pattern),
             contender("SQLite", make_sqlite, pattern),
             contender("Berkeley DB", make_berkeley_db, pattern)},
            goal};
  if (pattern == Pattern::load || pattern == Pattern::inserts)
    race.contenders.push_back(contender("LMDB, WRITEMAP", make_lmdb_writing_to_its_map, pattern));
  if (pattern == Pattern::load)
    race.contenders.push_back(contender(
        "write", [] { return make_plain_file("bench.bin"); }, pattern));
  return race;
}

const bool entered_keyed_races =
    enter(race_of("KSDS load, synced", Pattern::load, 1.5)) &&
    enter(race_of("Scattered keyed reads", Pattern::reads, 1.2)) &&
    enter(race_of("Scattered inserts, synced", Pattern::inserts, 1.2)) &&
    enter(race_of("Scan", Pattern::scan, 1));

}  // namespace
}  // namespace vse::bench
