#pragma once

#include <string>

#include "channel/ccw_cursor.h"
#include "channel/subchannel.h"

namespace vse::channel {

// Decodes one channel program as it runs, a line for each command:
//   141 001000 07 SEEK                        CC       6  000000650000
// A search loop is shown once, with its number of repetitions.
class ProgramTrace {
 public:
  ProgramTrace(const Operation& operation, Cuu cuu, const Device& device);

  void command_ended(const CcwCursor& cursor);
  void program_ended(const Completion& completion);

 private:
  void end_line();

  const Operation& operation_;
  std::string cuu_;
  const Device& device_;
  std::string text_;
  Address last_address_ = 0;
  std::size_t turns_ = 0;
};

}  // namespace vse::channel
