#include "daemon/system/spool/job_index.h"

#include <algorithm>

namespace vse::daemon {
namespace {

constexpr unsigned highest_priority = 9;

template <class Set>
void set_presence(Set& set, typename Set::value_type value, bool is_present) {
  if (is_present) {
    set.insert(std::move(value));
  } else {
    set.erase(value);
  }
}

bool is_droppable(const Job& job) {
  return !job.in_reader() && std::ranges::all_of(job.outputs, [](const Output& output) {
    return output.queue.disposition == jcl::Disposition::dispatch;
  });
}

}  // namespace

void JobIndex::add(const Job& job) { update(job, true); }

void JobIndex::remove(const Job& job) { update(job, false); }

void JobIndex::add_output(const Job& job, const Output& output) {
  names_.emplace(Names::output_entries, output.queue.name, job.sequence, job.number);
}

void JobIndex::update(const Job& job, bool is_present) {
  const auto update_name = [&](Names names, const std::string& name) {
    set_presence(names_, {names, name, job.sequence, job.number}, is_present);
  };
  numbers_in_use_.at(job.number) = is_present ? '\1' : '\0';
  update_name(Names::jobs, job.queue.name);
  if (job.in_reader()) update_name(Names::reader_entries, job.queue.name);
  for (const Output& output : job.outputs) update_name(Names::output_entries, output.queue.name);
  if (is_droppable(job)) set_presence(droppable_, {job.sequence, job.number}, is_present);
  if (!job.is_waiting()) return;
  if (job.batch) return update_batch(job, is_present);
  set_presence(
      waiting_,
      {job.queue.queue_class, highest_priority - job.queue.priority, job.sequence, job.number},
      is_present);
}

void JobIndex::update_batch(const Job& job, bool is_present) {
  const Batch* batch = job.batch.get();
  Arrivals& members = batches_[batch];
  if (!members.empty()) batch_heads_.erase(*members.begin());
  set_presence(members, {job.sequence, job.number}, is_present);
  if (members.empty()) {
    batches_.erase(batch);
  } else {
    batch_heads_.emplace(*members.begin(), batch);
  }
}

JobNumber JobIndex::first_of_class(char queue_class) const {
  const auto first = waiting_.lower_bound({queue_class, 0, 0, 0});
  return first != waiting_.end() && std::get<0>(*first) == queue_class ? std::get<3>(*first) : 0;
}

JobNumber JobIndex::first_in_batches(const std::function<bool(const Batch*)>& is_busy) const {
  for (const auto& [arrival, batch] : batch_heads_) {
    if (!is_busy(batch)) return arrival.second;
  }
  return 0;
}

std::vector<JobNumber> JobIndex::named(Names names, const std::string& name) const {
  std::vector<JobNumber> numbers;
  const auto end = names_.lower_bound({names, name, UINT64_MAX, 0});
  for (auto next = names_.lower_bound({names, name, 0, 0}); next != end; ++next)
    numbers.push_back(std::get<3>(*next));
  return numbers;
}

JobNumber JobIndex::newest_named(const std::string& name) const {
  const auto end = names_.lower_bound({Names::jobs, name, UINT64_MAX, 0});
  return end == names_.lower_bound({Names::jobs, name, 0, 0}) ? 0 : std::get<3>(*std::prev(end));
}

JobNumber JobIndex::free_number_after(JobNumber number) const {
  std::size_t found = numbers_in_use_.find('\0', number + 1);
  if (found == std::string::npos) found = numbers_in_use_.find('\0', 1);
  return found == std::string::npos ? 0 : static_cast<JobNumber>(found);
}

}  // namespace vse::daemon
