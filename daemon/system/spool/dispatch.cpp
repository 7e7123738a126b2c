// Choosing jobs for the partitions, and taking their logs and output.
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
const Job* Spool::next_job_for(const PartitionState& partition) const {
  const auto batch_is_busy = [&](const Job& job) {
    return std::ranges::any_of(partitions_, [&](const PartitionState& other) {
      return other.job != 0 && jobs_.at(other.job).batch == job.batch;
    });
  };
  const Job* best = nullptr;
  std::tuple<std::size_t, unsigned, std::uint64_t> best_rank;
  for (const JobNumber number : waiting_) {
    const Job& job = jobs_.at(number);
    const std::size_t place = partition.classes.find(job.queue.queue_class);
    if (job.batch ? batch_is_busy(job) : !serves_classes_ || place == std::string::npos) continue;
    const decltype(best_rank) rank{job.batch ? 0 : place + 1,
                                   job.batch ? 0 : 9 - job.queue.priority, job.sequence};
    if (best != nullptr && rank > best_rank) continue;
    best = &job;
    best_rank = rank;
  }
  return best;
}

void Spool::dispatch(Undo& undo) {
  for (PartitionState& partition : partitions_) {
    if (!dispatching_ || !partition.started || partition.job != 0) continue;
    const Job* next = next_job_for(partition);
    if (next == nullptr) continue;
    Job job = *next;
    job.running = true;
    ++job.runs;
    job.hold_reason.clear();
    job.partition = partition.name;
    job.started = clock_.now();
    job.ended.reset();
    job.result = {};
    job.log = {};
    job.generated.clear();
    partition.job = job.number;
    put(std::move(job), undo);
  }
}

std::optional<Job> Spool::wait_for_work(std::size_t partition) {
  Lock lock(mutex_);
  const JobNumber& number = partitions_.at(partition).job;
  work_changed_.wait(lock, [&] { return number != 0 || !dispatching_; });
  if (number == 0) return std::nullopt;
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
  Job job = jobs_.at(number);
  job.outputs.push_back(finished.output);
  TRY(store({std::move(job)}, std::move(changes)));
  announce("output-ready", number, finished.output.queue.name);
  return {};
}

Result<> Spool::finish(std::size_t partition, jcl::JobResult result,
                       std::vector<FinishedOutput> outputs, const std::string& hold_reason) {
  Lock lock(mutex_);
  const JobNumber number = partitions_.at(partition).job;
  ContentWriter log = new_content();
  const std::string log_text = live_logs_[number];
  lock.unlock();

  // Large content is synced before the lock is taken again.
  Changes changes;
  const auto seal_all = [&]() -> Result<> {
    TRY(log.add_record(bytes_of(log_text)));
    TRY(keep(log, changes));
    for (FinishedOutput& each : outputs) each.output.content = TRY(keep(each.writer, changes));
    return {};
  };
  Result<> stored = seal_all();

  lock.lock();
  live_logs_.erase(number);
  partitions_.at(partition).job = 0;
  Job held = jobs_.at(number);
  held.running = false;
  held.batch = nullptr;
  held.ended = clock_.now();
  held.result = std::move(result);
  held.hold_reason = hold_reason;
  const bool is_kept = jcl::released(held.queue.disposition) == jcl::Disposition::keep;
  held.queue.disposition = jcl::held(held.queue.disposition);

  Job job = held;
  job.log = log.content();
  for (const FinishedOutput& each : outputs) job.outputs.push_back(each.output);
  if (!is_kept && hold_reason.empty()) {
    job.deck = {};
    job.queue.disposition = jcl::Disposition::dispatch;
  }
  if (stored) stored = store({job}, std::move(changes));
  if (stored) {
    for (const FinishedOutput& each : outputs)
      announce("output-ready", number, each.output.queue.name);
  } else {
    // On disk it is still running, so the next start will hold it too.
    held.hold_reason = "it ran, but its output could not be stored: " + stored.error().detail;
    held.result.cancelled = true;
    Undo unused;
    put(held, unused);
    log.discard();
    for (FinishedOutput& each : outputs) each.writer.discard();
    (void)store({}, {});
    notify_job_changed(number);
  }
  announce("job-completed", number, job.queue.name);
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
