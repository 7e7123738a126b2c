#pragma once

#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "daemon/system/spool/job.h"

namespace vse::daemon {

// The spool's jobs in the orders that it needs, so that no request has to look at all of them.
// A job must be removed as it was added. Zero stands for no job. One thread at a time.
class JobIndex {
 public:
  // Which names a search looks at.
  enum class Names { jobs, reader_entries, output_entries };

  void add(const Job& job);
  void remove(const Job& job);
  // For an output that a running job has gained since it was added.
  void add_output(const Job& job, const Output& output);

  // The waiting job of the highest priority that came first, leaving out those in batches.
  JobNumber first_of_class(char queue_class) const;
  // The waiting job that came first, of those in batches that are not busy.
  JobNumber first_in_batches(const std::function<bool(const Batch*)>& is_busy) const;

  // Jobs that have left the reader queue and whose output all has DISP=D, by sequence.
  using Arrivals = std::set<std::pair<std::uint64_t, JobNumber>>;
  const Arrivals& droppable() const { return droppable_; }

  // In the order of arrival.
  std::vector<JobNumber> named(Names names, const std::string& name) const;
  JobNumber newest_named(const std::string& name) const;
  // The next number that is not in use, going round from 65,535 to 1.
  JobNumber free_number_after(JobNumber number) const;

 private:
  using Rank = std::tuple<char, unsigned, std::uint64_t, JobNumber>;
  using Name = std::tuple<Names, std::string, std::uint64_t, JobNumber>;

  void update(const Job& job, bool is_present);
  void update_batch(const Job& job, bool is_present);

  std::set<Rank> waiting_;
  std::map<const Batch*, Arrivals> batches_;
  // The first waiting job of each batch.
  std::map<Arrivals::value_type, const Batch*> batch_heads_;
  Arrivals droppable_;
  std::set<Name> names_;
  // A string, because its search for a byte is the fastest.
  std::string numbers_in_use_ = std::string(job_number_max + 1, '\0');
};

}  // namespace vse::daemon
