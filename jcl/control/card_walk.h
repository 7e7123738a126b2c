#pragma once

#include "jcl/partition/job_context.h"

namespace vse::jcl {

// A card that job control has read, and where it came from.
struct InputCard {
  std::string text;
  std::string place;  // as in "pay.jcl line 12"
  std::string flaw;
  std::string source;  // the deck or member; empty for a card from tape or disk
  std::uint32_t line = 0;

  static InputCard of(const Card& card, const std::string& source, const CodePage& code_page);
};

// Job control's loop over the cards of a queue entry. It begins and ends jobs and procedures, skips
// cards as the job's conditions require, joins continuations, and passes each statement to a
// Handler. JobControl runs the statement; `vse check` only examines it.
class CardWalk {
 public:
  class Handler {
   public:
    virtual ~Handler() = default;
    // The next card outside procedures; nothing at the end of the queue entry.
    virtual Result<std::optional<InputCard>> read_sysrdr() = 0;
    virtual Result<> execute(const Statement& statement) = 0;
    // The current cards are invalid, or their statement has failed. `error` has a message number.
    virtual void report_failure(const Error& error) = 0;
    virtual void end_job() = 0;
    // A /. card has been reached.
    virtual void pass_label(const std::string& /*label*/) {}
  };

  CardWalk(JobContext& context, Handler& handler) : context_(context), handler_(handler) {}

  // Handles the next card, with its continuations. False at the end of the queue entry, and an
  // Error if the card cannot be read.
  Result<bool> advance();
  // The current card and its continuation cards.
  const std::vector<InputCard>& cards() const { return cards_; }
  // The last of several cards() is handled again, as the start of a statement.
  void unread_last_card();
  // Stops skipping a step's data, and lists how many cards that were.
  void end_data_skip();

 private:
  Result<std::optional<InputCard>> next_card();
  bool is_skipped(const InputCard& card, CardKind kind);
  Result<> interpret(const InputCard& card, CardKind kind);
  Result<> take_statement(const InputCard& card);
  void end_procedure();

  JobContext& context_;
  Handler& handler_;
  std::vector<InputCard> cards_;
  std::optional<InputCard> unread_;
};

}  // namespace vse::jcl
