#include <csignal>
#include <thread>

#include "tests/bench/race.h"
#include "tests/support/system/child.h"

namespace vse::bench {
namespace {

const std::string one_step_job = "// JOB ONE\n// EXEC IEFBR14\n/&\n";

void check_listing(const std::string& listing) {
  check(listing.find("MAX.RETURN CODE=0000") != std::string::npos,
        "the job ends with return code 0");
}

// From connecting to the reader until the listing has come, with the spool synced.
void submit_to_listing(Stopwatch& stopwatch) {
  constexpr int jobs = 200;
  const test::ScratchFolder folder;
  test::Child daemon(folder, "vsed --system sys --reader-port 0 --console-port 0 2>/dev/null");
  const std::string ready = daemon.io().read_line();
  const int port = std::stoi(ready.substr(ready.find(':', ready.find("reader")) + 1));
  stopwatch.start();
  for (int job = 0; job < jobs; ++job) {
    test::Peer reader = test::Peer::connect(port);
    reader.send(one_step_job);
    reader.end_sending();
    check_listing(reader.read_to_end());
  }
  stopwatch.stop();
  stopwatch.set_seconds(stopwatch.seconds() / jobs);
  check(daemon.stop(SIGTERM) == 0, "the daemon stops cleanly");
}

void run_from_nothing(Stopwatch& stopwatch) {
  const test::ScratchFolder folder;
  stopwatch.start();
  test::Child vse(folder, "env -u VSE_SYSTEM vse run - 2>/dev/null");
  vse.io().send(one_step_job);
  vse.io().end_sending();
  check_listing(vse.io().read_to_end());
  check(vse.stop(0) == 0, "vse run succeeds");
  stopwatch.stop();
}

// Of all the daemon's threads, in three seconds that follow a job.
void idle_processor_time(Stopwatch& stopwatch) {
  const test::ScratchFolder folder;
  test::Child daemon(
      folder,
      "sh -c 'echo $$; exec vsed --system sys --reader-port 0 --console-port 0' 2>/dev/null");
  const int process = std::stoi(daemon.io().read_line());
  daemon.io().read_line();
  test::output_of(folder, "echo '" + one_step_job + "' | vse run - --system sys; sleep 1");
  const auto nanoseconds_used = [&] {
    return std::stod(shell("awk '{sum += $1} END {printf \"%.0f\", sum}' /proc/" +
                           std::to_string(process) + "/task/*/schedstat"));
  };
  const double before = nanoseconds_used();
  std::this_thread::sleep_for(std::chrono::seconds(3));
  stopwatch.set_seconds((nanoseconds_used() - before) / 1e9);
  check(daemon.stop(SIGTERM) == 0, "the daemon stops cleanly");
}

const bool idle_entered = enter({.name = "Processor time of a daemon that is idle for 3 s",
                                 .contenders = {{"vsed", idle_processor_time}},
                                 .seconds_goal = 0.0001});

const bool jobs_entered = enter({.name = "A one-step job, submit to listing",
                                 .contenders = {{"vsed", submit_to_listing}},
                                 .seconds_goal = 0.010}) &&
                          enter({.name = "vse run from nothing",
                                 .contenders = {{"vsed", run_from_nothing}},
                                 .seconds_goal = 0.100});

}  // namespace
}  // namespace vse::bench
