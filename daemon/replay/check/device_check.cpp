#include "daemon/replay/check/device_check.h"

#include "jcl/labels/label_syntax.h"
#include "jcl/partition/virtual_tape.h"

namespace vse::daemon {

Result<> DeviceCheck::check_assgn(const jcl::Statement& statement) {
  const jcl::AssignRequest request = TRY(jcl::parse_assgn(statement));
  const access::LogicalUnit unit = request.units.back();
  const auto named_class = jcl::device_class_named(request.target);
  bool is_tape = named_class == channel::DeviceClass::tape;
  bool is_reader = named_class == channel::DeviceClass::reader || request.target == "SYSRDR";
  if (!request.alternate) inventory_.units.erase(unit);
  if (!named_class && !access::LogicalUnit::parse(request.target) &&
      !jcl::is_one_of(request.target, {"UA", "IGN"})) {
    for (const channel::Cuu address : TRY(jcl::addresses_in(request.target))) {
      const auto kind = inventory_.device(address);
      inventory_.units.try_emplace(unit, address);
      is_tape = kind == conf::DeviceKind::tape;
      is_reader = kind == conf::DeviceKind::reader ||
                  (!kind && (static_cast<unsigned>(address) & 0xFF) < 0x20);
    }
  }
  if (unit == access::sysipt) sysipt_is_elsewhere_ = !is_reader;
  if (request.volser.empty()) return {};
  if (is_tape) {
    inventory_.tape_volume(request.volser);
  } else if (const auto at = inventory_.units.find(unit); at != inventory_.units.end()) {
    inventory_.volume(request.volser).address = static_cast<conf::Address>(at->second);
  } else {
    inventory_.volume(request.volser);
  }
  return {};
}

Result<> DeviceCheck::check_close(const jcl::Statement& statement, const jcl::Operands& operands) {
  if (!jcl::is_one_of(operands.at(1), {"", "ALT"})) TRY(check_assgn(statement));
  if (jcl::is_one_of(operands.at(0), {"SYSIPT", "SYSIN"})) sysipt_is_elsewhere_ = false;
  if (!jcl::is_one_of(operands.at(0), {"SYSIN", "SYSOUT"})) TRY(jcl::parse_unit(operands.at(0)));
  return {};
}

Result<> DeviceCheck::check_address(const jcl::Operands& operands) {
  for (const channel::Cuu address : TRY(jcl::addresses_in(operands.at(0))))
    inventory_.device(address);
  return {};
}

// Runs MTC on a unit assigned to IGN, so that job control checks the operands but moves no tape.
Result<> DeviceCheck::check_mtc(const jcl::Operands& operands) {
  TRY(operands.allow(3, {}));
  const auto ignored = access::LogicalUnit::programmer(0);
  context_.task.assignments.assign_temporary(ignored,
                                             {.state = access::Assignment::State::ignored});
  TRY(jcl::mtc_statement(context_,
                         {.operands = fmt::format("{},{},{}", operands.at(0), ignored.name(),
                                                  operands.at(2).empty() ? "1" : operands.at(2))}));
  std::optional<channel::Cuu> drive = jcl::parse_address(operands.at(1));
  if (!drive) {
    const auto unit = inventory_.units.find(TRY(jcl::parse_unit(operands.at(1))));
    if (unit != inventory_.units.end()) drive = unit->second;
  }
  if (drive) inventory_.device(*drive, conf::DeviceKind::tape);
  return {};
}

Result<> DeviceCheck::check_vtape(const jcl::Operands& operands) {
  const jcl::VtapeRequest request = TRY(jcl::parse_vtape(operands));
  if (request.drive) inventory_.device(*request.drive, conf::DeviceKind::tape);
  if (request.file.empty()) return {};
  if (request.is_in_vsam) {
    inventory_.required_file(request.file, Inventory::Use::input);
  } else if (request.access == jcl::TapeAccess::read) {
    inventory_.tape_image(request.file);
  } else {
    inventory_.makes(NeedKind::tape, request.file);
  }
  return {};
}

void DeviceCheck::note_extent(const access::ExtentInformation& extent) {
  if (!extent.volser.empty()) inventory_.volume(extent.volser);
  extents_.push_back(extent);
}

void DeviceCheck::place_volumes() {
  for (const access::ExtentInformation& extent : std::exchange(extents_, {})) {
    const auto unit = extent.unit ? inventory_.units.find(*extent.unit) : inventory_.units.end();
    if (unit == inventory_.units.end()) continue;
    inventory_.device(unit->second, conf::DeviceKind::disk);
    if (!extent.volser.empty())
      inventory_.volume(extent.volser).address = static_cast<conf::Address>(unit->second);
  }
}

}  // namespace vse::daemon
