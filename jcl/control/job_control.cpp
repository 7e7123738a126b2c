#include "jcl/control/job_control.h"

#include <utility>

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
      walk_.end_data_skip();
      // The next queue entry must not inherit this entry's assignments of the system units.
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
  return InputCard{code_page.decode_field(**card),
                   fmt::format("SYSRDR record {}", sysrdr.cards_read())};
}

Result<> JobControl::execute(const Statement& statement) {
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
