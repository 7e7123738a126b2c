#include "access/unit_record/printer_file.h"

#include <utility>

#include "access/liocs/common/record_condition.h"
#include "access/piocs/excp.h"

namespace vse::access {

namespace ur = channel::unit_record;

Result<PrinterFile> PrinterFile::open(Task& task, LogicalUnit unit, ControlCharacter control) {
  const bool ignored = TRY(open_unit_record(task, unit, channel::DeviceClass::printer));
  return PrinterFile(task, unit, control, ignored);
}

// Each command is its own channel program, because a page overflow would end a chain.
Result<> PrinterFile::issue(std::uint8_t command, Bytes text) {
  if (ignored_) return {};
  program_.clear();
  if (ur::moves_carriage(command) && !ur::prints(command)) {
    program_.control(command);
  } else {
    program_.write(command, text.empty() ? Bytes(&ebcdic_blank, 1) : text,
                   channel::flag::suppress_length);
  }
  const Ccb ccb = TRY(execute(*task_, unit_, program_)).ccb;
  const bool skipped = (command & 0x80) != 0;
  passed_9_ = !skipped && (passed_9_ || ccb.has(Ccb::channel_9));
  passed_12_ = !skipped && (passed_12_ || ccb.csw().unit_exception());
  return {};
}

Result<> PrinterFile::move_for_asa(std::uint8_t character) {
  if (character == 0x4E) return {};                                              // +
  if (character == asa::next_line) return space(1);                              // blank
  if (character == 0xF0) return space(2);                                        // 0
  if (character == 0x60) return space(3);                                        // -
  if (character >= 0xF1 && character <= 0xF9) return skip_to(character - 0xF0);  // 1 to 9
  if (character >= 0xC1 && character <= 0xC3) return skip_to(character - 0xB7);  // A to C
  return fail(Fault::bad_request, "X'{:02X}' is not an ASA control character, in a line for {}",
              character, unit_.name());
}

Result<> PrinterFile::put(Bytes record) {
  if (ignored_) return {};
  const std::size_t prefix = control_ == ControlCharacter::none ? 0 : 1;
  if (record.size() < prefix || record.size() > prefix + ur::print_positions) {
    return fail(Fault::bad_request, RecordCondition::wrong_length,
                "a record of {} bytes does not fit the {} positions of {}", record.size(),
                ur::print_positions, unit_.name());
  }
  if (control_ == ControlCharacter::none) return issue(ur::print_then_space(1), record);
  if (control_ == ControlCharacter::asa) {
    TRY(move_for_asa(record[0]));
    return issue(ur::print_then_space(0), record.subspan(1));
  }
  if (!ur::moves_carriage(record[0])) {
    return fail(Fault::bad_request, "X'{:02X}' is not a printer's machine code, in a line for {}",
                record[0], unit_.name());
  }
  return issue(record[0], record.subspan(1));
}

Result<> PrinterFile::space(unsigned lines) {
  if (lines > ur::spacing_max) return fail(Fault::bad_request, "CNTRL spaces 3 lines at most");
  return issue(ur::space_now(lines), {});
}

Result<> PrinterFile::skip_to(unsigned channel) {
  if (channel == 0 || channel > ur::carriage_channels) {
    return fail(Fault::bad_request, "CNTRL skips to channels 1 to 12, not {}", channel);
  }
  return issue(ur::skip_now(channel), {});
}

bool PrinterFile::overflowed(unsigned channel) {
  assert(channel == 9 || channel == 12);
  return std::exchange(channel == 9 ? passed_9_ : passed_12_, false);
}

Result<> PrinterFile::load_forms(Bytes image) { return issue(ur::load_forms_buffer, image); }

}  // namespace vse::access
