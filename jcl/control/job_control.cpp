#include "jcl/control/job_control.h"

#include <utility>

#include "base/text.h"
#include "jcl/cards/passwords.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {

JobControl::JobControl(access::Task& task, vsam::Vsam& vsam, SharedState& shared, Spooler& spooler,
                       PartitionLabels& labels, JobStream& stream)
    : context_{task, vsam, shared, spooler, labels, stream} {
  context_.assign_standard_units();
  published_.change([&](auto& assignments) { assignments = task.assignments; });
}

JobResult JobControl::run(CardRun deck, const QueueAttributes& entry) {
  context_.stream.load(std::move(deck), entry, *this);
  context_.labels.set_class(entry.queue_class);
  context_.flushed = false;
  for (bool more = true; more;) {
    more = take_next_card() && !context_.flushed;
    if (!more) {
      end_data_skip();
      // The next entry's cards and listing must not go where this one sent its own.
      context_.assign_standard_units();
      if (context_.job.is_open) context_.end_job();
      if (const auto settled = context_.settle_assignments(); !settled) {
        context_.report(settled.error().detail);
        context_.result.cancelled = true;
      }
    }
    published_.change([&](auto& assignments) { assignments = context_.task.assignments; });
  }
  context_.stream.unload();
  context_.entry_parameters.clear();
  return std::exchange(context_.result, {});
}

// False when there are no more.
bool JobControl::take_next_card() {
  if (context_.task.cancelled) context_.fail_with({Fault::cancelled, ""}, Termination::cancel);
  if (context_.flushed) return false;
  const auto card = next_card();
  if (!card) {
    context_.flushed = !context_.task.cancelled;
    context_.fail_with(card.error(), Termination::cancel);
  } else if (*card) {
    process(**card);
  }
  return !card || card->has_value();
}

Result<std::optional<JobControl::InputCard>> JobControl::next_card() {
  if (context_.job.levels.size() == 1) return next_from_sysrdr();
  CardRun& procedure = context_.job.levels.back().procedure;
  if (procedure.at_end()) return InputCard{"/+", "the end of " + procedure.source};
  const Card& card = procedure.cards[procedure.next++];
  return InputCard{card.text(context_.task.code_page),
                   fmt::format("{} line {}", procedure.source, card.line)};
}

Result<std::optional<JobControl::InputCard>> JobControl::next_from_sysrdr() {
  access::DeviceIndependentFile& sysrdr = *TRY(context_.files.file(access::sysrdr));
  const auto card = sysrdr.get();
  if (!card) return context_.stream.take_error().value_or(card.error());
  if (!*card && sysrdr.on_tape_or_disk()) {
    TRY(return_to_reader(context_));
    return next_from_sysrdr();
  }
  if (!*card) return std::nullopt;
  std::string text = context_.task.code_page.decode_field(**card);
  if (sysrdr.on_tape_or_disk()) {
    return InputCard{std::move(text), fmt::format("SYSRDR record {}", sysrdr.cards_read())};
  }
  return InputCard{std::move(text), context_.stream.last_place(), context_.stream.last_card().flaw};
}

void JobControl::process(const InputCard& card) {
  const CardKind kind = kind_of(card.text);
  if (is_skipped(card, kind)) return;
  const std::string shown = without_passwords(card.text, "PWD=");
  context_.place = fmt::format("      {}: {}", card.place, shown);
  const auto done = interpret(card, kind);
  if (done) return;
  const Error error = numbered(done.error(), Message::invalid_statement);
  context_.fail_with({error.fault, error.detail + '\n' + context_.place}, Termination::cancel);
}

void JobControl::end_data_skip() {
  JobState& job = context_.job;
  if (job.reading != Reading::skip_data) return;
  job.reading = Reading::statements;
  if (const std::size_t count = std::exchange(job.data_cards_skipped, 0); count != 0) {
    context_.list(message(Message::cards_skipped, count));
  }
}

bool JobControl::is_skipped(const InputCard& card, CardKind kind) {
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
      if (kind != CardKind::label || label_on(card.text) != job.wanted_label) return !is_boundary;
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

Result<> JobControl::interpret(const InputCard& card, CardKind kind) {
  JobState& job = context_.job;
  if (const auto name = job_statement_name(card.text)) {
    if (job.is_open) context_.end_job();
    context_.begin_job(name->empty() ? "NO NAME" : std::string(columns_of(*name, 1, 8)),
                       trim(columns_of(card.text, 1, 72)));
    return name->empty() ? invalid("JOB needs a name") : Result<>{};
  }
  if (kind == CardKind::statement || kind == CardKind::other) {
    if (!job.is_open) context_.begin_job("NO NAME", "// JOB NO NAME");
    if (job.reading == Reading::filenames_to_delete) return delete_label(context_, card.text);
    return run_statement(card);
  }
  if (kind == CardKind::jecl) return invalid("JECL works only in a deck or an SLI member");
  const bool skipped = job.reading == Reading::skip_one_statement;
  if (skipped) job.reading = Reading::statements;
  if (kind == CardKind::comment && !skipped) context_.report(card.text);
  if (kind == CardKind::label && job.options.lists_statements) context_.list(card.text);
  if (kind == CardKind::end_of_procedure && job.levels.size() > 1) end_procedure();
  if (kind == CardKind::end_of_job && job.is_open) context_.end_job();
  return {};
}

void JobControl::end_procedure() {
  JobState& job = context_.job;
  const std::string name = job.levels.back().procedure.source;
  context_.leave_procedure();
  if (job.options.lists_statements) context_.list("EOP " + name);
  if (job.reading == Reading::skip_to_label) {
    job.reading = Reading::statements;
    context_.fail_with(refuse(Message::label_not_found, job.wanted_label), Termination::cancel);
  }
}

Result<> JobControl::run_statement(const InputCard& card) {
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
  if (!skipped) return execute_statement(context_, *statement);
  if (statement->name == "EXEC") job.reading = Reading::skip_data;
  return {};
}

Result<> JobControl::begin_output(const OutputAttributes& output) {
  const bool prints = output.kind == OutputKind::listing;
  const auto wanted = prints ? channel::DeviceClass::printer : channel::DeviceClass::punch;
  const access::Task& task = context_.task;
  std::optional<channel::Cuu> named = parse_address(output.device);
  if (!named && !output.device.empty()) {
    named = task.assignments.find(TRY(parse_unit(output.device))).cuu;
  }
  // An address from another site stands for the first device of the kind.
  const auto& devices = task.devices.all();
  const auto is_wanted = [&](const auto& device) { return device->info().device_class == wanted; };
  const channel::Subchannel* device = named ? task.devices.find(*named) : nullptr;
  if (device == nullptr || !is_wanted(device))
    device = std::ranges::find_if(devices, is_wanted)->get();
  if (prints) context_.listing.new_page();
  return context_.spooler.begin_output(device->cuu(), output);
}

Result<CardRun> JobControl::include(const Inclusion& inclusion) {
  const auto chain = inclusion.search.empty()
                         ? context_.libraries.search_order(access::ChainType::source)
                         : inclusion.search;
  auto member = TRY(find_card_member(context_, chain, inclusion.member));
  if (member) return std::move(member->procedure);
  return invalid("member {} is not in {}; catalog it with LIBR, or add S=LIB.SUBLIB",
                 inclusion.member.text(), access::chain_text(chain));
}

}  // namespace vse::jcl
