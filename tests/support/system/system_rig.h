#pragma once

#include <gmock/gmock.h>

#include "daemon/network/api/api.h"
#include "daemon/system/system.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"

namespace vse::test {

using ::testing::HasSubstr;
using ::testing::Not;
using Texts = std::vector<std::string>;
using Query = std::multimap<std::string, std::string, std::less<>>;

// The combined results of a deck's jobs.
struct RunResult {
  std::string listing;
  std::string log;
  std::string punch;
  unsigned max_return_code = 0;
  bool cancelled = false;

  // The lines that PROBE printed.
  Texts said() const;
};

// The default system in memory, at 2026-03-01T12:00. It has one more program, PROBE, which does
// what the words of its PARM say, and prints what it finds after "=> ":
//   SAY text    RC n    ABEND    CANCEL    LOOP    UPSI    DATE    SYSPARM    LINES n
//   LABEL filename      UNIT SYSxxx        READ (up to /*)         PUNCH (the same, to SYSPCH)
//   WRITE filename SYSxxx (the same, to disk or tape)              SHOW filename SYSxxx
class SystemRig : public ::testing::Test {
 protected:
  SystemRig();

  daemon::System& system() { return *system_; }
  // Stops and starts, with `from` replaced by `to` in vse.yaml.
  void restart(const std::string& from = "", const std::string& to = "");
  // Starts again from what a loss of power would leave.
  void lose_power();

  // As `vse run` does.
  RunResult run(const std::string& deck, const Texts& replies = {});
  // Puts // JOB TEST and /& around the cards.
  RunResult run_job(const std::string& cards, const Texts& replies = {});
  // Gives the listing, and fails the test unless the job was cancelled.
  std::string cancelled_job(const std::string& cards);

  // Queues the deck as the daemon does, with an operator. Returns the first job's number.
  daemon::JobNumber submit(const std::string& deck);
  RunResult await_end(daemon::JobNumber number, unsigned run = 1);
  void await_question(std::size_t count = 1);
  daemon::Job job(daemon::JobNumber number) { return system().spool().find(number).value(); }
  // Runs an operator command, and returns its answer or error text.
  std::string command(const std::string& text);

  Result<std::string> call(const std::string& method, const std::string& path,
                           const Query& query = {}, const std::string& body = "");
  void put(const std::string& name, const std::string& content, const Query& query = {});
  std::string get(const std::string& name, const Query& query = {});

  std::unique_ptr<MemoryFiles> files_ = std::make_unique<MemoryFiles>();

 private:
  FixedClock clock_;
  daemon::SystemOptions options_;
  std::unique_ptr<daemon::System> system_;
};

// // EXEC PROBE,PARM='words', with its line end.
std::string probe(const std::string& words);
// The text up to column 71, an X in 72, and the blanks that lead to column 16 of the next card.
std::string continued(const std::string& text);

}  // namespace vse::test
