#pragma once

#include "programs/native/child/cobol.h"

// What all the statements of a file have in common.
namespace vse::host {

using native::CobolAnswer;
using native::CobolRequest;
using native::Verb;

// What the program's side knows of a file.
struct Connector {
  std::uint32_t handle = 0;
  Buffer vsam_code;
  // Records that have come and that the program has not asked for yet.
  ByteVector ahead;
  Bytes unread;
  std::uint32_t batch = 1;
  // See CobolAnswer::credit.
  std::uint32_t credit = 0;
  std::uint16_t credit_layout = 0;
  ByteVector key_codings;
  ByteVector last_key;
  ByteVector next_key;
  bool is_on_page = false;
  // The last statement was refused here, which the partition does not know.
  bool was_refused = false;
};

Connector& connector_of(cob_file* file);

// Puts it into the file's area, with blanks after it, and sets the length.
void set_record(cob_file* file, Bytes record);
// Sets the file's status, and the exception that goes with it.
void set_status(cob_file* file, cob_field* status_item, unsigned status);
// Ends the statement as the partition has answered.
void conclude(cob_file* file, cob_field* status_item, const CobolAnswer& answer);
// Ends the statement without asking the partition.
void refuse(cob_file* file, cob_field* status_item, std::uint8_t status);

Bytes ask(cob_file* file, CobolRequest request, Bytes data = {});
CobolAnswer answer_to(cob_file* file, const CobolRequest& request, Bytes data = {});

// Null if the file has none.
cob_field* relative_key(const cob_file* file);
// Its value; zero if that is no record number.
std::uint32_t relative_number(const cob_file* file);

}  // namespace vse::host
