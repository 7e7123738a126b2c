#include "access/vtoc/vtoc.h"
#include "programs/idcams/commands.h"

namespace vse::idcams {
namespace {

// While the target shows the snapshot, any files of its own could not be opened.
Result<> check_spare(access::Task& task, const std::string& target) {
  if (task.storage_control.snapshot_source(target)) return {};
  const auto files = TRY(access::Vtoc::open(task, TRY(access::find_volume(task, target)))).files();
  if (files.empty()) return {};
  return fail(Fault::bad_request, "the target {} must be an empty volume, and holds {}", target,
              files.front().file_id);
}

}  // namespace

Result<> snap(Context& context, const Parameter& command) {
  const std::vector<std::string> sources = command["SOURCEVOLUMES"].texts();
  const std::vector<std::string> targets = command["TARGETVOLUMES"].texts();
  channel::StorageControl& control = context.task.storage_control;
  if (!command.has("DDSR") && sources.size() != targets.size())
    return fail(Fault::bad_request, "SOURCEVOLUMES and TARGETVOLUMES must pair up");
  const channel::WriteGroup all_at_one_moment(control);
  for (std::size_t at = 0; at < targets.size(); ++at) {
    Result<> outcome = command.has("DDSR") ? control.drop_snapshot(targets[at])
                                           : check_spare(context.task, targets[at]);
    if (outcome && !sources.empty()) outcome = control.take_snapshot(sources[at], targets[at]);
    if (outcome) continue;
    while (!sources.empty() && at > 0) TRY(control.drop_snapshot(targets[--at]));
    return outcome;
  }
  const Moment now = context.task.clock.now();
  context.report.say(message::snapped, time_text(now), date_text(now));
  return {};
}

}  // namespace vse::idcams
