#include "tests/bench/keyed_work.h"

#include <array>
#include <numeric>
#include <random>

namespace vse::bench {
namespace {

using Work = KeyedStore::Work;
using Record = std::array<std::uint8_t, record_bytes>;

// Loaded records have the even numbers, and inserted ones the odd.
void make_record(std::uint64_t number, Record& record) {
  std::memcpy(&record[record_bytes - sizeof number], &number, sizeof number);
  for (std::size_t digit = key_bytes; digit-- > key_bytes / 2; number /= 10)
    record[digit] = static_cast<std::uint8_t>(0xF0 + number % 10);
}

Record blank_record() {
  Record record;
  record.fill(0xF0);
  return record;
}

std::uint64_t number_of(const Record& record) {
  std::uint64_t number = 0;
  std::memcpy(&number, &record[record_bytes - sizeof number], sizeof number);
  return number;
}

}  // namespace

KeyedWork::KeyedWork(KeyedStore& store, Pattern pattern, std::uint64_t count)
    : store_(store), pattern_(pattern), count_(count) {
  if (pattern != Pattern::load) load();
  if (pattern != Pattern::reads && pattern != Pattern::inserts) return;
  scattered_.resize(count);
  std::iota(scattered_.begin(), scattered_.end(), 0);
  std::ranges::shuffle(scattered_, std::mt19937(1));
}

void KeyedWork::run() {
  switch (pattern_) {
    case Pattern::load: return load();
    case Pattern::scan: return scan();
    case Pattern::reads: return read_scattered();
    case Pattern::inserts: return insert_scattered();
  }
}

void KeyedWork::verify() {
  const std::uint64_t step = pattern_ == Pattern::inserts ? 1 : 2;
  Record wanted = blank_record();
  Record found;
  std::uint64_t number = 0;
  store_.open(Work::read);
  for (; store_.next(found); number += step) {
    make_record(number, wanted);
    if (found != wanted) check(false, "a record is not as it was written");
  }
  store_.close();
  check(number == 2 * count_, "the file has too few or too many records");
}

void KeyedWork::load() {
  Record record = blank_record();
  store_.open(Work::load);
  for (std::uint64_t place = 0; place < count_; ++place) {
    make_record(2 * place, record);
    store_.put(record);
  }
  store_.close();
}

void KeyedWork::scan() {
  Record record;
  std::uint64_t seen = 0;
  std::uint64_t right = 0;
  store_.open(Work::read);
  for (; store_.next(record); ++seen) right += number_of(record) == 2 * seen;
  store_.close();
  check(seen == count_ && right == count_, "the scan did not give the records that were written");
}

void KeyedWork::read_scattered() {
  Record wanted = blank_record();
  Record found;
  std::uint64_t right = 0;
  store_.open(Work::read);
  for (const std::uint64_t place : scattered_) {
    make_record(2 * place, wanted);
    right += store_.get(Bytes(wanted).first(key_bytes), found) && number_of(found) == 2 * place;
  }
  store_.close();
  check(right == count_, "a keyed read gave the wrong record");
}

void KeyedWork::insert_scattered() {
  Record record = blank_record();
  store_.open(Work::insert);
  for (const std::uint64_t place : scattered_) {
    make_record(2 * place + 1, record);
    store_.put(record);
  }
  store_.close();
}

void time_work(KeyedStore& store, Pattern pattern, std::uint64_t count, Stopwatch& watch) {
  KeyedWork work(store, pattern, count);
  watch.start();
  work.run();
  watch.stop();
  work.verify();
}

}  // namespace vse::bench
