#pragma once

#include "daemon/system/system.h"
#include "jcl/cards/deck_decoder.h"

namespace vse::daemon {

// Turns the bytes of a deck into jobs, within the system's limit on deck size.
class DeckIntake {
 public:
  explicit DeckIntake(const System& system)
      : decoder_(system.code_page()),
        splitter_(system.code_page()),
        cards_max_(system.configuration().limits.deck_cards) {}

  // Takes the next bytes. Empty `bytes` mark the end of the deck.
  Result<> feed(std::string_view bytes);
  // The jobs completed since the last call. They no longer count towards the size limit.
  std::vector<jcl::ReadJob> take_whole_jobs();
  std::optional<jcl::ReadJob> take_unfinished_job() { return splitter_.finish(); }
  void drop_unfinished_job() { splitter_.reset(); }

 private:
  jcl::DeckDecoder decoder_;
  jcl::JobSplitter splitter_;
  std::uint64_t cards_max_;
  std::uint64_t cards_held_ = 0;
  std::vector<jcl::ReadJob> whole_;
};

// A deck without a job is an Error. Errors name the deck.
Result<std::vector<jcl::ReadJob>> read_whole_deck(const System& system, const ByteSource& source,
                                                  std::string_view name);

// Why a queued job will not start by itself; empty if it will.
std::string why_not_running(System& system, const Job& job);

}  // namespace vse::daemon
