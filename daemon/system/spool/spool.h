#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <set>

#include "conf/configuration.h"
#include "daemon/system/spool/job.h"
#include "daemon/system/spool/queue_file.h"
#include "jcl/power/job_splitter.h"

namespace vse::daemon {

struct Origin {
  std::string source;
  std::string user;
  std::shared_ptr<Batch> batch;
  JobNumber parent = 0;  // the job that punched this one
};

struct FinishedOutput {
  Output output;
  ContentWriter writer;
};

struct Event {
  std::uint64_t id;
  std::string_view type;  // job-completed, job-generated or output-ready
  JobNumber job;
  std::string name;
};

struct PartitionState {
  std::string name;
  std::string classes;
  bool started = true;
  JobNumber job = 0;
};

// The RDR, LST and PUN queues, and the choice of who runs what. Any thread may call.
//
// 1. A job is on disk before submit() returns.
// 2. That a job runs is on disk before its partition gets it.
// 3. A job leaves the reader queue in the same write that queues its output.
// So a job that a crash interrupts is found running at the next start, and is held.
class Spool {
 public:
  // Asked about once a second during a long wait; false ends the wait.
  using StillWanted = std::function<bool()>;

  static Result<std::unique_ptr<Spool>> open(FileSystem& files, const std::string& folder,
                                             const Clock& clock,
                                             const conf::Configuration& configuration);
  // Until this is called, only batches run.
  Result<> serve_classes();

  Result<Job> submit(const jcl::ReadJob& read, const Origin& origin);
  // In the order of arrival.
  std::vector<Job> jobs() const;
  std::optional<Job> find(JobNumber number) const;
  // By its number, or else the newest of that name.
  std::optional<Job> find_named(std::string_view name) const;
  // The jobs that the start found interrupted.
  const std::vector<Job>& recovered() const { return recovered_; }
  bool is_served(const Job& job) const;
  Result<> read(const Content& content, const ByteSink& sink);
  Result<jcl::Cards> read_deck(const Job& job);
  // `edit` gets a copy of each job, and says if it changed it. It must leave a running job's deck.
  Result<> change(const std::function<bool(Job&)>& edit);

  std::vector<PartitionState> partitions() const;
  Result<> change_partition(std::size_t index, bool started, std::optional<std::string> classes);

  // The job, once its run `run` has ended or the wait has; nothing if it has been deleted.
  std::optional<Job> wait_for_end(JobNumber number, unsigned run, const StillWanted& wanted);
  // Gives the log of the job's newest or coming run as it grows, until that run ends.
  Result<> follow_log(JobNumber number, const ByteSink& sink, const StillWanted& wanted);
  std::vector<Event> wait_for_events(std::uint64_t after, const StillWanted& wanted);

  // For the partitions. The first gives nothing once the spool has stopped dispatching.
  std::optional<Job> wait_for_work(std::size_t partition);
  ContentWriter new_content();
  void add_to_log(JobNumber number, std::string_view text);
  std::string live_log(JobNumber number);
  Result<> add_output(JobNumber number, FinishedOutput finished);
  // With a `hold_reason`, the job stays in the reader queue.
  Result<> finish(std::size_t partition, jcl::JobResult result, std::vector<FinishedOutput> outputs,
                  const std::string& hold_reason);

  void stop_dispatching();
  // False if a job still runs after `patience`.
  bool wait_until_quiet(std::chrono::milliseconds timeout);
  // Ends every wait.
  void close();

 private:
  using Changes = std::vector<QueueFile::Change>;
  using Lock = std::unique_lock<std::mutex>;
  // The jobs as they were before a change; nothing for a job that is new.
  using Undo = std::map<JobNumber, std::optional<Job>>;

  Spool(FileSystem& files, std::string folder, const Clock& clock, QueueFile queue);
  Result<> load();
  Result<JobNumber> free_number() const;
  Result<Content> keep(ContentWriter& writer, Changes& changes);
  void put(Job job, Undo& undo);
  void drop_oldest_job(Undo& undo);
  const Job* next_job_for(const PartitionState& partition) const;
  void dispatch(Undo& undo);
  Result<> store(std::vector<Job> changed, Changes changes);
  void roll_back(const Undo& undo);
  void announce(std::string_view type, JobNumber number, const std::string& name);
  bool wait(Lock& lock, std::condition_variable& signal, const StillWanted& wanted,
            const std::function<bool()>& ready);

  FileSystem& files_;
  std::string folder_;
  const Clock& clock_;
  std::size_t kept_jobs_ = 0;
  bool serves_classes_ = false;
  std::vector<Job> recovered_;
  std::atomic<std::uint64_t> last_content_id_ = 0;

  mutable std::mutex mutex_;
  QueueFile queue_;
  std::map<JobNumber, Job> jobs_;
  std::set<JobNumber> waiting_;
  JobNumber last_number_ = 0;
  std::uint64_t last_sequence_ = 0;
  std::vector<PartitionState> partitions_;
  std::map<JobNumber, std::string> live_logs_;
  std::deque<Event> events_;
  bool dispatching_ = true;
  bool closed_ = false;
  std::condition_variable work_changed_;
  std::condition_variable jobs_changed_;
  std::condition_variable logs_changed_;
};

}  // namespace vse::daemon
