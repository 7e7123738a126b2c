#include "tests/bench/race.h"

#include <fmt/core.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>

#include "base/large_buffer.h"
#include "tests/support/scratch_folder.h"

namespace vse::bench {
namespace {

constexpr int sample_milliseconds = 20;

std::vector<Race>& entered_races() {
  static std::vector<Race> all;
  return all;
}

std::size_t memory_of_family(pid_t process) {
  std::size_t bytes = 0;
  std::ifstream status(fmt::format("/proc/{}/status", process));
  for (std::string word; status >> word;) {
    if (word == "RssAnon:" && status >> word) bytes += std::stoul(word) << 10;
  }
  std::error_code ended;
  for (const auto& thread :
       std::filesystem::directory_iterator(fmt::format("/proc/{}/task", process), ended)) {
    std::ifstream children(thread.path() / "children");
    for (pid_t child = 0; children >> child;) bytes += memory_of_family(child);
  }
  return bytes;
}

[[noreturn]] void run_and_report(const Contender& contender, const std::string& folder, int pipe) {
  try {
    std::filesystem::current_path(folder);
    Stopwatch watch;
    contender.run(watch);
    const double seconds = watch.seconds();
    _exit(write(pipe, &seconds, sizeof seconds) == sizeof seconds ? 0 : 1);
  } catch (const std::exception& failure) {
    fmt::print(stderr, "{} failed: {}\n", contender.name, failure.what());
  }
  _exit(1);
}

}  // namespace

bool enter(Race race) {
  entered_races().push_back(std::move(race));
  return true;
}

const std::vector<Race>& races() { return entered_races(); }

const std::string& shared_folder() {
  static const test::ScratchFolder folder;
  return folder.path();
}

void check(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error(what);
}

std::string shell(const std::string& command) {
  FILE* pipe = popen(command.c_str(), "r");
  check(pipe != nullptr, "cannot start " + command);
  std::string output;
  std::array<char, 4096> piece{};
  while (const std::size_t count = fread(piece.data(), 1, piece.size(), pipe))
    output.append(piece.data(), count);
  check(pclose(pipe) == 0, fmt::format("{} failed:\n{}", command, output));
  return output;
}

Measurement measure(const Contender& contender) {
  shared_folder();
  const test::ScratchFolder folder;
  std::array<int, 2> ends{};
  check(pipe(ends.data()) == 0, "no pipe");
  sync();
  if (contender.warms_memory) std::ranges::fill(LargeBuffer().extend(std::size_t{2} << 30), 1);
  const pid_t child = fork();
  if (child == 0) run_and_report(contender, folder.path(), ends[1]);
  close(ends[1]);
  Measurement measured;
  for (pollfd report{ends[0], POLLIN, 0}; poll(&report, 1, sample_milliseconds) == 0;)
    measured.peak_memory_bytes = std::max(measured.peak_memory_bytes, memory_of_family(child));
  measured.failed = read(ends[0], &measured.seconds, sizeof(double)) != sizeof(double);
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return measured;
}

}  // namespace vse::bench
