#include "jcl/partition/virtual_tape.h"

#include "access/labels/open_observer.h"
#include "access/sam_esds/tape_cluster.h"
#include "base/text.h"
#include "jcl/labels/label_syntax.h"
#include "jcl/messages/messages.h"

namespace vse::jcl {
namespace {

// VTAPE names a path on a tape server. Only its last part is used, as a file in the tapes folder.
Result<std::string> base_name_of(std::string_view operand) {
  if (operand.size() > 1 && operand.starts_with('"') && operand.ends_with('"')) {
    operand = operand.substr(1, operand.size() - 2);
  }
  const std::string path = TRY(unquote(operand));
  std::string name = path.substr(path.find_last_of("/\\:") + 1);
  if (name.empty() || name.starts_with('.')) return invalid("FILE={} names no file", operand);
  return name;
}

Result<TapeAccess> access_of(const Operands& operands) {
  const std::string_view word = operands.at(1);
  if (word == "READ") return TapeAccess::read;
  if (word == "SCRATCH") return TapeAccess::scratch;
  if (word.empty() || word == "WRITE") return TapeAccess::write;
  return invalid("VTAPE START takes READ, WRITE or SCRATCH, not {}", word);
}

// Omits the folder, so that listings do not depend on where the system is installed.
std::string describe_drive(TapeMounts& tapes, channel::Cuu drive) {
  const auto tape = tapes.mounted(drive);
  return message(Message::virtual_tape,
                 tape ? fmt::format("{} HOLDS {}{}", to_string(drive),
                                    tape->name.substr(tape->name.rfind('/') + 1),
                                    tape->read_only ? " (READ)" : "")
                      : fmt::format("{} IS EMPTY", to_string(drive)));
}

Result<> start_virtual_tape(access::Task& task, vsam::Vsam& vsam, SharedState& shared,
                            const VtapeRequest& request) {
  TapeMounts& tapes = shared.tapes;
  const channel::Cuu drive = *request.drive;
  if (request.is_in_vsam) {
    TRY(tapes.unload(drive));
    access::Task lasting{task.partition, task.devices,   task.storage_control, shared.clock,
                         task.code_page, shared.console, task.labels};
    auto image = TRY(
        vsam::open_tape_cluster(vsam, lasting, request.file, request.access != TapeAccess::read));
    return tapes.mount_image(drive, std::move(image), request.access);
  }
  TRY(access::call_for_tape(task, {.drive = drive, .image_name = request.file}));
  const auto mounted = tapes.mount_virtual(drive, request.file, request.access);
  return mounted ? mounted : numbered(mounted.error(), Message::tape_error);
}

}  // namespace

Result<VtapeRequest> parse_vtape(const Operands& operands) {
  VtapeRequest request{std::string(operands.at(0)),
                       parse_address(operands.find("UNIT").value_or(""))};
  if (!is_one_of(request.function, {"START", "STOP", "QUERY"})) {
    return invalid("VTAPE takes START, STOP or QUERY, not '{}'", request.function);
  }
  const bool starts = request.function == "START";
  TRY(starts ? operands.allow(2, {"UNIT", "LOC", "FILE"}) : operands.allow(1, {"UNIT"}));
  if (!request.drive && (request.function != "QUERY" || operands.find("UNIT")))
    return invalid("VTAPE needs UNIT= with the address of a tape drive, such as 480");
  if (!starts) return request;
  const auto file = operands.find("FILE");
  if (!file) return invalid("VTAPE START needs FILE='name'");
  request.access = TRY(access_of(operands));
  request.is_in_vsam = operands.find("LOC") == "VSAM";
  request.file = request.is_in_vsam ? upper(TRY(unquote(*file))) : TRY(base_name_of(*file));
  return request;
}

Result<std::vector<std::string>> run_vtape(access::Task& task, vsam::Vsam& vsam,
                                           SharedState& shared, const Operands& operands) {
  const VtapeRequest request = TRY(parse_vtape(operands));
  const std::string& function = request.function;
  const std::optional<channel::Cuu> drive = request.drive;
  std::vector<std::string> lines;
  if (!drive) {
    for (const auto& device : task.devices.all()) {
      if (device->info().device_class != channel::DeviceClass::tape) continue;
      lines.push_back(describe_drive(shared.tapes, device->cuu()));
    }
    return lines;
  }
  TRY(defined_device(task.devices, *drive, channel::DeviceClass::tape));
  const std::string owner = shared.devices.owner(*drive);
  const bool is_operator = task.partition == "AR";
  // An operator may load the empty drive that a job is waiting at.
  if (function != "QUERY" && !(is_operator && (owner.empty() || !shared.tapes.mounted(*drive)))) {
    TRY(shared.devices.claim(*drive, task.partition));
  }
  if (function == "START") TRY(start_virtual_tape(task, vsam, shared, request));
  if (function == "STOP") TRY(shared.tapes.unload(*drive));
  lines.push_back(describe_drive(shared.tapes, *drive));
  return lines;
}

}  // namespace vse::jcl
