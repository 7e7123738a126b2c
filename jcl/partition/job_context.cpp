#include "jcl/partition/job_context.h"

#include <utility>

#include "base/memory_reserve.h"
#include "base/text.h"

namespace vse::jcl {
namespace {

constexpr unsigned return_code_that_ends_job = 16;
constexpr std::size_t date_column = 80;

// The newest ON condition that holds, and the procedure level that set it.
std::pair<const OnCondition*, std::size_t> matching_condition(const JobState& job,
                                                              const Condition::Lookup& lookup) {
  for (std::size_t level = job.levels.size(); level-- > 0;) {
    const auto& conditions = job.levels[level].conditions;
    const auto on =
        std::find_if(conditions.rbegin(), conditions.rend(),
                     [&](const OnCondition& each) { return each.condition.holds(lookup); });
    if (on != conditions.rend()) return {&*on, level};
  }
  return {nullptr, 0};
}

// True if an ON condition applied.
bool follow_conditions(JobContext& context, const Condition::Lookup& lookup) {
  const auto [on, level] = matching_condition(context.job, lookup);
  if (on == nullptr) return false;
  if (const std::optional<std::string> label = on->label) {
    while (context.job.levels.size() > level + 1) context.leave_procedure();
    context.go_to(*label);
  }
  return true;
}

// A line that is too long for the printer is cut between words.
std::vector<std::string_view> listing_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::string_view rest : split(text, '\n')) {
    while (column_count(rest) > Listing::line_columns) {
      const std::size_t blank = columns_of(rest, 1, Listing::line_columns + 1).rfind(' ');
      if (blank == std::string_view::npos || trim(rest.substr(0, blank)).empty()) break;
      lines.push_back(rest.substr(0, blank));
      rest.remove_prefix(blank + 1);
    }
    lines.push_back(rest);
  }
  return lines;
}

void report_with_time(JobContext& context, std::string_view text, const std::string& time) {
  context.list(fmt::format("{:<{}}{}", text, date_column, time));
  context.task.console.tell(text);
  context.task.console.tell("        " + time);
}

std::string date_and_clock(const JobContext& context, Moment moment) {
  return fmt::format("DATE {}, CLOCK {}", date_text(moment, context.job.options.date_order),
                     clock_text(moment, '/'));
}

}  // namespace

std::vector<access::LogicalUnit> all_logical_units() {
  std::vector<access::LogicalUnit> units;
  for (access::LogicalUnit unit = access::sysrdr; unit <= access::syscat; ++unit.code) {
    units.push_back(unit);
  }
  for (unsigned number = 0; number < access::LogicalUnit::programmer_units; ++number) {
    units.push_back(access::LogicalUnit::programmer(number));
  }
  return units;
}

void JobContext::list(std::string_view text) {
  if (task.assignments.find(access::syslst).state != access::Assignment::State::assigned) return;
  const access::CancelShield shield(task);
  for (const std::string_view line : listing_lines(text)) {
    const auto printed = listing.print(line);
    if (printed || std::exchange(job.listing_failed, true)) continue;
    task.console.tell(printed.error().detail);
    result.cancelled = job.is_cancelled = true;
    go_to("$EOJ");
  }
}

void JobContext::report(std::string_view text) {
  list(text);
  for (const std::string_view line : split(text, '\n')) task.console.tell(line);
}

void JobContext::begin_job(const std::string& name, std::string_view job_card) {
  job.is_open = true;
  job.name = task.job_name = name;
  job.started = task.clock.now();
  job.options = shared.standard_options.get();
  listing.set_lines_per_page(job.options.lines_per_page);
  listing.new_page();
  report_with_time(*this, job_card, date_and_clock(*this, job.started));
}

void JobContext::end_job() {
  const access::CancelShield shield(task);
  if (job.reading == Reading::skip_to_label) {
    report(message(Message::label_not_found, job.wanted_label));
    result.cancelled = job.is_cancelled = true;
  }
  task.assignments.reset_all();
  for (const Result<>& done : {labels.save(), settle_assignments()}) {
    if (done) continue;
    report(done.error().detail);
    result.cancelled = job.is_cancelled = true;
  }
  const Moment now = task.clock.now();
  const std::int64_t seconds =
      std::max<std::int64_t>(now.microseconds - job.started.microseconds, 0) / 1'000'000;
  const std::string code =
      job.max_return_code
          ? "  MAX.RETURN CODE=" + return_code_text(*job.max_return_code, job.is_cancelled)
          : "";
  report_with_time(*this, trim_right(fmt::format("EOJ {:8}{}", job.name, code)),
                   fmt::format("{}, DURATION   {:02}/{:02}/{:02}", date_and_clock(*this, now),
                               seconds / 3600, seconds / 60 % 60, seconds % 60));
  forget_job();
}

