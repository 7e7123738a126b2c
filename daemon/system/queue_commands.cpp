#include "base/text.h"
#include "daemon/system/operator_commands.h"

namespace vse::daemon {
namespace {

using jcl::invalid;
using jcl::Message;

// queue[,ALL | FREE | HOLD | class | name[,number] | number]. A name may start or end with *.
struct Selection {
  std::string queue;
  std::string word;
  std::optional<std::uint64_t> number;

  static Result<Selection> parse(const jcl::Operands& operands, bool needs_word) {
    Selection selection{std::string(operands.at(0)), std::string(operands.at(1))};
    if (!jcl::is_one_of(selection.queue, {"RDR", "LST", "PUN"})) {
      return invalid("the queue must be RDR, LST or PUN, not '{}'", selection.queue);
    }
    if (!operands.at(2).empty())
      selection.number = TRY(jcl::number_in(operands.at(2), 1, job_number_max, "the job"));
    if (needs_word && selection.word.empty() && !selection.number) {
      return invalid("say which entries: {0},name or {0},name,number or {0},ALL", selection.queue);
    }
    return selection;
  }

  bool takes(const Job& job, const jcl::QueueAttributes& entry) const {
    if (number && *number != job.number) return false;
    if (word.empty() || word == "ALL" || word == entry.name) return true;
    if (word == "FREE" || word == "HOLD")
      return jcl::is_held(entry.disposition) == (word == "HOLD");
    if (word.starts_with('*')) return entry.name.starts_with(word.substr(1));
    if (word.ends_with('*')) return entry.name.starts_with(word.substr(0, word.size() - 1));
    if (number) return false;
    return word.size() == 1 ? word[0] == entry.queue_class : parse_number(word) == job.number;
  }
  bool takes(const Job& job) const {
    return queue == "RDR" && job.in_reader() && takes(job, job.queue);
  }
  bool takes(const Job& job, const Output& output) const {
    return queue == output.queue_name() && takes(job, output.queue);
  }

