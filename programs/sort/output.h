#pragma once

#include "programs/sort/item_form.h"

namespace vse::sort {

struct OutputCounts {
  std::uint64_t written = 0;
  std::uint64_t summed = 0;     // records that went into another
  std::uint64_t overflows = 0;  // records that would have, had the sum fitted
};

// Carries out SUM and OUTREC, writes the records, and closes the file.
Result<OutputCounts> write_items(const Plan& plan, const ItemForm& form, const CodePage& code_page,
                                 ItemStream& items, jcl::RecordWriter& file);

}  // namespace vse::sort
