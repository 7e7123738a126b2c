#include "channel/subchannel.h"

#include <chrono>

#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "base/text.h"
#include "channel/ccw_cursor.h"
#include "channel/halt.h"
#include "channel/trace.h"

namespace vse::channel {
namespace {

bool is_set(const std::atomic<bool>* halt) {
  return halt != nullptr && halt->load(std::memory_order_relaxed);
}

std::uint8_t status_of(Ending ending) {
  constexpr std::uint8_t ended = unit_status::channel_end | unit_status::device_end;
  switch (ending) {
    case Ending::normal: break;
    case Ending::status_modifier: return ended | unit_status::status_modifier;
    case Ending::unit_exception: return ended | unit_status::unit_exception;
    case Ending::unit_check: return ended | unit_status::unit_check;
    case Ending::not_started: return unit_status::unit_check;
  }
  return ended;
}

Completion run_chain(Device& device, const Operation& operation, ProgramTrace* trace) {
  Completion completion;
  CcwCursor cursor(operation.storage, operation.format, trace != nullptr);
  device.begin_chain(operation.fence);
  std::uint64_t commands = 0;
  for (Address next = operation.first_ccw;;) {
    completion.csw.unit = 0;
    if (!cursor.fetch_command(next)) break;
    const Ending ending = device.execute(cursor.command(), cursor);
    cursor.finish_command();
    if (trace != nullptr) trace->command_ended(cursor);
    completion.csw.unit = status_of(ending);
    const bool unusual = completion.csw.unit_check() || completion.csw.unit_exception() ||
                         (cursor.status() & ~channel_status::pci) != 0;
    if (unusual || !cursor.chains_command()) break;
    if (is_set(operation.halt) || ++commands >= operation.commands_max) {
      completion.halted = true;
      break;
    }
    next = cursor.next_address() + (ending == Ending::status_modifier ? Address{ccw_bytes} : 0);
  }
  if (!device.end_chain()) completion.csw.unit |= unit_status::unit_check;
  completion.csw.next_ccw = cursor.next_address();
  completion.csw.channel = cursor.status();
  completion.csw.residual = cursor.residual();
  return completion;
}

// The device must not keep what the chain has buffered for the next program, which may be another
// job's. To the program, the exception is then a failure of the host.
Completion end_after_exception(Device& device, const Error& exception) {
  const MemoryShield shield;
  (void)guarded([&] { device.end_chain(); });
  Completion completion{.host_error = exception};
  completion.csw.unit = status_of(Ending::unit_check);
  return completion;
}

SenseBytes read_sense(Device& device) {
  SenseBytes sense{};
  std::array<std::uint8_t, ccw_bytes> ccw{};
  Ccw{op::sense, flag::suppress_length, sense.size(), ccw_bytes}.encode(ccw, CcwFormat::format0);
  Storage storage;
  storage.map_read_only(0, ccw);
  storage.map(ccw_bytes, sense);
  run_chain(device, {.storage = storage}, nullptr);
  return sense;
}

}  // namespace

std::string to_string(Cuu cuu) { return fmt::format("{:03X}", static_cast<unsigned>(cuu)); }

std::optional<Cuu> parse_cuu(std::string_view digits) {
  const auto number = parse_number(digits, 16);
  if (!number || digits.size() > 4 || *number > 0xFFF) return std::nullopt;
  return Cuu{static_cast<std::uint16_t>(*number)};
}

Subchannel::Subchannel(Cuu cuu, std::shared_ptr<Device> device)
    : cuu_(cuu), device_(std::move(device)) {}

bool Subchannel::seize(const std::atomic<bool>* halt) {
  if (in_use_.try_lock()) return true;
  while (
      !in_use_.try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(20))) {
    if (is_set(halt)) return false;
  }
  return true;
}

Completion Subchannel::run(const Operation& operation) {
  if (!seize(operation.halt)) return {.halted = true};
  const std::lock_guard lock(in_use_, std::adopt_lock);
  std::optional<ProgramTrace> trace;
  if (operation.tracer != nullptr) trace.emplace(operation, cuu_, *device_);
  const HaltScope halt_scope(operation.halt);
  Completion completion;
  try {
    completion = run_chain(*device_, operation, trace ? &*trace : nullptr);
  } catch (...) {
    return end_after_exception(*device_, error_from_exception());
  }
  if (completion.csw.unit_check()) {
    completion.host_error = device_->host_error();
    completion.sense = read_sense(*device_);
    completion.halted |= completion.host_error && is_set(operation.halt) &&
                         completion.host_error->fault == Fault::cancelled;
  }
  if (trace) trace->program_ended(completion);
  return completion;
}

}  // namespace vse::channel
