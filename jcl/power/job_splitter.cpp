#include "jcl/power/job_splitter.h"

#include <utility>

#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/statement.h"
#include "jcl/cards/statement_names.h"

namespace vse::jcl {

std::optional<ReadJob> JobSplitter::add(Card card) {
  std::string text = card.text(code_page_);
  const bool hides =
      has_work_ ? hides_statements_ : as_name(text, code_page_).starts_with("$ $$ JOB");
  if (hides) {
    reveal_hidden_statement(card, code_page_);
    text = card.text(code_page_);
  }
  const CardKind kind = kind_of(text);
  // No data cards come between jobs, so there a JECL statement may be indented.
  const bool in_place = !has_work_ || !text.starts_with(' ');
  const std::string jecl = kind == CardKind::jecl && in_place ? statement_name(text) : "";
  if (jecl == "EOJ") return take_job();
  if (jecl == "JOB") {
    std::optional<ReadJob> earlier = take_job();
    has_jecl_job_ = has_work_ = true;
    hides_statements_ = hides;
    cards_.push_back(std::move(card));
    return earlier;
  }
  // A USERID card is addressed to VM's reader, and is not part of the job.
  if (!has_work_ && (kind == CardKind::blank || upper(text).starts_with("USERID "))) {
    return std::nullopt;
  }
  cards_.push_back(std::move(card));
  if (kind == CardKind::statement && first_job_name_.empty()) {
    first_job_name_ = columns_of(job_statement_name(text).value_or(""), 1, 8);
  }
  if (kind == CardKind::end_of_job && in_place && !has_jecl_job_) return take_job();
  has_work_ = has_work_ || kind == CardKind::statement || kind == CardKind::other ||
              (kind == CardKind::jecl && jecl != "NOTE");
  return std::nullopt;
}

std::optional<ReadJob> JobSplitter::finish() { return take_job(); }

void JobSplitter::reset() {
  cards_ = Cards();
  first_job_name_.clear();
  has_jecl_job_ = hides_statements_ = has_work_ = false;
}

// A faulty card leaves the defaults. The job is cancelled when it runs, so its listing says why.
void JobSplitter::read_job_card(ReadJob& job) const {
  std::size_t next = 1;
  const auto statement = read_statement(job.cards[0].text(code_page_), OperandStyle::list,
                                        [&]() -> Result<std::optional<std::string>> {
                                          if (next == job.cards.size()) return std::nullopt;
                                          return job.cards[next++].text(code_page_);
                                        });
  if (!statement) return;
  if (const auto attributes =
          JobAttributes::parse(names_outside_quotes(statement->operands, code_page_))) {
    job.queue = attributes->queue;
    job.hold_reason = attributes->hold_reason;
  }
}

std::optional<ReadJob> JobSplitter::take_job() {
  ReadJob job{.queue = {.name = std::exchange(first_job_name_, {})},
              .cards = std::exchange(cards_, {})};
  if (job.queue.name.empty()) job.queue.name = "AUTONAME";
  if (std::exchange(has_jecl_job_, false)) read_job_card(job);
  hides_statements_ = false;
  if (!std::exchange(has_work_, false)) return std::nullopt;
  return job;
}

}  // namespace vse::jcl
