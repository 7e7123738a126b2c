#include "access/labels/open_observer.h"
#include "access/vtoc/volume.h"
#include "base/text.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

using access::Assignment;
using access::LogicalUnit;
using channel::Cuu;
using channel::DeviceClass;

struct DeviceWord {
  std::string_view words;
  DeviceClass device_class;
};
// Old decks name obsolete device types. Any device of the same class is accepted.
constexpr std::array device_words{
    DeviceWord{"READER 1442N1 2501 2520B1 2540R 3504 3505", DeviceClass::reader},
    DeviceWord{"PUNCH 1442N2 2520B2 2540P 3525 3525P", DeviceClass::punch},
    DeviceWord{"PRINTER 1403 1403U 1443 3203 3211 3800 PRT1", DeviceClass::printer},
    DeviceWord{
        "TAPE CARTRIDGE 2400 2400T7 2400T9 3410T9 3420 3420T9 3424 3430 3480 3490 3490E 3590 TPA",
        DeviceClass::tape},
    DeviceWord{"DISK ANYDISK CKD ECKD FBA 2311 2314 3330 3340 3350 3375 3380 3390 9345",
               DeviceClass::disk},
};

Result<std::vector<LogicalUnit>> units_named(std::string_view name) {
  if (name == "SYSIN") return std::vector{access::sysrdr, access::sysipt};
  if (name == "SYSOUT") return std::vector{access::syslst, access::syspch};
  const auto unit = TRY(parse_unit(name));
  return std::vector{unit};
}

bool is_tape_mode(std::string_view word) {
  if (word.size() == 5 && word.starts_with("X'") && word.ends_with('\'')) word = word.substr(2, 2);
  return word.size() == 2 && parse_number(word, 16);
}

// The devices that the second operand allows, in the order in which they are tried.
Result<std::vector<channel::Subchannel*>> candidates_for(JobContext& context,
                                                         std::string_view target) {
  std::vector<channel::Subchannel*> found;
  if (const auto wanted = device_class_named(target)) {
    for (const auto& device : context.task.devices.all()) {
      if (device->info().device_class == wanted) found.push_back(device.get());
    }
    return found;
  }
  for (const Cuu cuu : TRY(addresses_in(target)))
    found.push_back(TRY(defined_device(context.task.devices, cuu)));
  return found;
}

std::string volser_on(JobContext& context, const channel::Subchannel& device) {
  if (device.info().device_class == DeviceClass::tape) {
    return context.shared.tapes.volser(device.cuu());
  }
  if (device.info().device_class != DeviceClass::disk) return "";
  const auto index = context.task.devices.index_of(device.cuu());
  const auto volume = access::read_volume(context.task, LogicalUnit::physical(*index));
  return volume ? volume->volser : "";
}

Result<> take_device(JobContext& context, const channel::Subchannel& device) {
  if (context.shared.devices.is_down(device.cuu())) {
    return refuse(Message::device_down, to_string(device.cuu()));
  }
  if (device.info().device_class != DeviceClass::tape) return {};
  return context.shared.devices.claim(device.cuu(), context.task.partition);
}

// Among tape drives, prefers an unassigned one, and then one with a tape mounted.
Result<Cuu> first_usable(JobContext& context, std::vector<channel::Subchannel*> devices) {
  std::ranges::stable_sort(devices, {}, [&](const channel::Subchannel* device) {
    const bool is_tape = device->info().device_class == DeviceClass::tape;
    return std::pair(!context.shared.devices.owner(device->cuu()).empty(),
                     is_tape && !context.shared.tapes.mounted(device->cuu()));
  });
  Result<> taken = refuse(Message::invalid_assignment, "the system has no such device");
  for (const channel::Subchannel* device : devices) {
    taken = take_device(context, *device);
    if (taken) return device->cuu();
  }
  return taken.error();
}

Result<Cuu> device_with_volume(JobContext& context, const std::string& volser,
                               const std::vector<channel::Subchannel*>& devices) {
  while (true) {
    std::string seen;
    std::vector<channel::Subchannel*> empty_drives;
    for (channel::Subchannel* device : devices) {
      const std::string found = volser_on(context, *device);
      if (found == volser) return first_usable(context, {device});
      if (!found.empty()) seen += ' ' + found;
      if (!context.shared.tapes.mounted(device->cuu())) empty_drives.push_back(device);
    }
    const bool wants_tape =
        !devices.empty() && devices[0]->info().device_class == DeviceClass::tape;
    if (wants_tape) {
      const Cuu drive = TRY(first_usable(context, empty_drives.empty() ? devices : empty_drives));
      TRY(access::call_for_tape(context.task, {.drive = drive, .volser = volser}));
      if (context.shared.tapes.volser(drive) == volser) return drive;
      const std::string request = message(Message::mount_request, volser, to_string(drive));
      if (context.task.console.ask(request, "CANCEL") != "CANCEL") continue;
    }
    return refuse(
        Message::invalid_assignment,
        fmt::format("volume {} is not mounted{}{}; {}", volser, seen.empty() ? "" : ", only", seen,
                    wants_tape ? "use vse mount or --tape" : "add it to vse.yaml"));
  }
}

