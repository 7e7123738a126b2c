#include "programs/idcams/commands.h"
#include "programs/idcams/records/sink.h"

namespace vse::idcams {
namespace {

constexpr std::uint32_t default_error_limit = 4;

Result<> copy_records(Context& context, const Parameter& command, Source& source, Sink& sink,
                      std::uint64_t& copied) {
  const std::uint32_t limit = command["ERRORLIMIT"].number().value_or(default_error_limit);
  std::uint32_t errors = 0;
  for (auto record = TRY(source.next()); record; record = TRY(source.next())) {
    if (TRY(sink.put(*record))) {
      ++copied;
      continue;
    }
    TRY(context.report.flush());
    if (++errors < limit) continue;
    context.report.say(message::error_limit);
    return already_reported();
  }
  return {};
}

}  // namespace

// What was copied before a failure is kept, as on VSE.
Result<> repro(Context& context, const Parameter& command) {
  Source source = TRY(Source::open(context, command));
  Sink sink = TRY(Sink::open(context, command, source));
  std::uint64_t copied = 0;
  Result<> outcome = copy_records(context, command, source, sink, copied);
  if (!outcome && outcome.error().fault == Fault::cancelled) return outcome;
  if (!outcome) context.report.explain(outcome.error());
  TRY(sink.close());
  context.report.say(message::records_processed, copied);
  TRY(source.close());
  return outcome ? outcome : already_reported();
}

}  // namespace vse::idcams
