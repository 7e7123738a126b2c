#pragma once

#include "jcl/cards/card.h"
#include "jcl/power/jecl.h"

namespace vse::jcl {

// One entry for the reader queue.
struct ReadJob {
  QueueAttributes queue;
  Cards cards;
  std::string hold_reason;  // empty if the job may run
};

// Finds the jobs in a stream of cards: `* $$ JOB` to `* $$ EOJ`, or else up to `/&`.
class JobSplitter {
 public:
  explicit JobSplitter(const CodePage& code_page) : code_page_(code_page) {}

  // Returns the job that this card ends, if any.
  std::optional<ReadJob> add(Card card);
  // At the end of the input: returns the unterminated last job, if any.
  std::optional<ReadJob> finish();
  // Forgets the cards of the job that is being read.
  void reset();

 private:
  std::optional<ReadJob> take_job();
  void read_job_card(ReadJob& job) const;

  const CodePage& code_page_;
  Cards cards_;
  std::string first_job_name_;
  bool has_jecl_job_ = false;
  bool hides_statements_ = false;
  bool has_work_ = false;
};

}  // namespace vse::jcl
