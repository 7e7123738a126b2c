#include "jcl/control/job_control.h"

#include <utility>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {

JobControl::JobControl(access::Task& task, vsam::Vsam& vsam, SharedState& shared, Spooler& spooler,
                       PartitionLabels& labels, JobStream& stream)
    : context_{task, vsam, shared, spooler, labels, stream} {
  context_.assign_standard_units();
  publish_assignments();
}

JobResult JobControl::run(CardRun deck, const QueueAttributes& entry) {
  context_.stream.load(std::move(deck), entry, *this);
  context_.labels.set_class(entry.queue_class);
  context_.flushed = false;
  while (!context_.flushed) {
    const Result<bool> more = guarded([&]() -> Result<bool> {
      publish_assignments();
      return take_next_card();
    });
    if (!more) flush_after(more.error());
    if (!more || !*more) break;
  }
  const MemoryShield shield;
  // The cards go first, in case they are what took the memory.
  context_.stream.unload();
  if (const Result<> ended = guarded([&] { end_entry(); }); !ended) {
    context_.result.cancelled = true;
    context_.task.assignments.reset_all();
    context_.shared.devices.release(context_.task.partition, {});
    context_.forget_job();
    context_.task.console.tell(message(Message::program_abend, ended.error().detail));
  }
  context_.job = {};
  context_.entry_parameters.clear();
  publish_assignments();
  return std::exchange(context_.result, {});
}

void JobControl::publish_assignments() {
  published_.change([&](auto& assignments) { assignments = context_.task.assignments; });
}

// An exception may have left the statement half done, so no ON condition applies.
void JobControl::flush_after(const Error& exception) {
  const MemoryShield shield;
  context_.flushed = context_.result.cancelled = context_.job.is_cancelled = true;
  context_.stream.end_step();
  context_.stream.unload();
  (void)guarded(
      [&] { context_.fail_with(numbered(exception, Message::program_abend), Termination::abend); });
}

void JobControl::end_entry() {
  walk_.end_data_skip();
  // The next queue entry must not inherit this entry's assignments of the system units.
  context_.assign_standard_units();
  if (const auto queued = context_.spooler.submit_punched_jobs(context_.flushed); !queued) {
    context_.flushed = true;
    context_.fail_with(numbered(queued.error(), Message::spool_error), Termination::cancel);
  }
  if (context_.job.is_open) context_.end_job();
  if (const auto settled = context_.settle_assignments(); !settled) {
    context_.report(settled.error().detail);
    context_.result.cancelled = true;
  }
}

// False when the queue entry has no more cards.
bool JobControl::take_next_card() {
  if (context_.task.cancelled) context_.fail_with({Fault::cancelled, ""}, Termination::cancel);
  if (context_.flushed) return false;
  const auto more = walk_.advance();
  if (more) return *more;
  context_.flushed = !context_.task.cancelled;
  context_.fail_with(more.error(), Termination::cancel);
  return true;
}

Result<std::optional<InputCard>> JobControl::read_sysrdr() {
  access::DeviceIndependentFile& sysrdr = *TRY(context_.files.file(access::sysrdr));
  const auto card = sysrdr.get();
  if (!card) return context_.stream.take_error().value_or(card.error());
  if (!*card && sysrdr.on_tape_or_disk()) {
    TRY(return_to_reader(context_));
    return read_sysrdr();
  }
  if (!*card) return std::nullopt;
  const CodePage& code_page = context_.task.code_page;
  if (!sysrdr.on_tape_or_disk())
    return InputCard::of(context_.stream.last_card(), context_.stream.last_source(), code_page);
  context_.stream.expansion().reset();
  return InputCard{code_page.decode_field(**card),
                   fmt::format("SYSRDR record {}", sysrdr.cards_read())};
}

Result<> JobControl::execute(const Statement& statement) {
  if (!is_one_of(statement.name, {"DLBL", "EXTENT", "TLBL"})) TRY(context_.labels.save());
  return execute_statement(context_, statement);
}

void JobControl::report_failure(const Error& error) {
  context_.fail_with({error.fault, error.detail + '\n' + context_.place}, Termination::cancel);
}

Result<> JobControl::begin_output(const OutputAttributes& output) {
  const bool prints = output.kind == OutputKind::listing;
  const auto wanted = prints ? channel::DeviceClass::printer : channel::DeviceClass::punch;
  const access::Task& task = context_.task;
  std::optional<channel::Cuu> named = parse_address(output.device);
  if (!named && !output.device.empty()) {
    named = task.assignments.find(TRY(parse_unit(output.device))).cuu;
  }
  // An address that is not a printer or punch here is mapped to the first device of that kind.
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
