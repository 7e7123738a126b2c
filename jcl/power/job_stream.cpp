#include "jcl/power/job_stream.h"

#include <utility>

#include <fmt/format.h>
#include "access/piocs/excp.h"
#include "access/unit_record/card_file.h"
#include "base/text.h"
#include "jcl/cards/passwords.h"
#include "jcl/cards/statement.h"
#include "jcl/cards/statement_names.h"
#include "jcl/messages/messages.h"

namespace vse::jcl {

bool is_misplaced_end_of_data(const CardRun& run, const CodePage& code_page) {
  const Card& card = run.cards[run.next];
  if (card.columns[0] != ebcdic_blank) return false;
  if (std::ranges::count(card.columns, ebcdic_blank) != card_columns - 2) return false;
  if (trim(card.text(code_page)) != "/*") return false;
  for (std::size_t at = run.next + 1; at < run.cards.size(); ++at) {
    const std::string text = run.cards[at].text(code_page);
    if (!text.empty()) return text.starts_with("// ") || text.starts_with("/&");
  }
  return true;
}

Result<> Expansion::add(const CardRun& member) {
  cards_ += member.cards.size();
  if (++members_ <= members_max && cards_ <= cards_max) return {};
  return refuse(Message::limit_reached,
                fmt::format("one card brings in at most {} SLI members and procedures, with {} "
                            "cards in all; {} is one too many",
                            members_max, cards_max, member.source));
}

void JobStream::load(CardRun deck, QueueAttributes job, JeclServices& services) {
  unload();
  runs_.push_back(std::make_unique<CardRun>(std::move(deck)));
  job_ = std::move(job);
  services_ = &services;
}

void JobStream::unload() {
  runs_.clear();
  deck_feeds_member_ = flushed_ = false;
  error_.reset();
}

void JobStream::begin_step(CardRun* procedure) {
  in_step_ = true;
  within_data_ = false;
  procedure_ = procedure;
}

bool JobStream::end_step() {
  in_step_ = false;
  procedure_ = nullptr;
  return within_data_;
}

std::string JobStream::last_place() const {
  return fmt::format("{} line {}", last_source_, last_.line);
}

std::optional<Error> JobStream::take_error() { return std::exchange(error_, std::nullopt); }

Result<std::optional<Bytes>> JobStream::next_card() {
  auto card = next_data_or_statement();
  if (!card) error_ = card.error();
  return card;
}

void JobStream::take_from(CardRun& run) {
  last_ = run.cards[run.next++];
  last_source_ = run.source;
  if (!runs_.empty() && &run == runs_.front().get()) expansion_.reset();
  if (deck_feeds_member_ && access::ends_card_file(last_.columns)) deck_feeds_member_ = false;
}

Result<CardRun*> JobStream::upcoming() {
  if (procedure_ == nullptr) return run_with_next_card();
  return procedure_->at_end() ? nullptr : procedure_;
}

Result<std::optional<Bytes>> JobStream::next_data_or_statement() {
  CardRun* run = TRY(upcoming());
  if (run == nullptr) return std::nullopt;
  if (in_step_) return hand_to_program(*run);
  take_from(*run);
  return Bytes(last_.columns);
}

Result<std::optional<Bytes>> JobStream::hand_to_program(CardRun& run) {
  if (is_misplaced_end_of_data(run, code_page_)) {
    code_page_.encode_field("/*", run.cards[run.next].columns);
  }
  take_from(run);
  within_data_ = !access::ends_card_file(last_.columns);
  if (!within_data_ && last_.text(code_page_).starts_with("/&")) --run.next;
  if (within_data_ && !last_.flaw.empty()) {
    return refuse(Message::invalid_statement,
                  fmt::format("{} cannot be a data card: {}", last_place(), last_.flaw));
  }
  return Bytes(last_.columns);
}

Result<CardRun*> JobStream::run_with_next_card() {
  constexpr std::uint8_t asterisk = 0x5C;
  while (!runs_.empty() && !flushed_) {
    deck_feeds_member_ = deck_feeds_member_ && !runs_.front()->at_end();
    CardRun& run = deck_feeds_member_ ? *runs_.front() : *runs_.back();
    if (run.at_end()) {
      runs_.pop_back();
      continue;
    }
    const Card& card = run.cards[run.next];
    if (in_step_ && card.columns[0] != asterisk) return &run;
    if (kind_of(card.text(code_page_)) != CardKind::jecl) return &run;
    if (services_->is_cancelled()) return access::task_cancelled();
    const std::size_t first = run.next;
    take_from(run);
    const std::string place =
        fmt::format("{}: {}", last_place(),
                    without_passwords(without_passwords(last_.text(code_page_), "PWD="), "SEC="));
    if (const auto done = execute_jecl(run); !done) {
      // The statement is carried out again if the job goes on.
      if (done.error().fault == Fault::cancelled && services_->is_cancelled()) {
        run.next = first;
        return done.error();
      }
      const Error error = numbered(done.error(), Message::invalid_jecl);
      if (services_->tolerates(error, run, first)) continue;
      flushed_ = true;
      return Error{error.fault, fmt::format("{}\n      {}", error.detail, place)};
    }
  }
  return nullptr;
}

Result<> JobStream::execute_jecl(CardRun& run) {
  const std::string text = last_.text(code_page_);
  const std::string name = statement_name(text);
  if (name == "NOTE" || name == "EOJ") return {};
  const NextCard continuation = [&]() -> Result<std::optional<std::string>> {
    if (run.at_end()) return std::nullopt;
    return run.cards[run.next++].text(code_page_);
  };
  const std::string operands = names_outside_quotes(
      TRY(read_statement(text, OperandStyle::list, continuation)).operands, code_page_);
  const auto note_all = [&](const std::vector<std::string>& keywords) {
    if (keywords.empty()) return;
    services_->note(
        message(Message::jecl_noted, fmt::format("* $$ {} {}", name, fmt::join(keywords, " "))));
  };
  if (name == "JOB") {
    note_all(TRY(JobAttributes::parse(operands)).without_effect);
  } else if (is_one_of(name, {"LST", "PRT", "PUN"})) {
    const OutputKind kind = name == "PUN" ? OutputKind::punch : OutputKind::listing;
    const OutputAttributes output = TRY(OutputAttributes::parse(kind, operands, job_));
    note_all(output.without_effect);
    TRY(services_->begin_output(output));
  } else if (name == "SLI") {
    if (runs_.size() > inclusion_depth_max) {
      return invalid("SLI members are nested more than {} deep", inclusion_depth_max);
    }
    CardRun member = TRY(services_->include(TRY(Inclusion::parse(operands))));
    TRY(expansion_.add(member));
    for (Card& card : member.cards) reveal_hidden_statement(card, code_page_);
    runs_.push_back(std::make_unique<CardRun>(std::move(member)));
    deck_feeds_member_ = false;
  } else if (name == "DATA") {
    TRY(begin_data(run, operands));
  } else if (is_one_of(name, {"CTL", "RDR", "FLS", "LSTDUP", "PUNDUP"})) {
    return fail(Fault::unsupported, "* $$ {}; remove the statement", name);
  } else {
    return invalid("there is no * $$ {}{}", name,
                   did_you_mean(name, {"JOB", "EOJ", "LST", "PUN", "SLI", "DATA"}));
  }
  return {};
}

// A * $$ DATA in an SLI member inserts the deck's * $$ DATA cards of the same name, if any.
Result<> JobStream::begin_data(const CardRun& run, std::string_view name) {
  CardRun& deck = *runs_.front();
  if (&run == &deck)
    return invalid(
        "no SLI member before it has * $$ DATA {}; to catalog this card with LIBR, write it * $. "
        "DATA",
        name);
  if (deck.at_end()) return {};
  const std::string text = deck.cards[deck.next].text(code_page_);
  const auto offered = parse_statement(columns_of(text, 1, 71), OperandStyle::list);
  if (kind_of(text) == CardKind::jecl && offered && offered->name == "DATA" &&
      names_outside_quotes(offered->operands, code_page_) == name) {
    ++deck.next;
    deck_feeds_member_ = true;
  }
  return {};
}

}  // namespace vse::jcl
