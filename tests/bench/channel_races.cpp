// One channel program, in the same storage and on the same image, run by EXCP and by Hercules.

#include "access/piocs/excp.h"
#include "base/text.h"
#include "channel/dasd/commands.h"
#include "tests/bench/race.h"
#include "tests/support/io_rig.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::bench {
namespace {

namespace ccw = channel::dasd;
using test::IoRig;
using test::must;

constexpr std::uint32_t program_runs = 200'000;
constexpr std::uint16_t page_bytes = 4096;
constexpr std::uint8_t pages_per_track = 12;
constexpr std::uint32_t raced_cchh = 0x0001'0000;
constexpr std::array raced_track{channel::TrackRange{15, 1}};
constexpr channel::Address seek_at = 0x400, search_at = 0x408, ccws_at = 0x800, pages_at = 0x1000;

// Reads `count` records from number `first` on.
struct Reading {
  std::uint8_t first;
  std::uint8_t count;
};

void format_raced_track(IoRig& rig) {
  channel::Program program;
  program.send(ccw::seek, ccw::seek_argument(raced_cchh));
  program.search(ccw::search_id_equal, ccw::id_argument(raced_cchh, 0));
  for (std::uint8_t number = 1; number <= pages_per_track; ++number) {
    ByteVector record = to_vector(ccw::Count{raced_cchh, number, 0, page_bytes}.encode());
    record.resize(record.size() + page_bytes, number);
    program.send(ccw::write_count_key_data, record);
  }
  must(execute(rig.task(), IoRig::disk_unit(), program, raced_track));
}

ByteVector storage_for(Reading reading) {
  using channel::flag::chain_command;
  ByteVector core(pages_at + reading.count * page_bytes);
  copy_bytes(ccw::seek_argument(raced_cchh), Buffer(core).subspan(seek_at));
  copy_bytes(ccw::id_argument(raced_cchh, reading.first), Buffer(core).subspan(search_at));
  std::vector<channel::Ccw> ccws{{ccw::seek, chain_command, 6, seek_at},
                                 {ccw::search_id_equal, chain_command, 5, search_at},
                                 {channel::op::tic, 0, 0, ccws_at + channel::ccw_bytes}};
  for (channel::Address page = 0; page < reading.count; ++page) {
    ccws.push_back({ccw::read_data, chain_command, page_bytes, pages_at + page * page_bytes});
  }
  ccws.back().flags = 0;
  for (std::size_t index = 0; index < ccws.size(); ++index) {
    ccws[index].encode(Buffer(core).subspan(ccws_at + index * channel::ccw_bytes),
                       channel::CcwFormat::format0);
  }
  return core;
}

void check_status(std::uint16_t status) { check(status == 0x0C00, "the program ends cleanly"); }

void check_pages(Bytes core, Reading reading) {
  for (std::uint8_t page = 0; page < reading.count; ++page) {
    check(same_bytes(core.subspan(pages_at + page * page_bytes, page_bytes),
                     ByteVector(page_bytes, reading.first + page)),
          "the records are read");
  }
}

void read_by_excp(Stopwatch& watch, Reading reading) {
  IoRig rig(host_files(), {{"BENCH", 2}});
  format_raced_track(rig);
  ByteVector core = storage_for(reading);
  channel::Storage storage;
  storage.map(0, core);
  access::Ccb ccb(IoRig::disk_unit(), ccws_at);
  watch.start();
  for (std::uint32_t run = 0; run < program_runs; ++run) {
    must(excp(rig.task(), ccb, storage, raced_track));
    must(wait(ccb));
  }
  watch.stop();
  watch.set_seconds(watch.seconds() / program_runs);
  check_status(be16(ccb.bytes, 4));
  check_pages(core, reading);
}

// The S/370 program reads the clock itself, so starting Hercules is not counted.
void read_by_sio(Stopwatch& watch, Reading reading) {
  {
    IoRig rig(host_files(), {{"BENCH", 2}});
    format_raced_track(rig);
  }
  ByteVector core = storage_for(reading);
  copy_bytes(*from_hex("58200300"    // 200       L    2,RUNS
                       "B2050310"    // 204       STCK BEGAN
                       "9C000120"    // 208 LOOP  SIO  X'120'
                       "9D000120"    // 20C POLL  TIO  X'120'
                       "4720020C"    // 210       BC   2,POLL
                       "46200208"    // 214       BCT  2,LOOP
                       "B2050318"    // 218       STCK ENDED
                       "82000308"),  // 21C       LPSW WAIT
             Buffer(core).subspan(0x200));
  put_be32(core, 0x004, 0x200);    // the restart PSW
  put_be32(core, 0x048, ccws_at);  // the CAW
  put_be32(core, 0x300, program_runs);
  put_be32(core, 0x308, 0x0002'0000);
  test::set_content(host_files(), "core", chars_of(core));
  test::set_content(host_files(), "cnf",
                    "CPUSERIAL 000001\nCPUMODEL 3090\nMAINSIZE 2\nNUMCPU 1\nARCHMODE S/370\n"
                    "0120 3390 BENCH.ckd\n");
  test::set_content(host_files(), "rc",
                    fmt::format("loadcore core 0\nrestart\npause 4\nstop\npause 1\n"
                                "savecore after 0 {:X}\nquit\n",
                                core.size()));
  shell("HERCULES_RC=rc timeout -s KILL 60 hercules -d -f cnf </dev/null 2>&1");
  const ByteVector after = must(read_whole_file(host_files(), "after"));
  check(load_be(after, 0x318, 8) != 0, "the loop ends in time");
  constexpr double ticks_per_second = 4096e6;
  const std::uint64_t ticks = load_be(after, 0x318, 8) - load_be(after, 0x310, 8);
  watch.set_seconds(static_cast<double>(ticks) / ticks_per_second / program_runs);
  check_status(be16(after, 0x44));
  check_pages(after, reading);
}

// What no emulator can avoid: each record's data goes from the track into storage.
void copy_alone(Stopwatch& watch, Reading reading) {
  ByteVector track;
  for (std::uint8_t number = 0; number <= pages_per_track; ++number)
    track.resize(track.size() + ccw::Count::bytes + page_bytes, number);
  ByteVector core = storage_for(reading);
  // Volatile, so that each is the C library's copy and none is left out.
  const volatile std::size_t length = page_bytes;
  watch.start();
  for (std::uint32_t run = 0; run < program_runs; ++run) {
    for (std::size_t page = 0; page < reading.count; ++page) {
      std::memcpy(
          &core[pages_at + page * page_bytes],
          &track[(reading.first + page) * (ccw::Count::bytes + page_bytes) + ccw::Count::bytes],
          length);
    }
  }
  watch.stop();
  watch.set_seconds(watch.seconds() / program_runs);
  check_pages(core, reading);
}

bool enter_reading(const std::string& name, Reading reading) {
  return enter(
      {.name = name,
       .contenders = {{"vsed", [=](Stopwatch& watch) { read_by_excp(watch, reading); }},
                      {"Hercules", [=](Stopwatch& watch) { read_by_sio(watch, reading); }},
                      {"memcpy alone", [=](Stopwatch& watch) { copy_alone(watch, reading); }}},
       .speedup_goal = 1.5});
}

const std::array readings_entered{
    enter_reading("Seek, search, read one 4 KB record", {pages_per_track / 2, 1}),
    enter_reading("Seek, search, read a track of twelve", {1, pages_per_track}),
};

}  // namespace
}  // namespace vse::bench
