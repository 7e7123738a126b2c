// How jobs enter the reader queue.
#include <algorithm>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "daemon/system/spool/spool.h"
#include "jcl/messages/messages.h"

namespace vse::daemon {
namespace {

// So many jobs share one sync. More would keep the partitions waiting for the lock.
constexpr std::size_t jobs_per_write = 200;

Job job_for(const jcl::ReadJob& read, const Origin& origin, Moment now) {
  Job job{.queue = read.queue,
          .source = origin.source,
          .user = origin.user,
          .submitted = now,
          .hold_reason = read.hold_reason};
  if (!job.hold_reason.empty()) job.queue.disposition = jcl::held(job.queue.disposition);
  job.is_punched_to_run = origin.parent != 0 && !jcl::is_held(read.queue.disposition);
  if (origin.parent == 0 || job.is_punched_to_run) job.batch = origin.batch;
  return job;
}

Result<> count_descendant(Job& job, Job& parent, const conf::Limits& limits) {
  const auto too_many = [](const std::string& what) {
    return jcl::refuse(jcl::Message::limit_reached, what + "; do they punch each other for ever?");
  };
  if (!parent.generated_count) parent.generated_count = std::make_shared<std::uint64_t>(0);
  if (parent.generation >= limits.job_generations) {
    return too_many(
        fmt::format("{} jobs in a row have each punched the next (limits: job_generations)",
                    parent.generation));
  }
  if (*parent.generated_count >= limits.generated_jobs) {
    return too_many(fmt::format("{} jobs descend from one submitted job (limits: generated_jobs)",
                                *parent.generated_count));
  }
  ++*parent.generated_count;
  job.generated_count = parent.generated_count;
  job.generation = parent.generation + 1;
  return {};
}

}  // namespace

Result<Job> Spool::submit(const jcl::ReadJob& read, const Origin& origin) {
  std::vector<Job> queued;
  TRY(submit_all({&read, 1}, origin, queued));
  return std::move(queued.front());
}

Result<> Spool::submit_all(std::span<const jcl::ReadJob> read, const Origin& origin,
                           std::vector<Job>& queued) {
  queued.reserve(queued.size() + read.size());
  while (!read.empty()) {
    const auto group = read.first(std::min(read.size(), jobs_per_write));
    read = read.subspan(group.size());
    const std::size_t before = queued.size();
    std::vector<ContentWriter> decks;
    Result<> outcome = guarded([&] { return submit_group(group, origin, decks, queued); });
    for (std::size_t index = queued.size() - before; index < decks.size(); ++index)
      decks[index].discard();
    if (!outcome) return outcome;
  }
  return {};
}

// Gives the job its number, if the limits allow one more.
Result<> Spool::admit(Job& job, JobNumber parent) {
  if (closed_) return fail(Fault::cancelled, "the system is stopping; submit the job again later");
  job.number = index_.free_number_after(last_number_);
  if (job.number == 0) {
    return fail(Fault::bad_request, "all {} job numbers are in use; PDELETE some jobs or output",
                job_number_max);
  }
  if (job.is_punched_to_run) TRY(count_descendant(job, jobs_.at(parent), limits_));
  last_number_ = job.number;
  job.sequence = ++last_sequence_;
  return {};
}

// The jobs before one that is refused are queued.
Result<> Spool::submit_group(std::span<const jcl::ReadJob> read, const Origin& origin,
                             std::vector<ContentWriter>& decks, std::vector<Job>& queued) {
  std::vector<Job> jobs;
  std::vector<Changes> small_decks(read.size());
  for (const jcl::ReadJob& each : read) {
    ContentWriter& deck = decks.emplace_back(new_content());
    for (const jcl::Card& card : each.cards) TRY(add_card(deck, card));
    Job job = job_for(each, origin, clock_.now());
    job.deck = TRY(keep(deck, small_decks[jobs.size()]));
    jobs.push_back(std::move(job));
  }

  const Lock lock(mutex_);
  Changes changes;
  Result<> admitted;
  std::vector<JobNumber> numbers;
  const auto put_all = [&](Undo& undo) {
    for (Job& job : jobs) {
      admitted = admit(job, origin.parent);
      if (!admitted) break;
      for (auto& change : small_decks[numbers.size()]) changes.push_back(std::move(change));
      numbers.push_back(job.number);
      put(std::move(job), undo);
      // An idle partition takes the first job of a deck, whatever the priority of the later ones.
      dispatch(undo);
    }
    if (numbers.empty()) return;
    changes.push_back({last_number_key, std::to_string(last_number_)});
    if (origin.parent != 0)
      changes.push_back(addition_to(origin.parent, generated_addition(numbers)));
  };
  TRY(transact(changes, put_all));
  const MemoryShield shield;
  for (const JobNumber number : numbers) {
    queued.push_back(jobs_.at(number));
    if (origin.parent == 0) continue;
    jobs_.at(origin.parent).generated.push_back(number);
    announce("job-generated", number, queued.back().queue.name);
  }
  return admitted;
}

}  // namespace vse::daemon
