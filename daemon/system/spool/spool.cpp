// The queues, and how changes to them reach the disk. dispatch.cpp has the partitions' side.
#include "daemon/system/spool/spool.h"

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "base/log.h"
#include "base/text.h"

namespace vse::daemon {
namespace {

constexpr JobNumber job_number_max = 65'535;
const std::string last_number_key = "last-number";

std::string job_key(JobNumber number) { return fmt::format("job-{}", number); }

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
  spool->kept_jobs_ = configuration.limits.kept_jobs;
  for (const conf::Partition& partition : configuration.partitions) {
    spool->partitions_.push_back({partition.name, partition.classes});
  }
  TRY(spool->load());
  return spool;
}

Result<> Spool::load() {
  std::set<std::string> in_use;
  for (const std::string& key : queue_.keys("job-")) {
    Job job = TRY(job_from_json(TRY(queue_.get(key))));
    for (const Content& content : contents_of(job)) {
      last_content_id_ = std::max(last_content_id_.load(), content.id);
      in_use.insert(content.name());
    }
    last_sequence_ = std::max(last_sequence_, job.sequence);
    if (job.running || job.batch) {
      job.hold_reason = job.running ? "the system stopped while it ran, so it may have done part "
                                      "of its work"
                                    : "the command that was to run it ended first";
      job.running = false;
      job.batch = nullptr;
      job.queue.disposition = jcl::held(job.queue.disposition);
      recovered_.push_back(job);
      log_line(LogLevel::warning, "spool recovery: job {} {:05} is held: {}", job.queue.name,
               job.number, job.hold_reason);
    }
    if (job.is_waiting()) waiting_.insert(job.number);
    jobs_.emplace(job.number, job);
  }
  if (const auto number = queue_.get(last_number_key)) {
    last_number_ = static_cast<JobNumber>(parse_number(*number).value_or(0) % (job_number_max + 1));
  }
  for (const std::string& name : TRY(files_.list(folder_))) {
    if (!name.starts_with("data-") || in_use.contains(name)) continue;
    log_line(LogLevel::info, "spool recovery: removing {}, which no job uses", name);
    TRY(files_.remove(folder_ + '/' + name));
  }
  return store(recovered_, {});
}

ContentWriter Spool::new_content() { return {files_, folder_, ++last_content_id_}; }

Result<Content> Spool::keep(ContentWriter& writer, Changes& changes) {
  TRY(writer.seal());
  const Content& content = writer.content();
  if (!content.has_own_file()) changes.push_back({content.name(), writer.small_bytes()});
  return content;
}

Result<JobNumber> Spool::free_number() const {
  if (jobs_.size() >= job_number_max) {
    return fail(Fault::bad_request, "all {} job numbers are in use; PDELETE some jobs or output",
                job_number_max);
  }
  JobNumber number = last_number_;
  do {
    number = number % job_number_max + 1;
  } while (jobs_.contains(number));
  return number;
}

Result<Job> Spool::submit(const jcl::ReadJob& read, const Origin& origin) {
  ContentWriter deck = new_content();
  const auto queue_job = [&]() -> Result<Job> {
    for (const jcl::Card& card : read.cards) TRY(add_card(deck, card));
    Changes changes;
    const Content cards = TRY(keep(deck, changes));
    Job job{.queue = read.queue,
            .source = origin.source,
            .user = origin.user,
            .submitted = clock_.now(),
            .deck = cards,
            .hold_reason = read.hold_reason,
            .batch = origin.batch,
            .is_punched_to_run = origin.parent != 0 && !jcl::is_held(read.queue.disposition)};
    if (!job.hold_reason.empty()) job.queue.disposition = jcl::held(job.queue.disposition);

    const Lock lock(mutex_);
    if (closed_)
      return fail(Fault::cancelled, "the system is stopping; submit the job again later");
    job.number = last_number_ = TRY(free_number());
    job.sequence = ++last_sequence_;
    changes.push_back({last_number_key, std::to_string(job.number)});
    std::vector<Job> changed{job};
    if (origin.parent != 0) {
      changed.push_back(jobs_.at(origin.parent));
      changed.back().generated.push_back(job.number);
    }
    TRY(store(std::move(changed), std::move(changes)));
    if (origin.parent != 0) announce("job-generated", job.number, job.queue.name);
    return jobs_.at(job.number);
  };
  auto job = queue_job();
  if (!job) deck.discard();
  return job;
}

std::vector<Job> Spool::jobs() const {
  std::vector<Job> all;
  const Lock lock(mutex_);
  all.reserve(jobs_.size());
  for (const auto& [number, job] : jobs_) all.push_back(job);
  std::ranges::sort(all, {}, &Job::sequence);
  return all;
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
  for (Job& job : jobs()) {
    if (job.queue.name == upper(name)) found = std::move(job);
  }
  return found;
}

Result<> Spool::read(const Content& content, const ByteSink& sink) {
  if (content.id == 0) return {};
  if (!content.has_own_file()) {
    Lock lock(mutex_);
    const std::string bytes = TRY(queue_.get(content.name()));
    lock.unlock();
    return sink(bytes);
  }
  const auto file = TRY(files_.open(folder_ + '/' + content.name(), OpenMode::read));
  ByteVector piece;
  for (std::uint64_t at = 0; at < content.bytes; at += piece.size()) {
    piece.resize(std::min<std::uint64_t>(content.bytes - at, 1 << 18));
    TRY(file->read(at, piece));
    TRY(sink(chars_of(piece)));
  }
  return {};
}

Result<jcl::Cards> Spool::read_deck(const Job& job) {
  std::string bytes;
  TRY(read(job.deck, sink_into(bytes)));
  return decode_cards(bytes_of(bytes));
}

Result<> Spool::change(const std::function<bool(Job&)>& edit) {
  const Lock lock(mutex_);
  std::vector<Job> changed;
  for (const auto& [number, job] : jobs_) {
    Job copy = job;
    if (!edit(copy)) continue;
    // The log is deleted with the last queue entry.
    if (!copy.in_reader() && copy.outputs.empty()) copy.log = {};
    changed.push_back(std::move(copy));
  }
  return store(std::move(changed), {});
}

// A job that has nothing left in it is removed.
void Spool::put(Job job, Undo& undo) {
  const JobNumber number = job.number;
  const auto old = jobs_.find(number);
  undo.try_emplace(number, old == jobs_.end() ? std::nullopt : std::optional(old->second));
  waiting_.erase(number);
  if (job.is_waiting()) waiting_.insert(number);
  if (contents_of(job).empty()) {
    jobs_.erase(number);
  } else {
    jobs_.insert_or_assign(number, std::move(job));
  }
}

// No printer empties the queues, so the oldest job whose output all has DISP=D is deleted.
void Spool::drop_oldest_job(Undo& undo) {
  if (jobs_.size() <= kept_jobs_) return;
  const auto is_plain = [](const Output& output) {
    return output.queue.disposition == jcl::Disposition::dispatch;
  };
  const Job* oldest = nullptr;
  std::size_t ended = 0;
  for (const auto& [number, job] : jobs_) {
    if (job.in_reader() || !std::ranges::all_of(job.outputs, is_plain)) continue;
    ++ended;
    if (!undo.contains(number) && (oldest == nullptr || job.sequence < oldest->sequence))
      oldest = &job;
  }
  if (ended > kept_jobs_ && oldest != nullptr) put(Job{.number = oldest->number}, undo);
}

void Spool::roll_back(const Undo& undo) {
  Undo unused;
  for (const auto& [number, old] : undo) put(old.value_or(Job{.number = number}), unused);
  for (PartitionState& partition : partitions_) {
    const auto job = jobs_.find(partition.job);
    if (job == jobs_.end() || !job->second.running) partition.job = 0;
  }
}

// Work that the change makes possible starts in the same write.
Result<> Spool::store(std::vector<Job> changed, Changes changes) {
  Undo undo;
  for (Job& job : changed) put(std::move(job), undo);
  drop_oldest_job(undo);
  dispatch(undo);
  std::vector<Content> files_to_remove;
  for (const auto& [number, old] : undo) {
    const auto now = jobs_.find(number);
    changes.push_back({job_key(number)});
    if (now != jobs_.end()) changes.back().value = serialize(job_to_json(now->second, true));
    const auto kept = now != jobs_.end() ? contents_of(now->second) : std::vector<Content>{};
    for (const Content& content : contents_of(old.value_or(Job{}))) {
      if (std::ranges::find(kept, content.id, &Content::id) != kept.end()) continue;
      if (content.has_own_file()) files_to_remove.push_back(content);
      changes.push_back({content.name()});
    }
  }
  if (auto committed = queue_.commit(changes); !committed) {
    log_line(LogLevel::error, "the spool cannot be written: {}", committed.error().detail);
    roll_back(undo);
    return committed;
  }
  // A file that stays is removed at the next start.
  for (const Content& content : files_to_remove)
    (void)files_.remove(folder_ + '/' + content.name());
  work_changed_.notify_all();
  for (const auto& [number, old] : undo) notify_job_changed(number);
  return {};
}

}  // namespace vse::daemon
