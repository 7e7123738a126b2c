#pragma once

#include "daemon/system/system.h"
#include "jcl/cards/deck_decoder.h"

namespace vse::daemon {

// Turns the bytes of a deck into jobs, within the system's limit.
class DeckIntake {
 public:
  explicit DeckIntake(const System& system)
      : decoder_(system.code_page()),
        splitter_(system.code_page()),
        cards_max_(system.configuration().limits.deck_cards) {}

  // Takes some bytes, or with none the end of the deck.
  Result<> feed(std::string_view bytes);
  // The jobs whose last card has come since the last call. They then stop counting to the limit.
  std::vector<jcl::ReadJob> take_whole_jobs();
  std::optional<jcl::ReadJob> take_unfinished_job() { return splitter_.finish(); }

 private:
  jcl::DeckDecoder decoder_;
  jcl::JobSplitter splitter_;
  std::uint64_t cards_max_;
  std::uint64_t cards_held_ = 0;
  std::vector<jcl::ReadJob> whole_;
};

// An Error names the deck, and is one too if the deck has no job.
Result<std::vector<jcl::ReadJob>> read_whole_deck(const System& system, const ByteSource& source,
                                                  std::string_view name);

// Why a job is not going to run by itself; empty if it is.
std::string why_not_running(System& system, const Job& job);

}  // namespace vse::daemon
