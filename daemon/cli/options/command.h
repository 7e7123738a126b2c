#pragma once

#include <chrono>
#include <cstdint>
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
  std::map<std::string, std::uint64_t, std::less<>> numbers;

  bool has(std::string_view option) const { return options.contains(option); }
  std::optional<std::string> value(std::string_view option) const;
  std::vector<std::string> values(std::string_view option) const;
  // What --system names, or else VSE_SYSTEM.
  std::optional<std::string> system_folder() const;
  // For a number_option that was given or has a default.
  std::uint64_t number(std::string_view option) const;
  std::uint64_t number_or(std::string_view option, std::uint64_t otherwise) const;
};

struct NumberRange {
  std::uint64_t lowest = 0;
  std::uint64_t highest = UINT64_MAX;
  std::optional<std::uint64_t> otherwise;  // the default
};

// The checks, --help, the manual page and the completion script all come from this.
struct Option {
  std::string_view name;   // without the dashes
  std::string_view value;  // "FILE"; empty for a switch
  std::string_view help;
  bool repeats = false;
  bool is_required = false;
  std::optional<NumberRange> range;
  std::vector<std::string_view> choices;

  // As in "text, fixed or rdw".
  std::string choices_text() const;
  // The help, followed by what the option accepts.
  std::string description() const;
};

Option number_option(std::string_view name, std::string_view value, std::string_view help,
                     NumberRange range);
Option choice_option(std::string_view name, std::string_view value, std::string_view help,
                     std::vector<std::string_view> choices);

struct Command {
  std::string_view name;      // "run", or two words such as "tape map"
  std::string_view operands;  // "IN [OUT]" or "DECK...": their count is checked against this
  std::string_view summary;
  std::vector<Option> options;
  std::vector<std::string_view> examples;
  // An Error is shown on standard error, and the exit status is 2.
  Result<ExitStatus> (*run)(Invocation&);
};

// Shows the progress of long work on standard error. Work that ends within a second shows none.
class Progress {
 public:
  Progress(Terminal& terminal, std::string_view unit) : terminal_(terminal), unit_(unit) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();
  // A `total` of zero means that it is not known.
  void report(std::uint64_t done, std::uint64_t total = 0);
  // Erases the progress line, so that a line of results can be printed.
  void clear();

 private:
  Terminal& terminal_;
  std::string unit_;
  std::chrono::steady_clock::time_point due_ =
      std::chrono::steady_clock::now() + std::chrono::seconds(1);
  bool line_open_ = false;
};

}  // namespace vse::daemon
