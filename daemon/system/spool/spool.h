#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <set>
#include <span>

#include "conf/configuration.h"
#include "daemon/system/spool/job.h"
#include "daemon/system/spool/job_index.h"
#include "daemon/system/spool/queue_file.h"
#include "daemon/system/spool/watchers.h"
#include "jcl/power/job_splitter.h"

namespace vse::daemon {

struct Origin {
  std::string source;
  std::string user;
  std::shared_ptr<Batch> batch;
  JobNumber parent = 0;  // the job that punched this one
};

// Chooses jobs. If it has a number or a name, only the jobs that have one of those are looked at,
// so that the length of the queues does not matter.
struct JobFilter {
  JobNumber number = 0;
  std::string reader_entry;
  std::string output_entry;
  std::function<bool(const Job&)> takes;  // if unset, each job that is looked at is taken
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

// The RDR, LST and PUN queues, and the choice of the next job for each partition. Any thread may
// call.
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
  // The same for many jobs, with few syncs. Those in `queued` are on disk, even after an Error.
  Result<> submit_all(std::span<const jcl::ReadJob> read, const Origin& origin,
                      std::vector<Job>& queued);
  // In the order of arrival.
  std::vector<Job> jobs(const JobFilter& filter = {}) const;
  std::optional<Job> find(JobNumber number) const;
  // By its number, or else the newest of that name.
  std::optional<Job> find_named(std::string_view name) const;
  // The jobs that the start found interrupted.
  const std::vector<Job>& recovered() const { return recovered_; }
  bool is_served(const Job& job) const;
  Result<> read(const Content& content, const ByteSink& sink);
  Result<jcl::Cards> read_deck(const Job& job);
  // `edit` gets a copy of each chosen job, and says if it changed it. It must leave a running job's
  // deck.
  Result<> change(const JobFilter& filter, const std::function<bool(Job&)>& edit);

  std::vector<PartitionState> partitions() const;
  Result<> change_partition(std::size_t index, bool started, std::optional<std::string> classes);

  // The job, once its run `run` has ended or the wait has; nothing if it has been deleted.
  std::optional<Job> wait_for_end(JobNumber number, unsigned run, const StillWanted& wanted);

  // For clients that wait without a thread. Each watch reports changes to the result of the
  // function below it, and close() too.
  Watch watch_job(JobNumber number, std::function<void()> on_change);
  // True if that run has ended, or never will because the job is deleted or the spool is closed.
  bool is_run_over(JobNumber number, unsigned run) const;
  Watch watch_log(JobNumber number, std::function<void()> on_change);
  // Gives the log of the job's newest or coming run from `offset` on. True if the run has ended;
  // otherwise `offset` is moved to where the next call goes on.
  Result<bool> read_log(JobNumber number, std::size_t& offset, const ByteSink& sink);
  Watch watch_events(std::function<void()> on_change);
  std::vector<Event> events_after(std::uint64_t id) const;

  // For the partitions. The first gives nothing once the spool has stopped dispatching.
  std::optional<Job> wait_for_work(std::size_t partition);
  ContentWriter new_content();
  void add_to_log(JobNumber number, std::string_view text);
  std::string live_log(JobNumber number);
  Result<> add_output(JobNumber number, FinishedOutput finished);
  // With a `hold_reason`, the job stays in the reader queue. After an Error it is held, as
  // cancelled.
  Result<> finish(std::size_t partition, jcl::JobResult result, std::vector<FinishedOutput> outputs,
                  const std::string& hold_reason);

  void stop_dispatching();
  // False if a job still runs after `timeout`.
  bool wait_until_quiet(std::chrono::milliseconds timeout);
  // Ends every wait.
  void close();
  bool is_closed() const;

 private:
  static constexpr const char* last_number_key = "last-number";

  using Changes = std::vector<QueueFile::Change>;
  using Lock = std::unique_lock<std::mutex>;
  // The jobs as they were before a change; nothing for a job that is new.
  using Undo = std::map<JobNumber, std::optional<Job>>;

  Spool(FileSystem& files, std::string folder, const Clock& clock, QueueFile queue);
  Result<> load();
  Result<Job> load_job(const std::string& key);
  Result<> submit_group(std::span<const jcl::ReadJob> read, const Origin& origin,
                        std::vector<ContentWriter>& decks, std::vector<Job>& queued);
  Result<> admit(Job& job, JobNumber parent);
  std::vector<const Job*> chosen_by(const JobFilter& filter) const;
  Result<Content> keep(ContentWriter& writer, Changes& changes);
  QueueFile::Change addition_to(JobNumber number, std::string addition);
  void replace(JobNumber number, std::optional<Job> job);
  void put(Job job, Undo& undo);
  void drop_oldest_job(Undo& undo);
  JobNumber next_job_for(const PartitionState& partition) const;
  void dispatch(Undo& undo);
  // Lets `edit` put jobs and add to `changes`, and makes all of that permanent, or none of it.
  Result<> transact(Changes& changes, const std::function<void(Undo&)>& edit);
  Result<> store(std::vector<Job> changed, Changes changes);
  std::vector<Content> add_changes_of(const Undo& undo, Changes& changes) const;
  void roll_back(Undo& undo);
  void hold_unstored(JobNumber number, const Error& cause);
  void announce(std::string_view type, JobNumber number, const std::string& name);
  void notify_job_changed(JobNumber number);
  bool is_run_over_locked(JobNumber number, unsigned run) const;

  FileSystem& files_;
  std::string folder_;
  const Clock& clock_;
  conf::Limits limits_;
  bool serves_classes_ = false;
  std::vector<Job> recovered_;
  std::atomic<std::uint64_t> last_content_id_ = 0;

  mutable std::mutex mutex_;
  QueueFile queue_;
  std::map<JobNumber, Job> jobs_;
  JobIndex index_;
  JobNumber last_number_ = 0;
  std::uint64_t last_sequence_ = 0;
  std::uint64_t last_addition_ = 0;
  std::vector<PartitionState> partitions_;
  std::map<JobNumber, std::string> live_logs_;
  std::deque<Event> events_;
  bool dispatching_ = true;
  bool closed_ = false;
  std::condition_variable work_changed_;
  std::condition_variable jobs_changed_;
  Watchers job_watchers_;
  Watchers log_watchers_;
};

}  // namespace vse::daemon
