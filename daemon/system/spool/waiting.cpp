// The spool as clients that wait on it see it.
#include "daemon/system/spool/spool.h"

namespace vse::daemon {
namespace {

constexpr std::size_t events_kept = 100'000;

}  // namespace

void Spool::announce(std::string_view type, JobNumber number, const std::string& name) {
  events_.push_back({events_.empty() ? 1 : events_.back().id + 1, type, number, name});
  if (events_.size() > events_kept) events_.pop_front();
  jobs_changed_.notify_all();
  logs_changed_.notify_all();
}

void Spool::close() {
  const Lock lock(mutex_);
  closed_ = true;
  jobs_changed_.notify_all();
  logs_changed_.notify_all();
}

bool Spool::wait(Lock& lock, std::condition_variable& signal, const StillWanted& wanted,
                 const std::function<bool()>& ready) {
  while (!ready()) {
    if (closed_ || !wanted()) return false;
    signal.wait_for(lock, std::chrono::seconds(1), [&] { return closed_ || ready(); });
  }
  return true;
}

std::optional<Job> Spool::wait_for_end(JobNumber number, unsigned run, const StillWanted& wanted) {
  Lock lock(mutex_);
  wait(lock, jobs_changed_, wanted, [&] {
    const auto found = jobs_.find(number);
    if (found == jobs_.end()) return true;
    const Job& job = found->second;
    return job.runs > run || (job.runs == run && !job.running);
  });
  lock.unlock();
  return find(number);
}

Result<> Spool::follow_log(JobNumber number, const ByteSink& sink, const StillWanted& wanted) {
  std::size_t given = 0;
  Lock lock(mutex_);
  const auto is_over = [&] {
    const auto job = jobs_.find(number);
    return job == jobs_.end() || (job->second.runs > 0 && !job->second.running);
  };
  const auto has_news = [&] {
    const auto log = live_logs_.find(number);
    return is_over() || (log != live_logs_.end() && log->second.size() > given);
  };
  while (wait(lock, logs_changed_, wanted, has_news) && !is_over()) {
    const std::string piece = live_logs_[number].substr(given);
    given += piece.size();
    lock.unlock();
    TRY(sink(piece));
    lock.lock();
  }
  if (!is_over()) return fail(Fault::cancelled, "the system stopped before job {} ended", number);
  lock.unlock();
  return read(find(number).value_or(Job{}).log, [&](std::string_view piece) {
    const std::size_t known = std::min(given, piece.size());
    given -= known;
    return sink(piece.substr(known));
  });
}

std::vector<Event> Spool::wait_for_events(std::uint64_t after, const StillWanted& wanted) {
  Lock lock(mutex_);
  wait(lock, jobs_changed_, wanted, [&] { return !events_.empty() && events_.back().id > after; });
  return {std::ranges::upper_bound(events_, after, {}, &Event::id), events_.end()};
}

}  // namespace vse::daemon