Result<Assignment> resolve_target(JobContext& context, const AssignRequest& request) {
  if (request.target == "UA") return Assignment{};
  if (request.target == "IGN") return Assignment{.state = Assignment::State::ignored};
  if (const auto other = LogicalUnit::parse(request.target)) {
    const Assignment assignment = context.task.assignments.find(*other);
    if (assignment.state != Assignment::State::unassigned) return assignment;
    return refuse(Message::invalid_assignment, request.target + " is not assigned itself");
  }
  const auto devices = TRY(candidates_for(context, request.target));
  const Cuu cuu = request.volser.empty()
                      ? TRY(first_usable(context, devices))
                      : TRY(device_with_volume(context, request.volser, devices));
  if (!parse_address(request.target)) {
    context.report(message(Message::assigned, request.units[0].name(), to_string(cuu),
                           request.permanent ? "PERM" : "TEMP"));
  }
  return Assignment::to(cuu);
}

Result<> check_device_suits(const JobContext& context, LogicalUnit unit, const Assignment& to) {
  if (to.state != Assignment::State::assigned) {
    if (unit != access::sysrdr && unit != access::syslog) return {};
    return refuse(Message::invalid_assignment, unit.name() + " must have a device");
  }
  if (unit > access::syslog) return {};
  const channel::DeviceInfo device = context.task.devices.find(to.cuu)->info();
  const auto is = [&](DeviceClass wanted) { return device.device_class == wanted; };
  const bool suits = unit == access::syslog ? is(DeviceClass::console) || is(DeviceClass::printer)
                     : is(DeviceClass::tape) || is(DeviceClass::disk) ? true
                     : unit == access::syslst                         ? is(DeviceClass::printer)
                     : unit == access::syspch                         ? is(DeviceClass::punch)
                                                                      : is(DeviceClass::reader);
  if (suits) return {};
  return refuse(Message::invalid_assignment, fmt::format("{} cannot be on {}, a {}", unit.name(),
                                                         to_string(to.cuu), device.type));
}

Result<Assignment> with_alternate(const JobContext& context, LogicalUnit unit,
                                  const Assignment& alternate) {
  Assignment assignment = context.task.assignments.find(unit);
  for (const Assignment& each : {assignment, alternate}) {
    if (each.state != Assignment::State::assigned ||
        context.task.devices.find(each.cuu)->info().device_class != DeviceClass::tape) {
      return refuse(Message::invalid_assignment, "ALT adds a tape drive to a unit that has one");
    }
  }
  assignment.alternates.push_back(alternate.cuu);
  return assignment;
}

Result<> assign(JobContext& context, const AssignRequest& request) {
  Assignment assignment = TRY(resolve_target(context, request));
  if (request.units == *units_named("SYSOUT") && assignment.state == Assignment::State::assigned) {
    TRY(defined_device(context.task.devices, assignment.cuu, DeviceClass::tape));
  }
  if (request.alternate) assignment = TRY(with_alternate(context, request.units[0], assignment));
  const access::Assignments before = context.task.assignments;
  for (const LogicalUnit unit : request.units) TRY(check_device_suits(context, unit, assignment));
  for (const LogicalUnit unit : request.units) {
    if (request.permanent) {
      context.task.assignments.assign_permanent(unit, assignment);
    } else {
      context.task.assignments.assign_temporary(unit, assignment);
    }
  }
  TRY(context.files.close_reassigned());
  // A system file is opened now, while its label is still available.
  for (const LogicalUnit unit : request.units) {
    if (!SystemFiles::has(unit) || assignment.state != Assignment::State::assigned) continue;
    if (const auto opened = context.files.file(unit); !opened) {
      context.task.assignments = before;
      return opened.error();
    }
  }
  return {};
}

Result<std::vector<LogicalUnit>> units_in_group(std::string_view word) {
  if (!is_one_of(word, {"SYS", "PROG", "ALL"})) return units_named(word);
  std::vector<LogicalUnit> units = all_logical_units();
  std::erase_if(units, [&](LogicalUnit unit) {
    return word != "ALL" && unit.is_programmer() != (word == "PROG");
  });
  return units;
}

}  // namespace

Result<AssignRequest> parse_assgn(const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(6, {"VOL"}));
  std::vector<LogicalUnit> units = TRY(units_named(operands.at(0)));
  std::string volser = TRY(text_up_to(operands.find("VOL").value_or(""), 6, "VOL="));
  AssignRequest request{.units = std::move(units),
                        .target = std::string(operands.at(1)),
                        .volser = std::move(volser),
                        .permanent = !statement.slashes};
  if (request.target.empty()) return invalid("ASSGN needs a device, as in ASSGN SYS004,181");
  for (std::size_t index = 2; index < operands.positional.size(); ++index) {
    const std::string_view word = operands.at(index);
    if (word == "PERM" || word == "TEMP") {
      request.permanent = word == "PERM";
    } else if (word == "ALT") {
      request.alternate = true;
    } else if (!is_one_of(word, {"", "SHR", "H1", "H2"}) && !is_tape_mode(word)) {
      return invalid("{} is not TEMP, PERM, SHR, ALT, VOL= or a tape mode", word);
    }
  }
  return request;
}

