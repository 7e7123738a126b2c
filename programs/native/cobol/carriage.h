#pragma once

#include <functional>

#include "access/unit_record/card_file.h"
#include "programs/native/interface/cobol_protocol.h"

namespace vse::cobol {

// Turns WRITE ... ADVANCING into records that start with a control character.
class Carriage {
 public:
  using Put = std::function<Result<>(Bytes)>;
  Carriage(access::ControlCharacter kind, Put put) : kind_(kind), put_(std::move(put)) {}

  Result<> write(const native::CobolRequest& request, Bytes line);
  // Moves before the next line.
  void space(unsigned lines) { lines_owed_ += lines; }

 private:
  Result<> put(std::uint8_t control, Bytes line);
  Result<> put_blank(std::uint8_t control, std::size_t length);
  Result<> space_now(unsigned lines, std::size_t length);

  access::ControlCharacter kind_;
  Put put_;
  unsigned lines_owed_ = 0;
  ByteVector record_;
};

}  // namespace vse::cobol
