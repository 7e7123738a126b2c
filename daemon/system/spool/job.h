#pragma once

#include <memory>

#include "base/clock.h"
#include "daemon/system/spool/content.h"
#include "jcl/partition/job_result.h"
#include "jcl/power/jecl.h"

namespace boost::json {
class value;
}

namespace vse::daemon {

using JobNumber = std::uint32_t;
constexpr JobNumber job_number_max = 65'535;

// An entry of the LST or PUN queue.
struct Output {
  jcl::OutputKind kind = jcl::OutputKind::listing;
  jcl::QueueAttributes queue;
  std::string forms;
  unsigned copies = 1;
  std::string destination;
  unsigned run = 0;  // which run of its job made it
  std::uint64_t pages = 0;
  Content content;

  std::string_view queue_name() const { return kind == jcl::OutputKind::listing ? "LST" : "PUN"; }
};

// How `vse run` wants the jobs of one deck run: one after another, whatever their class and
// disposition, and with no operator. It lasts only as long as the process.
struct Batch {
  bool ignores_holds = true;
  std::optional<Moment> clock;
  bool traces = false;
  std::vector<std::string> replies;  // each is used once, by the partition that runs the batch
};

// A job from its submission until the last of its output is deleted.
struct Job {
  JobNumber number = 0;
  std::uint64_t sequence = 0;  // the order of arrival, which job numbers lose when they wrap
  jcl::QueueAttributes queue;
  std::string source;  // the deck's file
  std::string user;
  Moment submitted;
  Content deck;  // there while the job is in the reader queue
  std::string hold_reason;
  std::shared_ptr<Batch> batch;
  bool is_punched_to_run = false;  // by another job, and not to be held; not stored
  // How many jobs have been punched to run since the submitted job that this one descends from
  // began. They all share it, under the spool's lock. Not stored.
  std::shared_ptr<std::uint64_t> generated_count;
  std::uint64_t generation = 0;  // 1 if a submitted job punched it to run, and so on; not stored

  bool running = false;
  unsigned runs = 0;  // begun
  // These describe the newest run.
  std::string partition;
  Moment started;
  std::optional<Moment> ended;
  jcl::JobResult result;
  Content log;
  std::vector<JobNumber> generated;
  std::vector<Output> outputs;

  bool in_reader() const { return deck.id != 0; }
  bool is_held() const;
  bool is_waiting() const { return in_reader() && !running && !is_held(); }
  // waiting, held, running or ended. A kept job that has run has ended.
  std::string_view state() const;
};

// As the API shows a job. With `stored`, it has what the spool needs to read it back too.
boost::json::value job_to_json(const Job& job, bool stored = false);
Result<Job> job_from_json(std::string_view text);

// What a running job gains is stored beside its record, which would otherwise be written again
// for each queue entry.
std::string output_addition(const Output& output);
std::string generated_addition(const std::vector<JobNumber>& numbers);
Result<> apply_addition(Job& job, std::string_view addition);

// "RC=0004", or for a cancelled job "RC=0008, CANCELED" or "RC=NONE, CANCELED".
std::string result_text(const jcl::JobResult& result);

}  // namespace vse::daemon
