// Choosing jobs for the partitions, and taking their logs and output.
#include <algorithm>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "daemon/system/spool/spool.h"

namespace vse::daemon {
namespace {

constexpr std::size_t log_bytes_max = 256 << 20;

}  // namespace

Result<> Spool::serve_classes() {
  const Lock lock(mutex_);
  serves_classes_ = true;
  return store({}, {});
}

bool Spool::is_served(const Job& job) const {
  const Lock lock(mutex_);
  return std::ranges::any_of(partitions_, [&](const PartitionState& partition) {
    const bool has_class = partition.classes.find(job.queue.queue_class) != std::string::npos;
    return partition.started && (job.batch || (serves_classes_ && has_class));
  });
}

std::vector<PartitionState> Spool::partitions() const {
  const Lock lock(mutex_);
  return partitions_;
}

Result<> Spool::change_partition(std::size_t index, bool started,
                                 std::optional<std::string> classes) {
  const Lock lock(mutex_);
  partitions_.at(index).started = started;
  if (classes) partitions_.at(index).classes = std::move(*classes);
  return store({}, {});
}

// Batches come first. Then the order is by the partition's classes, by priority, and by arrival.
JobNumber Spool::next_job_for(const PartitionState& partition) const {
  const JobNumber in_batch = index_.first_in_batches([&](const Batch* batch) {
    return std::ranges::any_of(partitions_, [&](const PartitionState& other) {
      return other.job != 0 && jobs_.at(other.job).batch.get() == batch;
    });
  });
  if (in_batch != 0 || !serves_classes_) return in_batch;
  for (const char queue_class : partition.classes) {
    if (const JobNumber first = index_.first_of_class(queue_class); first != 0) return first;
  }
  return 0;
}

void Spool::dispatch(Undo& undo) {
  for (PartitionState& partition : partitions_) {
    if (!dispatching_ || !partition.started || partition.job != 0) continue;
    const JobNumber next = next_job_for(partition);
    if (next == 0) continue;
    Job job = jobs_.at(next);
    job.running = true;
    ++job.runs;
    job.hold_reason.clear();
    job.partition = partition.name;
    job.started = clock_.now();
    job.ended.reset();
    job.result = {};
    job.log = {};
    job.generated.clear();
    put(std::move(job), undo);
    partition.job = next;
  }
}

std::optional<Job> Spool::wait_for_work(std::size_t partition) {
  Lock lock(mutex_);
  const JobNumber& number = partitions_.at(partition).job;
  work_changed_.wait(lock, [&] { return number != 0 || !dispatching_; });
  if (number == 0) return std::nullopt;
  const MemoryShield shield;
  return jobs_.at(number);
}

void Spool::add_to_log(JobNumber number, std::string_view text) {
  const Lock lock(mutex_);
  std::string& log = live_logs_[number];
  if (log.size() >= log_bytes_max) return;
  log += text;
  if (log.size() >= log_bytes_max) log += "THE LOG HAS REACHED 256 MB; THE REST IS NOT KEPT\n";
  log_watchers_.notify(number);
}

std::string Spool::live_log(JobNumber number) {
  const Lock lock(mutex_);
  return live_logs_[number];
}

Result<> Spool::add_output(JobNumber number, FinishedOutput finished) {
  Changes changes;
  finished.output.content = TRY(keep(finished.writer, changes));
  const Lock lock(mutex_);
  changes.push_back(addition_to(number, output_addition(finished.output)));
  const MemoryShield shield;
  TRY(queue_.commit(changes));
  Job& job = jobs_.at(number);
  job.outputs.push_back(finished.output);
  index_.add_output(job, finished.output);
  announce("output-ready", number, finished.output.queue.name);
  return {};
}

// On disk the job is still running, so the next start will hold it too.
void Spool::hold_unstored(JobNumber number, const Error& cause) {
  Job& job = jobs_.at(number);
  job.result.cancelled = true;
  job.hold_reason = "it ran, but its output could not be stored: " + cause.detail;
  (void)store({}, {});
  notify_job_changed(number);
}

Result<> Spool::finish(std::size_t partition, jcl::JobResult result,
                       std::vector<FinishedOutput> outputs, const std::string& hold_reason) {
  const MemoryShield shield;
  Lock lock(mutex_);
  const JobNumber number = partitions_.at(partition).job;
  // Only this thread changes the log, so it may read it without the lock.
  const auto live_log = live_logs_.find(number);
  std::string_view log_text;
  if (live_log != live_logs_.end()) log_text = live_log->second;
  lock.unlock();

  // Large content is synced before the lock is taken again.
  std::optional<ContentWriter> log;
  Content log_content;
  Changes changes;
  Result<> stored = guarded([&]() -> Result<> {
    log = new_content();
    for (std::size_t at = 0; at < log_text.size(); at += Content::small_bytes_max)
      TRY(log->add_record(bytes_of(log_text.substr(at, Content::small_bytes_max))));
    log_content = TRY(keep(*log, changes));
    for (FinishedOutput& each : outputs) each.output.content = TRY(keep(each.writer, changes));
    return {};
  });

  lock.lock();
  live_logs_.erase(number);
  partitions_.at(partition).job = 0;
  // The job is first held, which is how it stays if the rest fails. That changes no index.
  Job& held = jobs_.at(number);
  const bool is_kept = jcl::released(held.queue.disposition) == jcl::Disposition::keep;
  held.running = false;
  held.batch = nullptr;
  held.generated_count = nullptr;
  held.generation = 0;
  held.queue.disposition = jcl::held(held.queue.disposition);
  held.ended = clock_.now();
  held.result = std::move(result);
  const auto put_ended = [&](Undo& undo) {
    Job job = held;
    job.hold_reason = hold_reason;
    job.log = log_content;
    for (const FinishedOutput& each : outputs) job.outputs.push_back(each.output);
    if (!is_kept && hold_reason.empty()) {
      job.deck = {};
      job.queue.disposition = jcl::Disposition::dispatch;
    }
    put(std::move(job), undo);
  };
  if (stored) stored = transact(changes, put_ended);
  if (stored) {
    for (const FinishedOutput& each : outputs)
      announce("output-ready", number, each.output.queue.name);
  } else {
    if (log) log->discard();
    for (FinishedOutput& each : outputs) each.writer.discard();
    hold_unstored(number, stored.error());
  }
  announce("job-completed", number, jobs_.at(number).queue.name);
  return stored;
}

void Spool::stop_dispatching() {
  const Lock lock(mutex_);
  dispatching_ = false;
  work_changed_.notify_all();
}

bool Spool::wait_until_quiet(std::chrono::milliseconds timeout) {
  Lock lock(mutex_);
  return jobs_changed_.wait_for(lock, timeout, [&] {
    return std::ranges::all_of(partitions_,
                               [](const auto& partition) { return partition.job == 0; });
  });
}

}  // namespace vse::daemon