std::optional<DeviceClass> device_class_named(std::string_view word) {
  for (const DeviceWord& row : device_words) {
    if (std::ranges::count(split(row.words, ' '), word) != 0) return row.device_class;
  }
  return std::nullopt;
}

Result<std::vector<Cuu>> addresses_in(std::string_view target) {
  std::vector<Cuu> addresses;
  for (const std::string& item : TRY(items_of(target))) {
    const auto cuu = parse_address(item);
    if (!cuu) {
      return invalid("'{}' is not a device address, a unit, a class such as DISK, UA or IGN", item);
    }
    addresses.push_back(*cuu);
  }
  return addresses;
}

Result<> assgn_statement(JobContext& context, const Statement& statement) {
  return assign(context, TRY(parse_assgn(statement)));
}

Result<> reset_statement(JobContext& context, const Statement& statement) {
  for (const LogicalUnit unit : TRY(units_in_group(statement.operands))) {
    context.task.assignments.reset(unit);
  }
  return context.settle_assignments();
}

Result<> close_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  const std::vector<LogicalUnit> units = TRY(units_named(operands.at(0)));
  const Assignment old = context.task.assignments.find(units[0]);
  if (operands.at(1) == "ALT" && old.alternates.empty()) {
    return refuse(Message::invalid_assignment, units[0].name() + " has no alternate drive");
  }
  for (const LogicalUnit unit : units) {
    if (SystemFiles::has(unit)) TRY(context.files.close(unit));
  }
  if (units[0].is_programmer()) {
    for (const char* operation : {"WTM,{},2", "RUN,{}"}) {
      TRY(mtc_statement(context,
                        {.operands = fmt::format(fmt::runtime(operation), units[0].name())}));
    }
  }
  if (operands.at(1) == "ALT") {
    return assign(context, {.units = units,
                            .target = to_string(old.alternates.front()),
                            .permanent = !statement.slashes});
  }
  // CLOSE SYSRDR,UA returns SYSRDR to the partition's spooled reader.
  const bool leaves_sysrdr = units[0] == access::sysrdr && operands.at(1) == "UA";
  if (!operands.at(1).empty() && !leaves_sysrdr) return assgn_statement(context, statement);
  if (!SystemFiles::has(units[0]) || old.state != Assignment::State::assigned) return {};
  for (const LogicalUnit unit : units) {
    const char* standard = unit == access::syslst   ? "PRINTER"
                           : unit == access::syspch ? "PUNCH"
                                                    : "READER";
    TRY(assign(context, {.units = {unit}, .target = standard, .permanent = true}));
  }
  return {};
}

Result<> return_to_reader(JobContext& context) {
  const auto& assignments = context.task.assignments;
  const bool joint = assignments.find(access::sysipt).cuu == assignments.find(access::sysrdr).cuu;
  return close_statement(context, {.operands = joint ? "SYSIN" : "SYSRDR"});
}

Result<std::vector<std::string>> describe_assignments(const access::Assignments& assignments,
                                                      const channel::DeviceTable& devices,
                                                      std::string_view operand) {
  const auto cuu = parse_address(operand);
  if (cuu) TRY(defined_device(devices, *cuu));
  const bool everything = cuu || is_one_of(operand, {"", "ASSGN", "UNITS", "BG"});
  const std::vector<LogicalUnit> units = TRY(units_in_group(everything ? "ALL" : operand));
  std::vector<std::string> lines{"I/O UNIT  CUU  TYPE  MODE  ALTERNATES"};
  for (const LogicalUnit unit : units) {
    const Assignment now = assignments.find(unit);
    const bool has_device = now.state == Assignment::State::assigned;
    if (now.state == Assignment::State::unassigned && units.size() > 2) continue;
    if (cuu && (!has_device || now.cuu != *cuu)) continue;
    access::Assignments after_reset = assignments;
    after_reset.reset(unit);
    const Assignment later = after_reset.find(unit);
    std::string line =
        fmt::format("{:8}  {:3}  {:4}  {}", unit.name(),
                    has_device                                ? to_string(now.cuu)
                    : now.state == Assignment::State::ignored ? "IGN"
                                                              : "UA",
                    has_device ? devices.find(now.cuu)->info().type : "",
                    later.state == now.state && later.cuu == now.cuu ? "PERM" : "TEMP");
    for (const Cuu alternate : now.alternates) line += "  " + to_string(alternate);
    lines.push_back(std::move(line));
  }
  return lines;
}

Result<> listio_statement(JobContext& context, const Statement& statement) {
  for (const std::string& line : TRY(describe_assignments(
           context.task.assignments, context.task.devices, statement.operands))) {
    if (statement.slashes) {
      context.list(line);
    } else {
      context.report(line);
    }
  }
  return {};
}

}  // namespace vse::jcl
