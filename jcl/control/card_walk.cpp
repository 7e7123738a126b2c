#include "jcl/control/card_walk.h"

#include <utility>

#include "base/national_characters.h"
#include "base/text.h"
#include "jcl/cards/passwords.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {

InputCard InputCard::of(const Card& card, const std::string& source, const CodePage& code_page) {
  return {card.text(code_page), fmt::format("{} line {}", source, card.line), card.flaw, source,
          card.line};
}

Result<bool> CardWalk::advance() {
  const std::optional<InputCard> card = TRY(next_card());
  if (!card) return false;
  const CardKind kind = kind_of(card->text);
  if (is_skipped(*card, kind)) return true;
  cards_.assign(1, *card);
  context_.place = fmt::format("      {}: {}", card->place, without_passwords(card->text, "PWD="));
  if (const auto done = interpret(*card, kind); !done)
    handler_.report_failure(numbered(done.error(), Message::invalid_statement));
  return true;
}

void CardWalk::unread_last_card() {
  assert(cards_.size() > 1);
  unread_ = std::move(cards_.back());
  cards_.pop_back();
}

Result<std::optional<InputCard>> CardWalk::next_card() {
  if (unread_) return std::exchange(unread_, std::nullopt);
  if (context_.job.levels.size() == 1) return handler_.read_sysrdr();
  CardRun& procedure = context_.job.levels.back().procedure;
  if (procedure.at_end()) return InputCard{"/+", "the end of " + procedure.source};
  return InputCard::of(procedure.cards[procedure.next++], procedure.source,
                       context_.task.code_page);
}

void CardWalk::end_data_skip() {
  JobState& job = context_.job;
  if (job.reading != Reading::skip_data) return;
  job.reading = Reading::statements;
  if (const std::size_t count = std::exchange(job.data_cards_skipped, 0); count != 0) {
    context_.list(message(Message::cards_skipped, count));
  }
}

bool CardWalk::is_skipped(const InputCard& card, CardKind kind) {
  JobState& job = context_.job;
  const bool in_column_1 = !card.text.starts_with(' ');
  const bool is_boundary = kind == CardKind::end_of_job || job_statement_name(card.text) ||
                           (kind == CardKind::end_of_procedure && job.levels.size() > 1);
  switch (job.reading) {
    case Reading::statements: return false;
    case Reading::skip_data:
      if (in_column_1 && kind != CardKind::other && kind != CardKind::blank &&
          kind != CardKind::comment) {
        end_data_skip();
        return false;
      }
      job.data_cards_skipped += kind == CardKind::other ? 1 : 0;
      return true;
    case Reading::skip_one_statement:
      if (is_boundary) job.reading = Reading::statements;
      return kind == CardKind::blank;
    case Reading::skip_to_label:
      if (kind != CardKind::label ||
          label_on(as_name(card.text, context_.task.code_page)) != job.wanted_label)
        return !is_boundary;
      job.reading = Reading::statements;
      return false;
    case Reading::skip_to_end_of_job: return !is_boundary;
    case Reading::filenames_to_delete:
    case Reading::phase_list:
      if (kind != CardKind::other && kind != CardKind::blank) job.reading = Reading::statements;
      return job.reading == Reading::phase_list;
  }
  return false;
}

Result<> CardWalk::interpret(const InputCard& card, CardKind kind) {
  JobState& job = context_.job;
  if (const auto name = job_statement_name(card.text)) {
    if (job.is_open) handler_.end_job();
    context_.begin_job(name->empty() ? "NO NAME" : std::string(columns_of(*name, 1, 8)),
                       trim(columns_of(card.text, 1, 72)));
    return name->empty() ? invalid("JOB needs a name") : Result<>{};
  }
  if (kind == CardKind::statement || kind == CardKind::other) {
    if (!job.is_open) context_.begin_job("NO NAME", "// JOB NO NAME");
    if (job.reading == Reading::filenames_to_delete)
      return delete_label(context_, as_name(card.text, context_.task.code_page));
    return take_statement(card);
  }
  if (kind == CardKind::jecl) return invalid("JECL works only in a deck or an SLI member");
  const bool skipped = job.reading == Reading::skip_one_statement;
  if (skipped) job.reading = Reading::statements;
  if (kind == CardKind::comment && !skipped) context_.report(card.text);
  if (kind == CardKind::label && job.options.lists_statements) context_.list(card.text);
  if (kind == CardKind::label)
    handler_.pass_label(label_on(as_name(card.text, context_.task.code_page)));
  if (kind == CardKind::end_of_procedure && job.levels.size() > 1) end_procedure();
  if (kind == CardKind::end_of_job && job.is_open) handler_.end_job();
  return {};
}

void CardWalk::end_procedure() {
  JobState& job = context_.job;
  const std::string name = job.levels.back().procedure.source;
  context_.leave_procedure();
  if (job.options.lists_statements) context_.list("EOP " + name);
  if (job.reading == Reading::skip_to_label) {
    job.reading = Reading::statements;
    context_.fail_with(refuse(Message::label_not_found, job.wanted_label), Termination::cancel);
  }
}

Result<> CardWalk::take_statement(const InputCard& card) {
  JobState& job = context_.job;
  const bool skipped = job.reading == Reading::skip_one_statement;
  if (skipped) job.reading = Reading::statements;
  const auto log = [&](const std::string& text) {
    if (job.options.lists_statements && !skipped) context_.list(without_passwords(text, "PWD="));
    if (context_.logs_to_console && !skipped)
      context_.task.console.tell(without_passwords(text, "PWD="));
  };
  log(card.text);
  if (job.listing_failed) return {};
  std::string flaw = card.flaw;
  const NextCard continuation = [&]() -> Result<std::optional<std::string>> {
    const auto next = TRY(next_card());
    if (!next) return std::nullopt;
    cards_.push_back(*next);
    log(next->text);
    if (flaw.empty()) flaw = next->flaw;
    return next->text;
  };
  const OperandStyle style = operand_style_of(card.text);
  const auto statement = read_statement(card.text, style, continuation);
  // A character that the code page lacks has become a question mark, which only a comment may hold.
  const bool lost_character = statement && statement->operands.find('?') != std::string::npos;
  if (!flaw.empty() && (!statement || (lost_character && style != OperandStyle::text))) {
    return invalid("{}", flaw);
  }
  if (!statement) return statement.error();
  if (!skipped) return handler_.execute(*statement);
  if (statement->name == "EXEC") job.reading = Reading::skip_data;
  return {};
}

}  // namespace vse::jcl
