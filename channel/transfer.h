#pragma once

#include "base/bytes.h"

namespace vse::channel {

// All that a device may do to storage during one command. Data chaining, skipping, indirect
// addressing, the residual count and incorrect length are the channel's business.
// Each call returns the bytes moved, which is fewer once the CCW counts run out.
class Transfer {
 public:
  // The device needs all of `into`: running out is an incorrect length.
  virtual std::size_t take(Buffer into) = 0;
  // The device accepts whatever there is, as a tape does: running out is no fault.
  virtual std::size_t take_some(Buffer into) = 0;
  // For Read Backward, `from` is in its forward order and goes to storage last byte first.
  virtual std::size_t give(Bytes from) = 0;
  // The command moves no data, so its count is not checked for incorrect length.
  virtual void immediate() = 0;
  // If a TIC loops back to this command, returns the command's data without consuming it; otherwise
  // empty. The loop repeats until the status is more than channel end and device end, so a search
  // may skip the repetitions that cannot match.
  virtual Bytes repeated_argument() const { return {}; }

  // The count of the command's first CCW, and whether another command is chained to the last.
  virtual std::size_t count() const = 0;
  virtual bool chains_command() const = 0;

 protected:
  ~Transfer() = default;
};

}  // namespace vse::channel
