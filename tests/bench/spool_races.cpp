// Queues and libraries at two sizes, ten times apart. Each time is for one job, entry or member, so
// the two are equal where the cost is linear.
#include <fmt/core.h>

#include <csignal>
#include <fstream>

#include "tests/bench/race.h"
#include "tests/support/system/child.h"

namespace vse::bench {
namespace {

// The time for one may be half as much again at the larger size.
constexpr double linear_goal = 1 / 1.5;

// A daemon on a new system, and the commands that use it.
class SpoolBench {
 public:
  SpoolBench()
      : daemon_(folder_, "vsed --system sys --reader-port 0 --console-port 0 2>/dev/null") {
    check(daemon_.io().read_line().starts_with("vsed ready"), "the daemon starts");
  }

  // `cards` has {} where its number goes.
  void write_deck(const std::string& before, const std::string& cards, std::size_t count,
                  const std::string& after) const {
    std::ofstream deck(folder_ / "deck");
    deck << before;
    for (std::size_t number = 1; number <= count; ++number)
      deck << fmt::format(fmt::runtime(cards), number);
    deck << after;
  }

  void write_jobs(std::size_t count, char job_class) const {
    write_deck("",
               fmt::format("* $$ JOB JNM=J{{}},CLASS={}\n// JOB J\n// EXEC IEFBR14\n/&\n* $$ EOJ\n",
                           job_class),
               count, "");
  }

  std::string run(const std::string& command) const {
    return test::output_of(folder_, "export VSE_SYSTEM=sys; " + command);
  }

  // The command's output is the number `count`.
  void time(Stopwatch& watch, std::size_t count, const std::string& command) {
    watch.start();
    const std::string output = run(command);
    watch.stop();
    watch.set_seconds(watch.seconds() / static_cast<double>(count));
    check(std::stoul(output) == count, command + " gives " + std::to_string(count));
    check(daemon_.stop(SIGTERM) == 0, "the daemon stops cleanly");
  }

 private:
  test::ScratchFolder folder_;
  test::Child daemon_;
};

void submit_jobs(Stopwatch& watch, std::size_t count) {
  SpoolBench bench;
  bench.write_jobs(count, 'Z');
  bench.time(watch, count, "vse submit deck 2>/dev/null | wc -l");
}

void list_jobs(Stopwatch& watch, std::size_t count) {
  SpoolBench bench;
  bench.write_jobs(count, 'Z');
  bench.run("vse submit deck >/dev/null 2>&1");
  bench.time(watch, count, "vse jobs | grep -c waiting");
}

void dispatch_jobs(Stopwatch& watch, std::size_t count) {
  SpoolBench bench;
  bench.write_jobs(count, 'Z');
  bench.run("vse submit deck >/dev/null 2>&1");
  bench.time(watch, count,
             fmt::format("vse command PSTART BG,Z >/dev/null; "
                         "vse output {0} --wait | grep -q CODE=0000 && echo {0}",
                         count));
}

void run_beside_backlog(Stopwatch& watch, std::size_t backlog) {
  constexpr std::size_t count = 1000;
  SpoolBench bench;
  bench.write_jobs(backlog, 'Z');
  bench.run("vse submit deck >/dev/null 2>&1");
  bench.write_deck("", "// JOB J\n// PWR PHOLD RDR,J{}\n// EXEC IEFBR14\n/&\n", count, "");
  bench.time(watch, count, "vse run deck 2>/dev/null | grep -c CODE=0000");
}

void queue_listings(Stopwatch& watch, std::size_t count) {
  SpoolBench bench;
  bench.write_deck("// JOB J\n", "* $$ LST JNM=L{}\n// EXEC IEFBR14\n", count, "/&\n");
  bench.time(watch, count, "vse run deck 2>/dev/null | grep -c 1S55I");
}

void catalog_members(Stopwatch& watch, std::size_t count) {
  SpoolBench bench;
  bench.write_deck(
      "// JOB J\n// DLBL BIG,'BIG.LIBRARY',,VSAM\n// EXEC LIBR\n"
      " DEFINE LIB=BIG\n DEFINE SUBLIB=BIG.ALL\n ACCESS SUBLIB=BIG.ALL\n",
      " CATALOG M{}.Z\nONE CARD\n/+\n", count, "/*\n/&\n");
  bench.time(watch, count, "vse run deck 2>/dev/null | grep -c CATALOGED");
}

bool enter_at_two_sizes(const std::string& name, std::size_t larger, const std::string& unit,
                        void (*work)(Stopwatch&, std::size_t)) {
  const auto of_size = [&](std::size_t count) {
    return Contender{fmt::format("{},{:03} {}", count / 1000, count % 1000, unit),
                     [=](Stopwatch& watch) { work(watch, count); }, 1};
  };
  return enter({name, {of_size(larger), of_size(larger / 10)}, linear_goal});
}

const bool spool_entered =
    enter_at_two_sizes("Spool: submit, for each job", 65'530, "jobs", submit_jobs) &&
    enter_at_two_sizes("Spool: list, for each job", 65'530, "jobs", list_jobs) &&
    enter_at_two_sizes("Spool: dispatch and run, for each job", 65'530, "jobs", dispatch_jobs) &&
    enter_at_two_sizes("Spool: a job beside a backlog", 64'000, "waiting", run_beside_backlog) &&
    enter_at_two_sizes("Spool: LST entries of one job, for each", 20'000, "entries",
                       queue_listings) &&
    enter_at_two_sizes("LIBR CATALOG, for each member", 20'000, "members", catalog_members);

}  // namespace
}  // namespace vse::bench
