// Records of 200 bytes, with scattered keys of 16 digits, are sorted from one file into another.

#include <fstream>

#include "access/liocs/sequential_file.h"
#include "tests/bench/race.h"
#include "tests/support/io_rig.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::bench {
namespace {

using access::FileUse;
using test::must;

constexpr std::size_t sort_key_bytes = 16;
constexpr access::RecordFormat sort_format{access::RecordForm::fixed_blocked, 200, 27'800};
constexpr std::uint32_t sort_tracks = 37'000;

// Digits only, so that ASCII and EBCDIC agree on the order. The last byte ends the line.
std::string line_to_sort(std::uint64_t number) {
  constexpr std::uint64_t keys = 10'000'000'000'000'000;
  return fmt::format("{:016}{:x<183}\n", (number * 0x9E37'79B9'7F4A'7C15) % keys, number);
}

// The records are in order, and are those that were written.
class OrderCheck {
 public:
  void add(std::string_view line) {
    is_sound_ = is_sound_ && line.substr(0, sort_key_bytes) >= last_key_;
    last_key_ = line.substr(0, sort_key_bytes);
    sum_ += std::hash<std::string_view>()(line);
  }
  void finish(std::uint64_t count) {
    while (count > 0) sum_ -= std::hash<std::string_view>()(line_to_sort(--count));
    check(is_sound_ && sum_ == 0, "the output has every record, in order");
  }

 private:
  bool is_sound_ = true;
  std::string last_key_;
  std::size_t sum_ = 0;
};

std::unique_ptr<access::RecordFile> open_sort_file(test::IoRig& rig, FileUse use) {
  const access::DiskLabel label{.file_id = "RECORDS",
                                .extents = {{.first_track = 15, .tracks = sort_tracks}}};
  return must(
      open_disk_file(rig.task(), {"DISK", use, sort_format, test::IoRig::disk_unit(), label}));
}

// The work space is the default system's VSAM space.
void sort_by_job(Stopwatch& watch, std::uint64_t count) {
  const std::string vse = VSED_BIN_DIR "/vse";
  shell(vse + " init system");
  shell(vse + " volume create system/volumes/SORTED.ckd");
  shell(R"(sed -i '/SYSWK2.ckd/{p;s/SYSWK2/SORTED/g;s/142/143/}' system/vse.yaml)");
  {
    test::IoRig rig(host_files(), {{"SYSWK2"}}, "system/volumes");
    const auto input = open_sort_file(rig, FileUse::output);
    for (std::uint64_t number = 0; number < count; ++number)
      must(input->put(bytes_of(line_to_sort(number))));
    must(input->close());
  }
  test::set_content(host_files(), "sort.jcl",
                    fmt::format(R"(// JOB SORT
// ASSGN SYS002,DISK,VOL=SYSWK2,SHR
// DLBL SORTIN1,'RECORDS'
// EXTENT SYS002,SYSWK2
// ASSGN SYS001,DISK,VOL=SORTED,SHR
// DLBL SORTOUT,'RECORDS'
// EXTENT SYS001,SORTED,1,0,15,{}
// EXEC SORT
 SORT FIELDS=(1,16,CH,A),EQUALS
 RECORD TYPE=F,LENGTH=200
 OUTFIL BLKSIZE=27800
/*
/&
)",
                                sort_tracks));
  watch.start();
  shell(vse + " run sort.jcl --system system 2>&1");
  watch.stop();
  test::IoRig rig(host_files(), {{"SORTED"}}, "system/volumes");
  const auto output = open_sort_file(rig, FileUse::input);
  OrderCheck order;
  while (const auto record = must(output->get())) order.add(chars_of(*record));
  order.finish(count);
}

// Whole lines compare faster than a key does, and give the same order.
void sort_by_gnu(Stopwatch& watch, std::uint64_t count, std::string_view memory) {
  {
    std::ofstream input("input");
    for (std::uint64_t number = 0; number < count; ++number) input << line_to_sort(number);
  }
  shell("sync input");
  watch.start();
  shell(
      fmt::format("LC_ALL=C sort --parallel=2 -S {} -T . -o output input && sync output", memory));
  watch.stop();
  std::ifstream output("output");
  OrderCheck order;
  for (std::string line; std::getline(output, line);) order.add(line + '\n');
  order.finish(count);
}

void per_million(Stopwatch& watch, std::uint64_t millions) {
  watch.set_seconds(watch.seconds() / static_cast<double>(millions));
}

// The runs and the output have 2 GB each.
constexpr std::size_t large_sort_gb = 6;

const bool sort_entered =
    enter({.name = "SORT step, disk to disk",
           .contenders = {{"vse run", [](Stopwatch& watch) { sort_by_job(watch, million); }},
                          {"GNU sort and sync",
                           [](Stopwatch& watch) { sort_by_gnu(watch, million, "1G"); }}},
           .speedup_goal = 1.5});

const bool large_sort_entered = enter(
    {.name = "SORT in 256 MB, for each million records",
     .contenders = {{"10,000,000 records",
                     [](Stopwatch& watch) {
                       sort_by_job(watch, 10 * million);
                       per_million(watch, 10);
                     },
                     large_sort_gb},
                    {"1,000,000 records", [](Stopwatch& watch) { sort_by_job(watch, million); }},
                    {"GNU sort and sync, 10,000,000",
                     [](Stopwatch& watch) {
                       sort_by_gnu(watch, 10 * million, "256M");
                       per_million(watch, 10);
                     },
                     large_sort_gb}},
     .speedup_goal = 1 / 1.5});

}  // namespace
}  // namespace vse::bench
