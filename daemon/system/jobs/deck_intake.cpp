#include "daemon/system/jobs/deck_intake.h"

namespace vse::daemon {

Result<> DeckIntake::feed(std::string_view bytes) {
  constexpr std::size_t piece_bytes = 1 << 16;
  do {
    jcl::Cards cards;
    const std::string_view piece = bytes.substr(0, piece_bytes);
    bytes.remove_prefix(piece.size());
    Result<> decoded = piece.empty() ? decoder_.finish(cards) : decoder_.feed(piece, cards);
    for (jcl::Card& card : cards) {
      if (++cards_held_ > cards_max_) {
        return jcl::refuse(jcl::Message::limit_reached,
                           fmt::format("the deck has more than {} cards (limits: deck_cards); load "
                                       "large data with vse put",
                                       cards_max_));
      }
      if (auto job = splitter_.add(std::move(card))) whole_.push_back(std::move(*job));
    }
    if (!decoded) return decoded;
  } while (!bytes.empty());
  return {};
}

std::vector<jcl::ReadJob> DeckIntake::take_whole_jobs() {
  if (!whole_.empty()) cards_held_ = 0;
  return std::exchange(whole_, {});
}

Result<std::vector<jcl::ReadJob>> read_whole_deck(const System& system, const ByteSource& source,
                                                  std::string_view name) {
  DeckIntake intake(system);
  for (bool more = true; more;) {
    const std::string piece = TRY(source());
    more = !piece.empty();
    if (const auto fed = intake.feed(piece); !fed)
      return fail(fed.error().fault, "{}: {}", name, fed.error().detail);
  }
  std::vector<jcl::ReadJob> read = intake.take_whole_jobs();
  if (auto last = intake.take_unfinished_job()) read.push_back(std::move(*last));
  if (read.empty()) return jcl::invalid("{} holds no job; a job starts with // JOB", name);
  return read;
}

std::string why_not_running(System& system, const Job& job) {
  std::string reason = job.hold_reason;
  if (job.is_held() && reason.empty()) {
    reason = fmt::format("its disposition is {}", static_cast<char>(job.queue.disposition));
  }
  if (job.is_held()) {
    return jcl::message(
        jcl::Message::job_held, job.queue.name, job.number,
        fmt::format("{}; R RDR,{},{} releases it", reason, job.queue.name, job.number));
  }
  if (job.running || system.spool().is_served(job)) return "";
  return jcl::message(jcl::Message::job_not_served, job.queue.name, job.number,
                      system.end_daemon ? fmt::format("no partition that is started has class {}; "
                                                      "use PALTER or PSTART",
                                                      job.queue.queue_class)
                                        : "no daemon runs; start vsed, or use --wait");
}

}  // namespace vse::daemon
