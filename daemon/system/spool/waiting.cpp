// What clients that wait for a job, a log or an event use.
#include <algorithm>

#include "daemon/system/spool/spool.h"

namespace vse::daemon {
namespace {

constexpr std::size_t events_kept = 100'000;
// No job has this number.
constexpr JobNumber events_key = 0;

}  // namespace

void Spool::announce(std::string_view type, JobNumber number, const std::string& name) {
  events_.push_back({events_.empty() ? 1 : events_.back().id + 1, type, number, name});
  if (events_.size() > events_kept) events_.pop_front();
  job_watchers_.notify(events_key);
}

void Spool::notify_job_changed(JobNumber number) {
  jobs_changed_.notify_all();
  const auto job = jobs_.find(number);
  // The start of a first run ends no wait.
  if (job != jobs_.end() && job->second.running && job->second.runs == 1) return;
  job_watchers_.notify(number);
  log_watchers_.notify(number);
}

void Spool::close() {
  const Lock lock(mutex_);
  closed_ = true;
  jobs_changed_.notify_all();
  job_watchers_.notify_all();
  log_watchers_.notify_all();
}

bool Spool::is_closed() const {
  const Lock lock(mutex_);
  return closed_;
}

Watch Spool::watch_job(JobNumber number, std::function<void()> on_change) {
  return job_watchers_.add(number, std::move(on_change));
}

Watch Spool::watch_log(JobNumber number, std::function<void()> on_change) {
  return log_watchers_.add(number, std::move(on_change));
}

Watch Spool::watch_events(std::function<void()> on_change) {
  return job_watchers_.add(events_key, std::move(on_change));
}

bool Spool::is_run_over_locked(JobNumber number, unsigned run) const {
  const auto found = jobs_.find(number);
  if (closed_ || found == jobs_.end()) return true;
  const Job& job = found->second;
  return job.runs > run || (job.runs == run && !job.running);
}

bool Spool::is_run_over(JobNumber number, unsigned run) const {
  const Lock lock(mutex_);
  return is_run_over_locked(number, run);
}

std::optional<Job> Spool::wait_for_end(JobNumber number, unsigned run, const StillWanted& wanted) {
  Lock lock(mutex_);
  while (!is_run_over_locked(number, run) && wanted()) {
    jobs_changed_.wait_for(lock, std::chrono::seconds(1));
  }
  lock.unlock();
  return find(number);
}

Result<bool> Spool::read_log(JobNumber number, std::size_t& offset, const ByteSink& sink) {
  Lock lock(mutex_);
  const auto job = jobs_.find(number);
  if (job == jobs_.end()) return true;
  if (job->second.runs == 0 || job->second.running) {
    const auto log = live_logs_.find(number);
    if (log == live_logs_.end() || log->second.size() <= offset) return false;
    const std::string piece = log->second.substr(offset);
    offset += piece.size();
    lock.unlock();
    TRY(sink(piece));
    return false;
  }
  const Content log = job->second.log;
  lock.unlock();
  std::size_t to_skip = offset;
  TRY(read(log, [&](std::string_view piece) {
    const std::size_t known = std::min(to_skip, piece.size());
    to_skip -= known;
    return sink(piece.substr(known));
  }));
  return true;
}

std::vector<Event> Spool::events_after(std::uint64_t id) const {
  const Lock lock(mutex_);
  return {std::ranges::upper_bound(events_, id, {}, &Event::id), events_.end()};
}

}  // namespace vse::daemon
