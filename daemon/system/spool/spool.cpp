// The queues, and how changes to them reach the disk. submission.cpp takes new jobs, and
// dispatch.cpp has the partitions' side.
#include "daemon/system/spool/spool.h"

#include <algorithm>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "base/exceptions.h"
#include "base/log.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "daemon/system/spool/salvaged_key.h"

namespace vse::daemon {
namespace {

std::string job_key(JobNumber number) { return fmt::format("job-{}", number); }

// The start of the keys of what the job has gained since its record was written.
std::string additions_key(JobNumber number) { return fmt::format("part-{}-", number); }

std::vector<Content> contents_of(const Job& job) {
  std::vector<Content> all{job.deck, job.log};
  for (const Output& output : job.outputs) all.push_back(output.content);
  std::erase_if(all, [](const Content& content) { return content.id == 0; });
  return all;
}

}  // namespace

Spool::Spool(FileSystem& files, std::string folder, const Clock& clock, QueueFile queue)
    : files_(files), folder_(std::move(folder)), clock_(clock), queue_(std::move(queue)) {}

Result<std::unique_ptr<Spool>> Spool::open(FileSystem& files, const std::string& folder,
                                           const Clock& clock,
                                           const conf::Configuration& configuration) {
  TRY(files.make_folder(folder));
  QueueFile queue = TRY(QueueFile::open(files, folder + "/queue"));
  std::unique_ptr<Spool> spool(new Spool(files, folder, clock, std::move(queue)));
  spool->limits_ = configuration.limits;
  for (const conf::Partition& partition : configuration.partitions) {
    spool->partitions_.push_back({partition.name, partition.classes});
  }
  TRY(spool->load());
  return spool;
}

Result<Job> Spool::load_job(const std::string& key) {
  Job job = TRY(job_from_json(TRY(queue_.get(key))));
  for (const std::string& addition : queue_.keys(additions_key(job.number)))
    TRY(apply_addition(job, TRY(queue_.get(addition))));
  return job;
}

// Only a job that was running has additions. Its record is written again, which removes them.
Result<> Spool::load() {
  const bool was_salvaged = !queue_.keys(salvaged_key).empty();
  std::set<std::string> in_use;
  for (const std::string& key : queue_.keys("job-")) {
    Job job = TRY(load_job(key));
    for (const Content& content : contents_of(job)) {
      last_content_id_ = std::max(last_content_id_.load(), content.id);
      in_use.insert(content.name());
    }
    last_sequence_ = std::max(last_sequence_, job.sequence);
    if (job.running || job.batch || (was_salvaged && job.is_waiting())) {
      job.hold_reason =
          job.running ? "the system stopped while it ran, so it may have done part of its work"
          : job.batch ? "the command that was to run it ended first"
                      : "the spool was salvaged, so it may have run already";
      job.running = false;
      job.batch = nullptr;
      job.queue.disposition = jcl::held(job.queue.disposition);
      recovered_.push_back(job);
      log_line(LogLevel::warning, "spool recovery: job {} {:05} is held: {}", job.queue.name,
               job.number, job.hold_reason);
    }
    const JobNumber number = job.number;
    replace(number, std::move(job));
  }
  if (const auto number = queue_.get(last_number_key)) {
    last_number_ = static_cast<JobNumber>(parse_number(*number).value_or(0) % (job_number_max + 1));
  }
  for (const std::string& name : TRY(files_.list(folder_))) {
    if (!name.starts_with("data-") || in_use.contains(name)) continue;
    log_line(LogLevel::info, "spool recovery: removing {}, which no job uses", name);
    TRY(files_.remove(folder_ + '/' + name));
  }
  return store(recovered_, was_salvaged ? Changes{{salvaged_key}} : Changes{});
}

ContentWriter Spool::new_content() { return {files_, folder_, ++last_content_id_}; }

Result<Content> Spool::keep(ContentWriter& writer, Changes& changes) {
  TRY(writer.seal());
  const Content& content = writer.content();
  if (!content.has_own_file()) changes.push_back({content.name(), writer.small_bytes()});
  return content;
}

QueueFile::Change Spool::addition_to(JobNumber number, std::string addition) {
  return {fmt::format("{}{:020}", additions_key(number), ++last_addition_), std::move(addition)};
}

std::vector<const Job*> Spool::chosen_by(const JobFilter& filter) const {
  std::vector<const Job*> chosen;
  const auto offer = [&](const Job& job) {
    if (!filter.takes || filter.takes(job)) chosen.push_back(&job);
  };
  if (filter.number == 0 && filter.reader_entry.empty() && filter.output_entry.empty()) {
    for (const auto& [number, job] : jobs_) offer(job);
  } else {
    std::set<JobNumber> numbers;
    if (jobs_.contains(filter.number)) numbers.insert(filter.number);
    for (const JobNumber number :
         index_.named(JobIndex::Names::reader_entries, filter.reader_entry))
      numbers.insert(number);
    for (const JobNumber number :
         index_.named(JobIndex::Names::output_entries, filter.output_entry))
      numbers.insert(number);
    for (const JobNumber number : numbers) offer(jobs_.at(number));
  }
  std::ranges::sort(chosen, {}, &Job::sequence);
  return chosen;
}

std::vector<Job> Spool::jobs(const JobFilter& filter) const {
  const Lock lock(mutex_);
  const std::vector<const Job*> chosen = chosen_by(filter);
  std::vector<Job> copies;
  copies.reserve(chosen.size());
  for (const Job* job : chosen) copies.push_back(*job);
  return copies;
}

std::optional<Job> Spool::find(JobNumber number) const {
  const Lock lock(mutex_);
  const auto found = jobs_.find(number);
  if (found == jobs_.end()) return std::nullopt;
  return found->second;
}

std::optional<Job> Spool::find_named(std::string_view name) const {
  const auto number = parse_number(name);
  std::optional<Job> found;
  if (number && *number <= job_number_max) found = find(static_cast<JobNumber>(*number));
  if (found) return found;
  const Lock lock(mutex_);
  const JobNumber newest = index_.newest_named(upper(name));
  if (newest == 0) return std::nullopt;
  return jobs_.at(newest);
}

Result<> Spool::read(const Content& content, const ByteSink& sink) {
  if (content.id == 0) return {};
  if (!content.has_own_file()) {
    Lock lock(mutex_);
    const std::string bytes = TRY(queue_.get(content.name()));
    lock.unlock();
    return sink(bytes);
  }
  return read_content_file(files_, folder_, content, sink);
}

Result<jcl::Cards> Spool::read_deck(const Job& job) {
  std::string bytes;
  TRY(read(job.deck, sink_into(bytes)));
  return decode_cards(bytes_of(bytes));
}

Result<> Spool::change(const JobFilter& filter, const std::function<bool(Job&)>& edit) {
  const Lock lock(mutex_);
  std::vector<Job> changed;
  for (const Job* job : chosen_by(filter)) {
    Job copy = *job;
    if (!edit(copy)) continue;
    // The log is deleted with the last queue entry.
    if (!copy.in_reader() && copy.outputs.empty()) copy.log = {};
    changed.push_back(std::move(copy));
  }
  return store(std::move(changed), {});
}

void Spool::replace(JobNumber number, std::optional<Job> job) {
  const MemoryShield shield;
  if (const auto old = jobs_.find(number); old != jobs_.end()) index_.remove(old->second);
  if (job) {
    index_.add(jobs_.insert_or_assign(number, std::move(*job)).first->second);
  } else {
    jobs_.erase(number);
  }
}

// A job that has nothing left in it is removed.
void Spool::put(Job job, Undo& undo) {
  const JobNumber number = job.number;
  if (!undo.contains(number)) {
    const auto old = jobs_.find(number);
    undo.emplace(number, old == jobs_.end() ? std::nullopt : std::optional(old->second));
  }
  const bool is_empty = contents_of(job).empty();
  replace(number, is_empty ? std::nullopt : std::optional(std::move(job)));
}

// No printer empties the queues, so the oldest job whose output all has DISP=D is deleted.
void Spool::drop_oldest_job(Undo& undo) {
  if (index_.droppable().size() <= limits_.kept_jobs) return;
  for (const auto& [sequence, number] : index_.droppable()) {
    if (!undo.contains(number)) return put(Job{.number = number}, undo);
  }
}

void Spool::roll_back(Undo& undo) {
  for (auto& [number, old] : undo) replace(number, std::move(old));
  for (PartitionState& partition : partitions_) {
    const auto job = jobs_.find(partition.job);
    if (job == jobs_.end() || !job->second.running) partition.job = 0;
  }
}

// Gives the contents whose files are no longer needed.
std::vector<Content> Spool::add_changes_of(const Undo& undo, Changes& changes) const {
  std::vector<Content> unused_files;
  for (const auto& [number, old] : undo) {
    const auto now = jobs_.find(number);
    changes.push_back({job_key(number)});
    if (now != jobs_.end()) changes.back().value = serialize(job_to_json(now->second, true));
    if (!old) continue;
    for (std::string& key : queue_.keys(additions_key(number))) changes.push_back({std::move(key)});
    std::set<std::uint64_t> kept;
    if (now != jobs_.end()) {
      for (const Content& content : contents_of(now->second)) kept.insert(content.id);
    }
    for (const Content& content : contents_of(*old)) {
      if (kept.contains(content.id)) continue;
      if (content.has_own_file()) unused_files.push_back(content);
      changes.push_back({content.name()});
    }
  }
  return unused_files;
}

// Work that the change makes possible starts in the same write.
Result<> Spool::transact(Changes& changes, const std::function<void(Undo&)>& edit) {
  Undo undo;
  std::vector<Content> unused_files;
  Result<> stored = guarded([&] {
    edit(undo);
    drop_oldest_job(undo);
    dispatch(undo);
    unused_files = add_changes_of(undo, changes);
  });
  const MemoryShield shield;
  if (stored) stored = guarded([&] { return queue_.commit(changes); });
  if (!stored) {
    roll_back(undo);
    log_line(LogLevel::error, "the spool cannot be written: {}", stored.error().detail);
    return stored;
  }
  work_changed_.notify_all();
  // A file that stays is removed at the next start.
  for (const Content& content : unused_files) (void)files_.remove(folder_ + '/' + content.name());
  for (const auto& [number, old] : undo) notify_job_changed(number);
  return {};
}

Result<> Spool::store(std::vector<Job> changed, Changes changes) {
  return transact(changes, [&](Undo& undo) {
    for (Job& job : changed) put(std::move(job), undo);
  });
}

}  // namespace vse::daemon
