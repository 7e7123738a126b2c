#include <fmt/core.h>

#include <fstream>

#include "base/code_page.h"
#include "tests/bench/race.h"

namespace vse::bench {
namespace {

const std::string keybench_source = "'" VSED_SOURCE_DIR "/tests/system/programs/KEYBENCH.cbl'";
const std::string keybench_vse = "VSE_SYSTEM=sys '" VSED_BIN_DIR "/vse'";

bool reads(char mode) { return mode == 'R' || mode == 'S'; }

std::string keybench_card(char mode) { return fmt::format("{} 001000000\n", mode); }

void check_keybench(char mode, const std::string& output) {
  check(output.find(fmt::format("MODE {} RECORDS 001000000 STATUS 00", mode)) != std::string::npos,
        "KEYBENCH does all its work");
}

std::string keybench_job(const std::string& cards) {
  return shell(fmt::format("{} run - 2>/dev/null <<'END'\n// JOB BENCH\n{}/*\n/&\nEND",
                           keybench_vse, cards));
}

void keybench_on_vsam(char mode) {
  check_keybench(mode, keybench_job("// DLBL MASTER,'BENCH.MASTER',,VSAM\n// EXEC KEYBENCH\n" +
                                    keybench_card(mode)));
}

// Both sides leave the file safe on disk.
void keybench_on_own_files(char mode) {
  check_keybench(
      mode, shell(fmt::format("./keybench <<'END' && sync MASTER\n{}END", keybench_card(mode))));
}

// The cache needs DB_HOME, and with that GnuCOBOL 3.1 crashes at a READ.
void keybench_with_large_cache(char mode) {
  if (reads(mode)) return keybench_on_own_files(mode);
  shell("echo set_cachesize 1 0 1 > DB_CONFIG && echo set_open_flags db_private >> DB_CONFIG");
  check_keybench(mode, shell(fmt::format("DB_HOME=. ./keybench <<'END' && sync MASTER\n{}END",
                                         keybench_card(mode))));
}

void check_master_records() {
  std::string text;
  while (text.size() < 178) text += "VSAM ";
  const std::string rest =
      std::string("\0\0\0\x12\x34\x5C", 6) +
      std::string(chars_of(CodePage::cp037().encode_lossy(text.substr(0, 178))));
  shell(keybench_vse + " get BENCH.MASTER --as fixed > records");
  std::ifstream records("records");
  std::uint64_t number = 0;
  for (std::string record(200, ' '); records.read(record.data(), 200); ++number) {
    const ByteVector key = CodePage::cp037().encode_lossy(fmt::format("{:016}", number));
    if (record != std::string(chars_of(key)) + rest)
      check(false, "a record is not as it was written");
  }
  check(number == million, "the cluster has too few or too many records");
}

// The time is that of a whole process, which for us also opens and closes the system.
void time_keybench(void (*run)(char), char mode, Stopwatch& watch) {
  if (reads(mode)) run('L');
  watch.start();
  run(mode);
  watch.stop();
  if (!reads(mode)) run('S');
}

Race keybench_race(char mode, double goal) {
  const auto ours = [mode](Stopwatch& watch) {
    shell(fmt::format("{0} init sys 2>&1 && {0} compile {1} --into PRD2.CONFIG", keybench_vse,
                      keybench_source));
    keybench_job(
        "// EXEC IDCAMS\n DEFINE CLUSTER(NAME(BENCH.MASTER) KEYS(16 0) RECORDSIZE(200 200) -\n"
        " CYLINDERS(300 100) VOLUMES(SYSWK1))\n");
    time_keybench(keybench_on_vsam, mode, watch);
    check_master_records();
  };
  const auto theirs = [mode](void (*run)(char)) {
    return [=](Stopwatch& watch) {
      shell("cobc -x -O2 -std=ibm -o keybench " + keybench_source);
      time_keybench(run, mode, watch);
    };
  };
  Race race{fmt::format("KEYBENCH as a job step, mode {}", mode),
            {{"vsed", ours}, {"GnuCOBOL", theirs(keybench_on_own_files)}},
            goal};
  if (!reads(mode))
    race.contenders.push_back({"GnuCOBOL, 1 GB cache", theirs(keybench_with_large_cache)});
  return race;
}

const bool entered_cobol_races = enter(keybench_race('L', 3)) && enter(keybench_race('R', 2)) &&
                                 enter(keybench_race('S', 3)) && enter(keybench_race('I', 2));

}  // namespace
}  // namespace vse::bench
