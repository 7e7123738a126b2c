#include "daemon/system/operator_commands.h"

#include "access/vtoc/volume.h"
#include "base/text.h"
#include "daemon/system/explain.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/partition/virtual_tape.h"
#include "jcl/statements/statements.h"

namespace vse::daemon {
namespace {

using jcl::invalid;
using jcl::Message;
using jcl::Operands;

constexpr std::size_t command_bytes_max = 1000;

Lines okay() { return {jcl::message(Message::power_reply, "OK")}; }

Result<std::size_t> partition_named(System& system, std::string_view name) {
  std::string all;
  for (std::size_t index = 0; index < system.partitions().size(); ++index) {
    if (system.partitions()[index]->name() == name) return index;
    all += ' ' + system.partitions()[index]->name();
  }
  return invalid("'{}' is not a partition; the partitions are{}", name, all);
}

Result<Lines> cancel_in(System& system, std::size_t index, bool flushes, bool holds) {
  const PartitionState partition = system.spool().partitions()[index];
  if (partition.job == 0) return invalid("no job runs in {}", partition.name);
  system.partitions()[index]->cancel(partition.job,
                                     {{jcl::message(Message::operator_canceled), flushes},
                                      holds ? "the operator flushed it" : ""});
  return okay();
}

Result<Lines> cancel_command(System& system, const Operands& operands) {
  TRY(operands.allow(2, {}));
  return cancel_in(system, TRY(partition_named(system, operands.at(0))), false, false);
}

Result<Lines> pflush_command(System& system, const Operands& operands) {
  TRY(operands.allow(2, {}));
  if (!jcl::is_one_of(operands.at(1), {"", "HOLD"}))
    return invalid("only HOLD may follow the partition");
  return cancel_in(system, TRY(partition_named(system, operands.at(0))), true,
                   operands.at(1) == "HOLD");
}

Result<Lines> pcancel_command(System& system, const Operands& operands) {
  TRY(operands.allow(2, {}));
  const std::vector<PartitionState> partitions = system.spool().partitions();
  for (std::size_t index = 0; index < partitions.size(); ++index) {
    const auto job = system.spool().find(partitions[index].job);
    if (job && job->queue.name == operands.at(0) &&
        (operands.at(1).empty() || parse_number(operands.at(1)) == job->number)) {
      return cancel_in(system, index, true, false);
    }
  }
  return invalid("no job '{}' is running", operands.at(0));
}

Result<Lines> pstart_command(System& system, const Operands& operands) {
  TRY(operands.allow(2, {}));
  const std::size_t index = TRY(partition_named(system, operands.at(0)));
  std::optional<std::string> classes;
  if (!operands.at(1).empty()) {
    classes = operands.at(1);
    if (classes->size() > 8 || !parse_number(*classes, 36)) {
      return invalid("classes are 1 to 8 letters and digits, not '{}'", *classes);
    }
  }
  TRY(system.spool().change_partition(index, true, classes));
  return okay();
}

Result<Lines> pstop_command(System& system, const Operands& operands) {
  TRY(operands.allow(2, {}));
  TRY(system.spool().change_partition(TRY(partition_named(system, operands.at(0))), false, {}));
  return okay();
}

Result<Lines> pend_command(System& system, const Operands& operands) {
  TRY(operands.allow(1, {}));
  if (!jcl::is_one_of(operands.at(0), {"", "IMM", "FORCE"}))
    return invalid("PEND takes IMM, or nothing");
  if (!system.end_daemon) return invalid("no daemon runs, so there is nothing to end");
  system.spool().stop_dispatching();
  system.end_daemon(!operands.at(0).empty());
  return okay();
}

Result<Lines> map_command(System& system, const Operands& /*operands*/) {
  Lines lines;
  for (const PartitionState& partition : system.spool().partitions()) {
    lines.push_back(partition_line(system, partition));
  }
  return lines;
}

Result<Lines> volume_command(System& system, const Operands& operands) {
  TRY(operands.allow(1, {}));
  ServiceTask service(system);
  const auto& devices = service.task().devices.all();
  Lines lines{"CUU  TYPE  VOLID   USAGE  STATUS"};
  for (std::size_t index = 0; index < devices.size(); ++index) {
    const channel::Cuu cuu = devices[index]->cuu();
    const channel::DeviceInfo info = devices[index]->info();
    const bool is_disk = info.device_class == channel::DeviceClass::disk;
    if (!to_string(cuu).starts_with(operands.at(0)) &&
        operands.at(0) != (is_disk ? "DASD" : "TAPE"))
      continue;
    std::string volser = system.tapes().volser(cuu);
    std::string status = "NOT READY";
    if (is_disk) {
      const auto volume = access::read_volume(service.task(), access::LogicalUnit::physical(index));
      volser = volume ? volume->volser : "";
      status =
          fmt::format("{} CYLINDERS{}", info.geometry.cylinders, info.read_only ? " (READ)" : "");
    } else if (const auto tape = system.tapes().mounted(cuu)) {
      status = tape->name + (tape->read_only ? " (READ)" : "");
    }
    const jcl::DeviceUse& use = system.shared().devices;
    lines.push_back(fmt::format("{}  {:4}  {:6}  {:5}  {}", to_string(cuu), info.type,
                                volser.empty() ? "*NONE*" : volser,
                                use.is_down(cuu) ? "DOWN" : use.owner(cuu), status));
  }
  if (lines.size() == 1) return invalid("no disk or tape has the address {}", operands.at(0));
  return lines;
}

Result<Lines> listio_command(System& system, const Operands& operands) {
  TRY(operands.allow(1, {}));
  const bool names_partition = static_cast<bool>(partition_named(system, operands.at(0)));
  Lines lines;
  for (const auto& partition : system.partitions()) {
    if (names_partition && partition->name() != operands.at(0)) continue;
    for (const std::string& line :
         TRY(jcl::describe_assignments(partition->assignments(), partition->devices(),
                                       names_partition ? "" : operands.at(0)))) {
      lines.push_back(partition->name() + "  " + line);
    }
  }
  return lines;
}

Result<Lines> replyid_command(System& system, const Operands& /*operands*/) {
  return pdisplay_command(system, {.positional = {"M"}});
}

Result<Lines> set_device_down(System& system, const Operands& operands, bool down) {
  TRY(operands.allow(1, {}));
  const auto cuu = jcl::parse_address(operands.at(0));
  if (!cuu) return invalid("'{}' is not a device address such as 480", operands.at(0));
  TRY(jcl::defined_device(ServiceTask(system).task().devices, *cuu));
  system.shared().devices.set_down(*cuu, down);
  return Lines{jcl::message(Message::ready)};
}

Result<Lines> vtape_command(System& system, const Operands& operands) {
  ServiceTask service(system);
  return jcl::run_vtape(service.task(), system.vsam(), system.shared(), operands);
}

Result<Lines> explain_command(System& /*system*/, const Operands& operands) {
  return jcl::explain_message(operands.at(0));
}

struct OperatorCommand {
  std::string_view name;
  std::string_view short_name;
  std::string_view usage;
  Result<Lines> (*run)(System&, const Operands&);
};

constexpr std::array operator_commands{
    OperatorCommand{"PDISPLAY", "D", "RDR|LST|PUN[,which] or ALL, A, M, Q, T", pdisplay_command},
    OperatorCommand{"PRELEASE", "R", "queue,which: let held entries go", prelease_command},
    OperatorCommand{"PHOLD", "H", "queue,which: hold entries", phold_command},
    OperatorCommand{"PALTER", "A", "queue,which,CLASS=c,DISP=d,PRI=n", palter_command},
    OperatorCommand{"PDELETE", "L", "queue,which: delete entries", pdelete_command},
    OperatorCommand{"PSTART", "S", "partition[,classes]: let it take jobs", pstart_command},
    OperatorCommand{"PSTOP", "P", "partition: take no more jobs", pstop_command},
    OperatorCommand{"PFLUSH", "F", "partition[,HOLD]: end its queue entry", pflush_command},
    OperatorCommand{"PCANCEL", "C", "name[,number]: the same, by job", pcancel_command},
    OperatorCommand{"PEND", "", "[IMM]: stop the daemon when the jobs have ended", pend_command},
    OperatorCommand{"CANCEL", "", "partition: cancel its job; ON $CANCEL applies", cancel_command},
    OperatorCommand{"MAP", "", "show the partitions", map_command},
    OperatorCommand{"VOLUME", "", "[cuu|DASD|TAPE]: show disks and tapes", volume_command},
    OperatorCommand{"LISTIO", "", "[partition|cuu|unit]: show assignments", listio_command},
    OperatorCommand{"REPLYID", "", "show the messages that wait for a reply", replyid_command},
    OperatorCommand{"VTAPE", "", "START,UNIT=cuu,FILE='name' or STOP,UNIT=cuu or QUERY",
                    vtape_command},
    OperatorCommand{
        "DVCDN", "", "cuu: take a device out of use",
        [](System& system, const Operands& all) { return set_device_down(system, all, true); }},
    OperatorCommand{
        "DVCUP", "", "cuu: put it back",
        [](System& system, const Operands& all) { return set_device_down(system, all, false); }},
    OperatorCommand{"EXPLAIN", "", "number: say what a message means", explain_command},
    OperatorCommand{"HELP", "?", "show this list",
                    [](System&, const Operands&) -> Result<Lines> { return operator_help(); }},
};

Result<Lines> obey_command(System& system, std::string_view text, std::string& origin) {
  std::string_view rest = text;
  const std::string verb = upper(jcl::take_word(rest));
  if (const auto reply_id = parse_number(verb); reply_id && verb.size() <= 4) {
    TRY(system.console().reply(static_cast<unsigned>(*reply_id), std::string(rest)));
    return Lines{};
  }
  std::vector<std::string_view> names;
  for (const OperatorCommand& command : operator_commands) {
    names.push_back(command.name);
    if (verb != command.name && verb != command.short_name) continue;
    if (command.name.starts_with('P')) {
      system.console().say("AR", jcl::message(Message::passed_to_power));
      origin = "F1";
    }
    // Text after a blank is rejected: taken as a comment, it would hide a typo such as "L LST,A
    // 12".
    const std::string operands = TRY(jcl::parse_statement(text, jcl::OperandStyle::list)).operands;
    if (operands.size() != rest.size())
      return invalid("write the operands with commas and no blanks");
    return command.run(system, TRY(Operands::parse(operands)));
  }
  const std::string hint = jcl::did_you_mean(verb, names);
  return invalid("there is no command {}{}", verb, hint.empty() ? "; HELP lists them" : hint);
}

}  // namespace

Lines operator_help() {
  Lines lines{"n [text]    answer the message that has reply id n"};
  for (const OperatorCommand& command : operator_commands) {
    lines.push_back(fmt::format("{:8} {:1}  {}", command.name, command.short_name, command.usage));
  }
  lines.emplace_back("which: ALL, FREE, HOLD, a class, name, name*, or name,number");
  return lines;
}

Result<Lines> run_operator_command(System& system, std::string_view text, const std::string& user) {
  if (text.size() > command_bytes_max) {
    return jcl::refuse(Message::invalid_command, "a command has 1000 characters at most");
  }
  const std::string command = printable(trim(text));
  if (command.empty())
    return jcl::refuse(Message::invalid_command, "it is empty; HELP lists the commands");
  Console& console = system.console();
  console.say("AR", fmt::format("{}> {}", user, command));
  std::string origin = "AR";
  auto lines = obey_command(system, command, origin);
  if (!lines) {
    const Error error = jcl::numbered(lines.error(), Message::invalid_command);
    console.say(origin, error.detail);
    return error;
  }
  for (std::string& line : *lines) {
    console.say(origin, line);
    line = console.format(origin, line);
  }
  return lines;
}

}  // namespace vse::daemon
