#pragma once

#include <memory>

#include "channel/unit_record/media.h"
#include "jcl/cards/card.h"
#include "jcl/power/jecl.h"

namespace vse::jcl {

// Cards from one place: a deck, or a library member.
struct CardRun {
  std::string source;
  Cards cards;
  std::size_t next = 0;

  bool at_end() const { return next == cards.size(); }
};

// True if the next card is an indented /* just before a statement. Any other indented /* may start
// a comment in the program's language.
bool is_misplaced_end_of_data(const CardRun& run, const CodePage& code_page);

// Counts the SLI members and procedures that one card of a deck brings in, at all depths. The limit
// on depth alone would let a few members that each name ten others run for years.
class Expansion {
 public:
  static constexpr std::size_t members_max = 10'000;
  static constexpr std::size_t cards_max = 2'000'000;

  Result<> add(const CardRun& member);
  void reset() { *this = {}; }

 private:
  std::size_t members_ = 0;
  std::size_t cards_ = 0;
};

// Carries out the JECL statements of a running job.
class JeclServices {
 public:
  virtual ~JeclServices() = default;
  virtual Result<> begin_output(const OutputAttributes& output) = 0;
  virtual Result<CardRun> include(const Inclusion& inclusion) = 0;
  virtual void note(std::string_view message) = 0;
  virtual bool is_cancelled() const { return false; }
  // Called for an invalid JECL statement, which spans the cards of `run` from `first` up to
  // `run.next`. Return true to let the job go on.
  virtual bool tolerates(const Error& /*error*/, CardRun& /*run*/, std::size_t /*first*/) {
    return false;
  }
};

// Feeds a job's cards to the partition's reader. JECL statements are carried out, not passed on.
class JobStream final : public channel::CardHopper {
 public:
  static constexpr std::size_t inclusion_depth_max = 15;

  explicit JobStream(const CodePage& code_page) : code_page_(code_page) {}

  void load(CardRun deck, QueueAttributes job, JeclServices& services);
  void unload();
  Result<std::optional<Bytes>> next_card() override;

  // The deck, member or procedure whose card comes next, once the JECL before it is carried out.
  // Null at the end.
  Result<CardRun*> upcoming();

  // While a step runs, cards are data: a card with a flaw is an error, and /& is left for job
  // control. If `procedure` is given, the data comes from it.
  void begin_step(CardRun* procedure);
  // True if the program read only part of its data.
  bool end_step();

  // The card last read, and where it came from, as in "pay.jcl line 12".
  const Card& last_card() const { return last_; }
  const std::string& last_source() const { return last_source_; }
  std::string last_place() const;
  // Returns and clears the reason for the reader's last unit check.
  std::optional<Error> take_error();
  // Set once a JECL statement has failed, which ends the job.
  bool flushed() const { return flushed_; }
  // It starts again at each card of the deck.
  Expansion& expansion() { return expansion_; }

 private:
  Result<std::optional<Bytes>> next_data_or_statement();
  Result<CardRun*> run_with_next_card();
  Result<std::optional<Bytes>> hand_to_program(CardRun& run);
  void take_from(CardRun& run);
  Result<> execute_jecl(CardRun& run);
  Result<> begin_data(const CardRun& run, std::string_view name);

  const CodePage& code_page_;
  JeclServices* services_ = nullptr;
  QueueAttributes job_;
  std::vector<std::unique_ptr<CardRun>> runs_;  // the deck, then the members that SLI has opened
  bool deck_feeds_member_ = false;  // * $$ DATA is inserting the deck's cards into a member
  bool flushed_ = false;
  Expansion expansion_;

  bool in_step_ = false;
  bool within_data_ = false;
  CardRun* procedure_ = nullptr;

  Card last_;
  std::string last_source_;
  std::optional<Error> error_;
};

}  // namespace vse::jcl
