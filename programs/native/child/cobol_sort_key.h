#pragma once

#include "programs/native/child/cobol.h"

namespace vse::host {

// One key of a SORT statement, as bytes whose own order is the one that the statement asks for.
class SortKey {
 public:
  // `codings` start with that of the field's first byte. Packed and binary bytes are not collated.
  // Without a `collation`, no byte is.
  SortKey(const cob_field& field, bool descends, const unsigned char* collation, Bytes codings);

  std::size_t size() const;
  // Of the record that is in the sort file's area. `to` has size() bytes.
  void encode(Buffer to);

 private:
  void encode_number(Buffer to);

  cob_field field_;
  bool descends_;
  const unsigned char* collation_;
  std::vector<std::size_t> raw_places_;
  ByteVector digits_;  // of a number, after its sign
};

}  // namespace vse::host
