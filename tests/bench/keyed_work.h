#pragma once

#include "tests/bench/keyed_store.h"
#include "tests/bench/race.h"

namespace vse::bench {

enum class Pattern { load, scan, reads, inserts };

// One pattern of requests on a store that is empty at first. Only run() is to be timed.
class KeyedWork {
 public:
  // Loads `count` records, unless that is the work.
  KeyedWork(KeyedStore& store, Pattern pattern, std::uint64_t count);
  void run();
  // Compares every byte of the file with what it should hold.
  void verify();

 private:
  void load();
  void scan();
  void read_scattered();
  void insert_scattered();

  KeyedStore& store_;
  Pattern pattern_;
  std::uint64_t count_;
  // Visits each place once, in no order that a cache could use.
  std::vector<std::uint32_t> scattered_;
};

void time_work(KeyedStore& store, Pattern pattern, std::uint64_t count, Stopwatch& watch);

}  // namespace vse::bench
