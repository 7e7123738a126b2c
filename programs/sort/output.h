#pragma once

#include "access/records/record_stream.h"
#include "programs/sort/item_form.h"

namespace vse::sort {

struct OutputCounts {
  std::uint64_t written = 0;
  std::uint64_t summed = 0;     // records that were added to another
  std::uint64_t overflows = 0;  // records kept apart because a sum would overflow
};

// Carries out SUM and OUTREC, writes the records, and closes the file.
Result<OutputCounts> write_items(const Plan& plan, const ItemForm& form, const CodePage& code_page,
                                 ItemStream& items, access::RecordStream& file);

}  // namespace vse::sort
