#include "access/labels/open_observer.h"
#include "access/piocs/excp.h"
#include "channel/tape/commands.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/partition/virtual_tape.h"
#include "jcl/statements/statements.h"

namespace vse::jcl {
namespace {

struct TapeOperation {
  std::string_view name;
  std::uint8_t command;
};
constexpr std::array tape_operations{
    TapeOperation{"BSF", channel::tape::backspace_file},
    TapeOperation{"BSR", channel::tape::backspace_block},
    TapeOperation{"DSE", channel::tape::data_security_erase},
    TapeOperation{"ERG", channel::tape::erase_gap},
    TapeOperation{"FSF", channel::tape::forward_space_file},
    TapeOperation{"FSR", channel::tape::forward_space_block},
    TapeOperation{"REW", channel::tape::rewind},
    TapeOperation{"RUN", channel::tape::rewind_unload},
    TapeOperation{"WTM", channel::tape::write_tape_mark},
};

Result<channel::Subchannel*> addressed_device(const JobContext& context, std::string_view text) {
  const auto cuu = parse_address(text);
  if (!cuu) return invalid("'{}' is not a device address such as 480", text);
  return defined_device(context.task.devices, *cuu);
}

// Nothing if the unit is assigned to IGN.
Result<std::optional<access::LogicalUnit>> tape_unit(JobContext& context, std::string_view text,
                                                     bool writes) {
  auto unit = access::LogicalUnit::parse(text);
  if (unit && context.task.assignments.find(*unit).state == access::Assignment::State::ignored) {
    return std::nullopt;
  }
  const channel::Cuu drive =
      TRY(unit ? access::device_of(context.task, *unit) : addressed_device(context, text))->cuu();
  TRY(defined_device(context.task.devices, drive, channel::DeviceClass::tape));
  if (context.shared.devices.is_down(drive)) return refuse(Message::device_down, to_string(drive));
  TRY(context.shared.devices.claim(drive, context.task.partition));
  TRY(access::call_for_tape(
      context.task, {.drive = drive, .writes = writes, .rewinds = false, .only_moves = !writes}));
  while (!context.shared.tapes.mounted(drive)) {
    const std::string request = message(Message::mount_request, "A TAPE", to_string(drive));
    if (context.task.console.ask(request, "CANCEL") != "CANCEL") continue;
    return refuse(
        Message::tape_error,
        fmt::format("drive {} is empty; use vse mount, --tape or VTAPE", to_string(drive)));
  }
  return unit.value_or(access::LogicalUnit::physical(*context.task.devices.index_of(drive)));
}

}  // namespace

Result<> mtc_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(3, {}));
  const auto* operation = std::ranges::find(tape_operations, operands.at(0), &TapeOperation::name);
  if (operation == tape_operations.end()) {
    return invalid("MTC takes BSF, BSR, DSE, ERG, FSF, FSR, REW, RUN or WTM, not '{}'",
                   operands.at(0));
  }
  const std::uint32_t count =
      operands.at(2).empty() ? 1 : TRY(number_in(operands.at(2), 1, 9999, "the count"));
  const auto unit =
      TRY(tape_unit(context, operands.at(1), is_one_of(operation->name, {"WTM", "ERG", "DSE"})));
  if (!unit) return {};
  channel::Program program;
  if (operation->name == "DSE") program.control(channel::tape::erase_gap);
  program.control(operation->command);
  if (operation->name == "WTM") program.control(channel::tape::synchronize);
  for (std::uint32_t done = 0; done < count; ++done) {
    const access::Posted posted =
        TRY(access::execute(context.task, *unit, program, {}, access::Ccb::user_error_routine));
    // Rewind Unload always ends with a not-ready status, which is no error.
    if (operation->name == "RUN") break;
    if (!posted.ccb.csw().unit_check()) continue;
    // Spacing back stops at the load point.
    if (posted.sense[3] == channel::tape::action::backward_at_load_point) break;
    const bool is_protected = posted.sense[3] == channel::tape::action::file_protected;
    return refuse(Message::tape_error,
                  fmt::format("{} stopped after {} of {}: {}", operation->name, done, count,
                              is_protected ? "the tape is read-only" : "the tape ends there"));
  }
  return {};
}

Result<> vtape_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  for (const std::string& line :
       TRY(run_vtape(context.task, context.vsam, context.shared, operands))) {
    context.report(line);
  }
  return {};
}

Result<> dvcdn_statement(JobContext& context, const Statement& statement) {
  const channel::Subchannel& device = *TRY(addressed_device(context, statement.operands));
  const channel::DeviceClass device_class = device.info().device_class;
  if (device_class == channel::DeviceClass::tape) {
    TRY(context.shared.devices.claim(device.cuu(), context.task.partition));
  } else if (device_class != channel::DeviceClass::disk) {
    return invalid("{} is spooled, and cannot be taken down", to_string(device.cuu()));
  }
  access::Assignments& assignments = context.task.assignments;
  for (const access::LogicalUnit unit : all_logical_units()) {
    const access::Assignment assignment = assignments.find(unit);
    if (assignment.state == access::Assignment::State::assigned && assignment.cuu == device.cuu()) {
      assignments.assign_permanent(unit, {});
    }
  }
  context.shared.devices.set_down(device.cuu(), true);
  return context.files.close_reassigned();
}

Result<> dvcup_statement(JobContext& context, const Statement& statement) {
  const Operands operands = TRY(Operands::parse(statement.operands));
  TRY(operands.allow(2, {}));
  context.shared.devices.set_down(TRY(addressed_device(context, operands.at(0)))->cuu(), false);
  return {};
}

}  // namespace vse::jcl
