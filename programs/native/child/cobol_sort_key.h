#pragma once

#include "programs/native/child/cobol.h"

namespace vse::host {

// Encodes one key of a SORT statement as bytes that compare in the requested order.
class SortKey {
 public:
  // `codings` has a Coding for each byte, from the field's first. Packed and binary bytes are not
  // translated for collating; with a null `collation`, no byte is.
  SortKey(const cob_field& field, bool descends, const unsigned char* collation, Bytes codings);

  std::size_t size() const;
  // Encodes the key of the record in the sort file's area. `to` has size() bytes.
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
