#pragma once

#include "programs/native/child/cobol.h"

// What all the statements of a file have in common.
namespace vse::host {

using native::CobolAnswer;
using native::CobolRequest;
using native::Verb;

// The state of a file in the program's process.
struct Connector {
  std::uint32_t handle = 0;
  Buffer vsam_code;
  // Records that were read ahead and that the program has not asked for yet.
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
  // The last statement was rejected in this process, without telling the partition.
  bool was_refused = false;
};

Connector& connector_of(cob_file* file);

// Copies the record into the file's area, pads it with blanks, and sets the length.
void set_record(cob_file* file, Bytes record);
// Sets the file's status, and the exception that goes with it.
void set_status(cob_file* file, cob_field* status_item, unsigned status);
// Ends the statement with the status in the partition's answer.
void conclude(cob_file* file, cob_field* status_item, const CobolAnswer& answer);
// Ends the statement without asking the partition.
void refuse(cob_file* file, cob_field* status_item, std::uint8_t status);

Bytes ask(cob_file* file, CobolRequest request, Bytes data = {});
CobolAnswer answer_to(cob_file* file, const CobolRequest& request, Bytes data = {});

// Null if the file has none.
cob_field* relative_key(const cob_file* file);
// The relative key's value; zero if that is not a valid record number.
std::uint32_t relative_number(const cob_file* file);

}  // namespace vse::host
