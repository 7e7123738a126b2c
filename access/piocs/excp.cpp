#include "access/piocs/excp.h"

#include "base/text.h"
#include "channel/tape/commands.h"

namespace vse::access {
namespace {

using channel::Completion;
using channel::DeviceClass;

// What a sense bit means to the supervisor's error recovery.
struct SenseMeaning {
  std::optional<DeviceClass> device_class;  // none: any
  std::size_t byte;
  std::uint8_t bit;
  std::string_view message;
  std::uint16_t posts = 0;
  bool is_error = true;
};

constexpr std::array sense_meanings{
    SenseMeaning{DeviceClass::disk, 1, 0x02, "0P17I FILE PROT: the volume is read-only"},
    SenseMeaning{DeviceClass::disk, 1, 0x04,
                 "0P17I FILE PROT: the track is outside the open extents"},
    SenseMeaning{DeviceClass::disk, 1, 0x08, "0P21I NO REC FND", Ccb::no_record_found, false},
    SenseMeaning{DeviceClass::disk, 1, 0x20, "END OF CYLINDER", Ccb::end_of_cylinder, false},
    SenseMeaning{DeviceClass::disk, 1, 0x40, "TRACK OVERRUN", Ccb::track_overrun, false},
    SenseMeaning{DeviceClass::printer, 0, 0x01, "CHANNEL 9", Ccb::channel_9, false},
    SenseMeaning{std::nullopt, 0, 0x40, "0P08A INTERV REQ: the device is not ready"},
    SenseMeaning{std::nullopt, 0, 0x80, "0P18I COMM REJCT: the device rejected a command"},
    SenseMeaning{std::nullopt, 0, 0x10, "0P10I EQUIP CHK"},
    SenseMeaning{std::nullopt, 0, 0x08, "0P11I DATA CHECK", Ccb::data_check},
};
// Tape drives name the cause in sense byte 3.
constexpr std::array tape_actions{
    SenseMeaning{DeviceClass::tape, 3, channel::tape::action::unloaded, "UNLOADED", 0, false},
    SenseMeaning{DeviceClass::tape, 3, channel::tape::action::drive_not_ready,
                 "0P08A INTERV REQ: no tape is mounted"},
    SenseMeaning{DeviceClass::tape, 3, channel::tape::action::file_protected,
                 "0P17I FILE PROT: the tape is mounted for reading only"},
    SenseMeaning{DeviceClass::tape, 3, channel::tape::action::tape_void,
                 "0P11I DATA CHECK: nothing more is recorded on the tape", Ccb::data_check},
    SenseMeaning{DeviceClass::tape, 3, channel::tape::action::backward_at_load_point,
                 "0P29I BK INTO LP: the tape is at its load point"},
    SenseMeaning{DeviceClass::tape, 3, channel::tape::action::physical_end_of_tape,
                 "0P10I EQUIP CHK: the tape is full"},
};
constexpr SenseMeaning unknown_sense{std::nullopt, 0, 0, "0P19I UNDETR ERR"};
constexpr SenseMeaning program_check{std::nullopt, 0, 0, "0P24I PROG CHECK: a CCW is invalid"};
constexpr SenseMeaning protection_check{std::nullopt, 0, 0, "0P25I PROT CHECK"};

const SenseMeaning& meaning_of(const Completion& completion, DeviceClass device_class) {
  if ((completion.csw.channel & channel::channel_status::protection_check) != 0) {
    return protection_check;
  }
  if (completion.csw.channel_check()) return program_check;
  for (const SenseMeaning& meaning : tape_actions) {
    if (meaning.device_class == device_class && completion.sense[meaning.byte] == meaning.bit) {
      return meaning;
    }
  }
  for (const SenseMeaning& meaning : sense_meanings) {
    if (meaning.device_class.value_or(device_class) == device_class &&
        (completion.sense[meaning.byte] & meaning.bit) != 0) {
      return meaning;
    }
  }
  return unknown_sense;
}

Result<> post_error(Ccb& ccb, const channel::Subchannel& subchannel, const Completion& completion) {
  const SenseMeaning& meaning = meaning_of(completion, subchannel.info().device_class);
  ccb.post(meaning.posts);
  if (!meaning.is_error && !completion.host_error) return {};
  ccb.post(Ccb::unrecoverable_error);
  const bool accepted = ccb.has(Ccb::accept_unrecoverable_error) ||
                        ccb.has(Ccb::user_error_routine) ||
                        (ccb.has(Ccb::data_check) && ccb.has(Ccb::return_data_checks));
  // A host failure cancels the job even if the CCB accepts I/O errors.
  if (accepted && !completion.host_error) return {};
  const std::string where = fmt::format("{}={}", ccb.unit().name(), to_string(subchannel.cuu()));
  if (const auto& cause = completion.host_error) {
    return fail(cause->fault, "0P73I I/O ERROR ON {}: {}", where, cause->detail);
  }
  return fail(Fault::bad_request, "{} ({} CCB={} SNS={})", meaning.message, where,
              to_hex(ccb.bytes), to_hex(Bytes(completion.sense).first(8)));
}

}  // namespace

Error task_cancelled() { return {Fault::cancelled, "0S01I THE OPERATOR CANCELED THE JOB"}; }

Result<channel::Subchannel*> device_of(const Task& task, LogicalUnit unit) {
  if (unit.is_physical() && unit.physical_index() < task.devices.all().size()) {
    return task.devices.all()[unit.physical_index()].get();
  }
  const Assignment assignment = task.assignments.find(unit);
  if (assignment.state != Assignment::State::assigned) {
    return fail(Fault::bad_request, UnitCondition::not_assigned,
                "0P71I {0} NOT ASSIGNED: add // ASSGN {0},cuu before the EXEC", unit.name());
  }
  channel::Subchannel* subchannel = task.devices.find(assignment.cuu);
  if (subchannel == nullptr) {
    return fail(Fault::bad_request, "0P71I {} is assigned to {}, where there is no device",
                unit.name(), to_string(assignment.cuu));
  }
  return subchannel;
}

Result<channel::SenseBytes> excp(Task& task, Ccb& ccb, const channel::Storage& storage,
                                 OpenExtents extents) {
  const std::atomic<bool>* halt = task.cancel_shields > 0 ? nullptr : &task.cancelled;
  if (halt != nullptr && *halt) return task_cancelled();
  channel::Subchannel* subchannel = TRY(device_of(task, ccb.unit()));
  put_be16(ccb.bytes, 2, be16(ccb.bytes, 2) & Ccb::program_bits);
  ++task.excp_count;
  const Completion completion = subchannel->run({.storage = storage,
                                                 .first_ccw = ccb.first_ccw(),
                                                 .fence = extents,
                                                 .halt = halt,
                                                 .tracer = task.tracer});
  if (completion.halted) return task_cancelled();
  ccb.store(completion.csw);
  ccb.post(Ccb::traffic);
  if (completion.csw.unit_check() || completion.csw.channel_check()) {
    TRY(post_error(ccb, *subchannel, completion));
  }
  return completion.sense;
}

Result<> wait(const Ccb& ccb) {
  if (ccb.has(Ccb::traffic)) return {};
  return fail(Fault::bad_request, "WAIT on a CCB for {} that no EXCP has started",
              ccb.unit().name());
}

Result<Posted> execute(Task& task, LogicalUnit unit, channel::Program& program, OpenExtents extents,
                       std::uint16_t options) {
  Ccb ccb(unit, channel::Program::first_ccw, options);
  const channel::SenseBytes sense = TRY(excp(task, ccb, program.assemble(), extents));
  TRY(wait(ccb));
  return Posted{ccb, sense};
}

}  // namespace vse::access
