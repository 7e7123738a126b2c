#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/result.h"

namespace vse::daemon {

enum class ExitStatus {
  good = 0,
  found_fault = 1,  // a job was cancelled or ended too high, or a check found something
  refused = 2,      // the request was wrong or could not be carried out
};

// Standard input, output and error.
class Terminal {
 public:
  virtual ~Terminal() = default;
  // Some bytes; none at the end.
  virtual Result<std::string> read() = 0;
  virtual Result<> print(std::string_view bytes) = 0;
  // Messages and progress. Any thread may call.
  virtual void note(std::string_view text) = 0;
  virtual bool notes_reach_a_screen() const = 0;
};

// A command as it was typed, already checked against the command's row.
struct Invocation {
  Terminal& terminal;
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;

  bool has(std::string_view option) const { return options.contains(option); }
  std::optional<std::string> value(std::string_view option) const;
  std::vector<std::string> values(std::string_view option) const;
  // What --system names, or else VSE_SYSTEM.
  std::optional<std::string> system_folder() const;
  // The option's value, or `otherwise` if it is absent.
  Result<std::uint64_t> number(std::string_view option, std::uint64_t otherwise,
                               std::uint64_t highest) const;
};

struct Option {
  std::string_view name;   // without the dashes
  std::string_view value;  // "FILE"; empty for a switch
  std::string_view help;
  bool repeats = false;
};

struct Command {
  std::string_view name;      // "run", or two words such as "tape map"
  std::string_view operands;  // "IN [OUT]" or "DECK...": their count is checked against this
  std::string_view summary;
  std::vector<Option> options;
  std::vector<std::string_view> examples;
  // An Error is shown on standard error, and the exit status is 2.
  Result<ExitStatus> (*run)(Invocation&);
};

// Says on standard error how far long work has come. Work that ends within a second is silent.
class Progress {
 public:
  Progress(Terminal& terminal, std::string_view unit) : terminal_(terminal), unit_(unit) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();
  // A `total` of zero means that it is not known.
  void report(std::uint64_t done, std::uint64_t total = 0);
  // Makes room on the screen for a line of results.
  void clear();

 private:
  Terminal& terminal_;
  std::string unit_;
  std::chrono::steady_clock::time_point due_ =
      std::chrono::steady_clock::now() + std::chrono::seconds(1);
  bool line_open_ = false;
};

}  // namespace vse::daemon
