#include "tests/bench/race.h"

#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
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

// The host of a virtual machine takes back memory that lies free, and is slow to give it again,
// which can make a run four times as long.
void warm_memory(std::size_t gb) { std::ranges::fill(LargeBuffer().extend(gb << 30), 1); }

// It sends a byte for "ready" and waits for one back, and at last sends its time.
[[noreturn]] void run_and_report(const Contender& contender, const std::string& folder, int link) {
  try {
    std::filesystem::current_path(folder);
    Stopwatch watch([link] {
      char token = 0;
      check(write(link, &token, 1) == 1 && read(link, &token, 1) == 1, "no signal to start");
    });
    contender.run(watch);
    const double seconds = watch.seconds();
    _exit(write(link, &seconds, sizeof seconds) == sizeof seconds ? 0 : 1);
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
  check(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0, "no socket pair");
  sync();
  const pid_t child = fork();
  if (child == 0) run_and_report(contender, folder.path(), ends[1]);
  close(ends[1]);
  Measurement measured;
  for (;;) {
    for (pollfd report{ends[0], POLLIN, 0}; poll(&report, 1, sample_milliseconds) == 0;)
      measured.peak_memory_bytes = std::max(measured.peak_memory_bytes, memory_of_family(child));
    const ssize_t received = read(ends[0], &measured.seconds, sizeof(double));
    measured.failed = received != sizeof(double);
    if (received != 1) break;
    warm_memory(contender.warmed_gb);
    if (send(ends[0], "", 1, MSG_NOSIGNAL) != 1) break;
  }
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return measured;
}

}  // namespace vse::bench