void JobContext::forget_job() {
  const MemoryShield shield;
  labels.end_job();
  libraries.end_job();
  task.job_name.clear();
  job = {};
  syslnk = shared.programs.make_syslnk();
}

void JobContext::go_to(const std::string& label) {
  job.wanted_label = label;
  job.reading = label == "$EOJ" ? Reading::skip_to_end_of_job : Reading::skip_to_label;
  while (job.reading == Reading::skip_to_end_of_job && job.levels.size() > 1) leave_procedure();
}

void JobContext::leave_procedure() {
  Level left = std::move(job.levels.back());
  job.levels.pop_back();
  for (const std::string& name : left.shared_with_caller) {
    job.levels.back().parameters[name] = left.parameters[name];
  }
}

void JobContext::terminate(Termination termination) {
  result.cancelled = job.is_cancelled = true;
  report(message(Message::job_canceled, job.name));
  const std::string_view event = termination == Termination::abend ? "$ABEND" : "$CANCEL";
  const auto happened = [&](std::string_view name) {
    return name == event ? std::optional<std::string>("") : std::nullopt;
  };
  if (!flushed && follow_conditions(*this, happened)) return;
  report(message(Message::job_terminated,
                 termination == Termination::abend ? "DUE TO PROGRAM ABEND" : "ABNORMALLY"));
  go_to("$EOJ");
}

void JobContext::fail_with(const Error& error, Termination termination) {
  if (!job.is_open) begin_job("NO NAME", "// JOB NO NAME");
  flushed = flushed || stream.flushed();
  if (!task.cancelled) {
    report(error.detail);
    terminate(termination);
    return;
  }
  const Spooler::Cancellation cancellation = spooler.take_cancellation();
  flushed = flushed || cancellation.flushes;
  report(cancellation.message);
  terminate(cancellation.is_abend ? Termination::abend : Termination::cancel);
}

void JobContext::begin_data() {
  Level& level = job.levels.back();
  stream.begin_step(level.has_data ? &level.procedure : nullptr);
}

void JobContext::skip_unread_data() {
  if (job.levels.size() == 1 || job.levels.back().has_data) job.reading = Reading::skip_data;
}

void JobContext::after_step(unsigned return_code) {
  const auto step_code = [&](std::string_view name) {
    return name == "$RC" ? parameter(name) : std::nullopt;
  };
  if (follow_conditions(*this, step_code) || return_code < return_code_that_ends_job) return;
  report(message(Message::job_terminated, "DUE TO RETURN CODE"));
  go_to("$EOJ");
}

std::optional<std::string> JobContext::parameter(std::string_view name) const {
  if (name == "$RC" || name == "$MRC") {
    const auto code = name == "$RC" ? job.return_code : job.max_return_code;
    return fmt::format("{:04}", code.value_or(0));
  }
  const auto value_in = [&](const Parameters& scope) -> std::optional<std::string> {
    const auto found = scope.find(name);
    if (found == scope.end()) return std::nullopt;
    return found->second;
  };
  for (const Parameters* scope : {&job.levels.back().parameters, &entry_parameters}) {
    if (auto value = value_in(*scope)) return value;
  }
  return shared.system_parameters.change(value_in);
}

Condition::Lookup JobContext::lookup() const {
  return [this](std::string_view name) { return parameter(name); };
}

void JobContext::assign_standard_units() {
  using channel::DeviceClass;
  for (const auto& [unit, wanted] : {std::pair{access::sysrdr, DeviceClass::reader},
                                     {access::sysipt, DeviceClass::reader},
                                     {access::syspch, DeviceClass::punch},
                                     {access::syslst, DeviceClass::printer},
                                     {access::syslog, DeviceClass::console},
                                     {access::sysres, DeviceClass::disk}}) {
    for (const auto& device : task.devices.all()) {
      if (device->info().device_class != wanted) continue;
      task.assignments.assign_permanent(unit, access::Assignment::to(device->cuu()));
      break;
    }
  }
}

Result<> JobContext::settle_assignments() {
  auto closed = files.close_reassigned();
  std::set<channel::Cuu> in_use;
  for (const access::LogicalUnit unit : all_logical_units()) {
    const access::Assignment assignment = task.assignments.find(unit);
    if (assignment.state != access::Assignment::State::assigned) continue;
    in_use.insert(assignment.cuu);
    in_use.insert(assignment.alternates.begin(), assignment.alternates.end());
  }
  shared.devices.release(task.partition, in_use);
  return closed;
}

}  // namespace vse::jcl
