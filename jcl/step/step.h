#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "access/piocs/task.h"
#include "jcl/step/job_options.h"

namespace vse::vsam {
class Vsam;
}

namespace vse::access {
class LibraryChains;
}

namespace vse::jcl {

class SystemFiles;
class Syslnk;

constexpr unsigned return_code_max = 4095;

// The cards of SYSIPT, as UTF-8 text.
class CardInput {
 public:
  virtual ~CardInput() = default;
  // The next card, all 80 columns of it; nothing at /* or /&. A program may read on after a /*.
  virtual Result<std::optional<std::string>> read() = 0;
  // After read() has returned nothing: the /* card, if that is what ended the data.
  virtual std::optional<std::string> end_of_data_card() const { return std::nullopt; }
};

// The cards of SYSPCH, in EBCDIC.
class CardOutput {
 public:
  virtual ~CardOutput() = default;
  virtual Result<> punch(Bytes card) = 0;
};

// Pages on SYSLST. A step's first line starts a page.
class Listing {
 public:
  static constexpr std::size_t line_columns = 132;
  // Gives the lines at the top of a page. A step's pages count from 1.
  using Heading = std::function<std::vector<std::string>(unsigned page)>;

  virtual ~Listing() = default;
  virtual void set_heading(Heading heading) = 0;
  // Prints UTF-8 text. What does not fit in a line goes on in the next.
  virtual Result<> print(std::string_view line) = 0;
  // The next line starts a page.
  virtual void new_page() = 0;
};

// The top of each page of a utility's listing.
Listing::Heading page_heading(std::string title, const Clock& clock);

// What EXEC gives a built-in program.
struct Step {
  access::Task& task;
  vsam::Vsam& vsam;
  CardInput& sysipt;
  Listing& syslst;
  CardOutput& syspch;
  Syslnk& syslnk;
  SystemFiles& system_files;
  const access::LibraryChains& libraries;
  const JobOptions& options;
  std::string parm;
  std::uint8_t upsi = 0;
  OrdinalDate job_date;  // today, unless a DATE statement says otherwise
  // The console lines of the queue entry so far.
  std::function<std::string()> console_log;
  std::uint64_t program_bytes_max = 0;  // the storage of a user's program
};

struct StepOutcome {
  enum class Kind {
    completed,
    cancel_step,  // the job's ON conditions for the return code apply
    cancel_job,   // ON $CANCEL applies, which by default skips to /&
  };
  unsigned return_code = 0;
  Kind kind = Kind::completed;
};

}  // namespace vse::jcl
