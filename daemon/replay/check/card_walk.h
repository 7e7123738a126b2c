#pragma once

#include <deque>

#include "daemon/replay/check/step_check.h"

namespace vse::daemon {

// The cards of one queue entry, with its SLI members and procedures in their places. JECL is
// checked as it is passed.
class CardWalk final : private jcl::JeclServices {
 public:
  CardWalk(jcl::JobContext& context, Inventory& inventory, DeckReport& report)
      : context_(context), inventory_(inventory), report_(report) {}

  void load(jcl::ReadJob job);
  std::optional<PlacedCard> next_statement();
  // The statement that starts on `cards`' one card, to which its continuations are added.
  Result<jcl::Statement> read_statement(std::vector<PlacedCard>& cards, jcl::OperandStyle style);

  enum class Data {
    all,       // up to /*, whatever the cards look like
    commands,  // and past a /* that only ends one command's cards
    members,   // and past a /* that a /+ follows, as LIBR reads
    unknown,   // up to /*, or a card that is surely a statement
  };
  std::vector<PlacedCard> take_data(Data data);

  // With no column, it is that of the operand that the message speaks of.
  void fault(const std::vector<PlacedCard>& cards, const std::string& message,
             std::size_t column = 0);
  void warn(const std::vector<PlacedCard>& cards, const std::string& message);

 private:
  void add_to(std::vector<CardFault>& faults, const std::vector<PlacedCard>& cards,
              const std::string& message, std::size_t column);
  jcl::CardRun* run_for(bool is_data);
  void check_jecl(jcl::CardRun& run);
  bool is_surely_statement(const std::string& text, bool is_first) const;
  bool commands_go_on(const std::string& end_card, const jcl::CardRun& run) const;
  bool has_end_of_data_ahead(const jcl::CardRun& run) const;

  Result<> begin_output(const jcl::OutputAttributes& /*output*/) override { return {}; }
  Result<jcl::CardRun> include(const jcl::Inclusion& inclusion) override;
  void note(std::string_view /*message*/) override {}

  jcl::JobContext& context_;
  Inventory& inventory_;
  DeckReport& report_;
  jcl::QueueAttributes queue_;
  std::deque<jcl::CardRun> runs_;  // the deck, then the members that SLI has opened
  std::size_t members_opened_ = 0;
  std::set<std::tuple<std::string, std::uint32_t, std::string>> reported_;
};

}  // namespace vse::daemon
