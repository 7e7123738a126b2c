#pragma once

#include "access/unit_record/card_file.h"

namespace vse::access {

namespace asa {
constexpr std::uint8_t next_line = 0x40;  // blank
constexpr std::uint8_t new_page = 0xF1;   // 1
}  // namespace asa

// DTFPR.
class PrinterFile {
 public:
  static Result<PrinterFile> open(Task& task, LogicalUnit unit, ControlCharacter control);

  // Without a control character, the carriage moves one line after printing.
  Result<> put(Bytes record);
  // CNTRL SP and CNTRL SK, which act at once.
  Result<> space(unsigned lines);
  Result<> skip_to(unsigned channel);
  // PRTOV: whether channel 9 or 12 has gone by since the last skip or the last call.
  bool overflowed(unsigned channel);
  // LFCB.
  Result<> load_forms(Bytes image);

 private:
  PrinterFile(Task& task, LogicalUnit unit, ControlCharacter control, bool ignored)
      : task_(&task), unit_(unit), control_(control), ignored_(ignored) {}
  Result<> issue(std::uint8_t command, Bytes text);
  Result<> move_for_asa(std::uint8_t character);

  Task* task_;
  LogicalUnit unit_;
  ControlCharacter control_;
  bool ignored_;
  bool passed_9_ = false;
  bool passed_12_ = false;
  channel::Program program_;
};

}  // namespace vse::access
