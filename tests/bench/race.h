#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

namespace vse::bench {

constexpr std::uint64_t million = 1'000'000;

class Stopwatch {
 public:
  explicit Stopwatch(std::function<void()> get_ready) : get_ready_(std::move(get_ready)) {}
  void start() {
    get_ready_();
    started_ = std::chrono::steady_clock::now();
  }
  void stop() { elapsed_ += std::chrono::steady_clock::now() - started_; }
  // For a time that is measured elsewhere, or that is for one of many operations.
  void set_seconds(double seconds) { elapsed_ = std::chrono::duration<double>(seconds); }
  double seconds() const { return elapsed_.count(); }

 private:
  std::function<void()> get_ready_;
  std::chrono::steady_clock::time_point started_;
  std::chrono::duration<double> elapsed_{};
};

// Each run is a process of its own, in an empty folder. It times only
// its work, and checks its result: an exception fails the run.
struct Contender {
  std::string name;
  std::function<void(Stopwatch&)> run;
  // So much memory is warmed before the timed work. It must hold all that the work writes.
  std::size_t warmed_gb = 2;
};

// One piece of work. The contenders take turns, five times.
struct Race {
  std::string name;
  // Ours first, then the peer that the goal speaks of, then any others.
  std::vector<Contender> contenders;
  // The peer's time over ours must reach this.
  double speedup_goal = 0;
  // Where there is no peer: our time must stay below this.
  double seconds_goal = 0;
};

// For a file-scope constant: `const bool entered = enter({...});`
bool enter(Race race);
const std::vector<Race>& races();

// Lasts through all runs, for input that is slow to make.
const std::string& shared_folder();

// Throws unless `holds`.
void check(bool holds, const std::string& what);
// Runs a shell command, which must succeed, and gives its standard output.
std::string shell(const std::string& command);

struct Measurement {
  double seconds = 0;
  // Of the process and its children, without file pages, which the kernel may drop at will.
  std::size_t peak_memory_bytes = 0;
  bool failed = false;
};
Measurement measure(const Contender& contender);

}  // namespace vse::bench