  // Good for as long as this selection exists.
  JobFilter filter() const {
    JobFilter filter{.number = narrow<JobNumber>(number.value_or(0))};
    filter.takes = [this](const Job& job) {
      return takes(job) || std::ranges::any_of(job.outputs, [&](const Output& output) {
               return takes(job, output);
             });
    };
    const bool is_name = word.size() > 1 && word.find('*') == std::string::npos &&
                         !jcl::is_one_of(word, {"ALL", "FREE", "HOLD"});
    if (number || !is_name) return filter;
    (queue == "RDR" ? filter.reader_entry : filter.output_entry) = word;
    const std::uint64_t as_number = parse_number(word).value_or(0);
    if (as_number <= job_number_max) filter.number = narrow<JobNumber>(as_number);
    return filter;
  }
};

Result<Lines> outcome_of(std::size_t count, std::string_view verb) {
  if (count == 0) {
    return Error{Fault::bad_request,
                 jcl::message(Message::power_reply, fmt::format("NOTHING TO {}", verb)),
                 jcl::PowerCondition::nothing_selected};
  }
  return Lines{jcl::message(Message::power_reply, fmt::format("OK : {} {} PROCESSED", count,
                                                              count == 1 ? "ENTRY" : "ENTRIES"))};
}

// A job that runs is left alone.
Result<Lines> alter_entries(System& system, const jcl::Operands& operands, std::string_view verb,
                            const std::function<bool(jcl::QueueAttributes&)>& alter) {
  const Selection selection = TRY(Selection::parse(operands, true));
  std::size_t count = 0;
  TRY(system.spool().change(selection.filter(), [&](Job& job) {
    const std::size_t before = count;
    if (selection.takes(job) && !job.running && alter(job.queue)) {
      ++count;
      if (!jcl::is_held(job.queue.disposition)) job.hold_reason.clear();
    }
    for (Output& output : job.outputs)
      count += selection.takes(job, output) && alter(output.queue) ? 1 : 0;
    return count != before;
  }));
  return outcome_of(count, verb);
}

void display_queue(const std::vector<Job>& jobs, const Selection& selection, Lines& lines) {
  Lines entries;
  for (const Job& job : jobs) {
    if (selection.takes(job)) entries.push_back(queue_line(job));
    if (selection.takes(job) && !job.hold_reason.empty())
      entries.push_back("  HELD: " + job.hold_reason);
    for (const Output& output : job.outputs) {
      if (selection.takes(job, output)) entries.push_back(queue_line(job, output));
    }
  }
  lines.push_back(jcl::message(Message::queue_display,
                               entries.empty() ? selection.queue + " QUEUE: NOTHING TO DISPLAY"
                                               : queue_heading(selection.queue)));
  for (const std::string& entry : entries)
    lines.push_back(jcl::message(Message::queue_display, entry));
}

Lines display_totals(const std::vector<Job>& jobs) {
  std::size_t in_reader = 0;
  std::size_t outputs = 0;
  std::uint64_t bytes = 0;
  for (const Job& job : jobs) {
    in_reader += job.in_reader() ? 1 : 0;
    outputs += job.outputs.size();
    bytes += job.deck.bytes + job.log.bytes;
    for (const Output& output : job.outputs) bytes += output.content.bytes;
  }
  return {jcl::message(Message::queue_display,
                       fmt::format("{} JOB(S) IN RDR, {} ENTRIES IN LST AND PUN, {} KB", in_reader,
                                   outputs, divide_up(bytes, 1024)))};
}

}  // namespace

std::string queue_heading(std::string_view queue) {
  if (queue == "RDR") return " READER QUEUE  P D C S  CARDS";
  return queue == "LST" ? "   LIST QUEUE  P D C S  PAGES  CC FORM"
                        : "  PUNCH QUEUE  P D C S  CARDS  CC FORM";
}

std::string queue_line(const Job& job) {
  return fmt::format("{:8} {:05} {} {} {} {:8}{}{}", job.queue.name, job.number, job.queue.priority,
                     job.running ? '*' : static_cast<char>(job.queue.disposition),
                     job.queue.queue_class, job.deck.records,
                     job.running ? "  PART=" + job.partition : "",
                     job.user.empty() ? "" : "  FROM=(" + job.user + ')');
}

std::string queue_line(const Job& job, const Output& output) {
  return std::string(trim_right(fmt::format(
      "{:8} {:05} {} {} {} {:8} {:3} {:4}{}", output.queue.name, job.number, output.queue.priority,
      static_cast<char>(output.queue.disposition), output.queue.queue_class,
      output.kind == jcl::OutputKind::listing ? output.pages : output.content.records,
      output.copies, output.forms, output.destination.empty() ? "" : " TO=" + output.destination)));
}

std::string partition_line(System& system, const PartitionState& partition) {
  const auto job = system.spool().find(partition.job);
  std::string doing = partition.started ? "WAITING FOR WORK" : "STOPPED";
  if (job) {
    doing = fmt::format(
        "{:8} {:05} {}", job->queue.name, job->number,
        system.console().awaits_reply(partition.name) ? "WAITING FOR A REPLY" : "RUNNING");
  }
  return fmt::format("{}  CLASSES={:8}  {}", partition.name, partition.classes, doing);
}

Result<Lines> pdisplay_command(System& system, const jcl::Operands& operands) {
  TRY(operands.allow(3, {"FULL"}));
  const std::string_view what = operands.at(0);
  Lines lines;
  if (what == "A") {
    for (const PartitionState& partition : system.spool().partitions()) {
      lines.push_back(jcl::message(Message::partition_display, partition_line(system, partition)));
    }
  } else if (what == "M") {
    for (const ConsoleLine& line : system.console().open_replies()) lines.push_back(line.text);
    if (lines.empty())
      lines.push_back(jcl::message(Message::power_reply, "NO REPLIES OUTSTANDING"));
  } else if (what == "T") {
    const Moment now = system.clock().now();
    lines.push_back(jcl::message(
        Message::queue_display,
        fmt::format("TIME IS {}, DATE IS {}", jcl::clock_text(now, ':'), jcl::date_text(now))));
  } else if (what == "Q") {
    lines = display_totals(system.spool().jobs());
  } else if (jcl::is_one_of(what, {"", "ALL", "HOLD", "FREE"})) {
    const std::vector<Job> jobs = system.spool().jobs();
    for (const char* queue : {"RDR", "LST", "PUN"})
      display_queue(jobs, {queue, std::string(what)}, lines);
  } else {
    const Selection selection = TRY(Selection::parse(operands, false));
    display_queue(system.spool().jobs(selection.filter()), selection, lines);
  }
  return lines;
}

Result<Lines> prelease_command(System& system, const jcl::Operands& operands) {
  TRY(operands.allow(3, {}));
  return alter_entries(system, operands, "RELEASE", [](jcl::QueueAttributes& entry) {
    return jcl::is_held(std::exchange(entry.disposition, jcl::released(entry.disposition)));
  });
}

Result<Lines> phold_command(System& system, const jcl::Operands& operands) {
  TRY(operands.allow(3, {}));
  return alter_entries(system, operands, "HOLD", [](jcl::QueueAttributes& entry) {
    return !jcl::is_held(std::exchange(entry.disposition, jcl::held(entry.disposition)));
  });
}

Result<Lines> palter_command(System& system, const jcl::Operands& operands) {
  TRY(operands.allow(3, {"CLASS", "DISP", "PRI"}));
  if (operands.keywords.empty()) return invalid("PALTER needs CLASS=, DISP= or PRI=");
  const char queue_class = TRY(jcl::parse_class(operands.find("CLASS").value_or("A")));
  const auto disposition = TRY(jcl::parse_disposition(operands.find("DISP").value_or("D")));
  const unsigned priority = TRY(jcl::parse_priority(operands.find("PRI").value_or("3")));
  return alter_entries(system, operands, "ALTER", [&](jcl::QueueAttributes& entry) {
    if (operands.find("CLASS")) entry.queue_class = queue_class;
    if (operands.find("DISP")) entry.disposition = disposition;
    if (operands.find("PRI")) entry.priority = priority;
    return true;
  });
}

Result<Lines> pdelete_command(System& system, const jcl::Operands& operands) {
  TRY(operands.allow(3, {}));
  const Selection selection = TRY(Selection::parse(operands, true));
  std::size_t count = 0;
  TRY(system.spool().change(selection.filter(), [&](Job& job) {
    const std::size_t before = count;
    if (selection.takes(job) && !job.running) {
      job.deck = {};
      job.batch = nullptr;
      job.hold_reason.clear();
      ++count;
    }
    count += std::erase_if(job.outputs,
                           [&](const Output& output) { return selection.takes(job, output); });
    return count != before;
  }));
  return outcome_of(count, "DELETE");
}

}  // namespace vse::daemon
