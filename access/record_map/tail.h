#pragma once

#include "base/padding.h"

namespace vse::maps {

// The bytes after a record's last field, unless they are only padding. They must be saved with the
// fields to rebuild the record.
inline Bytes tail_of(Bytes record, std::size_t fields_end) {
  const Bytes tail = record.subspan(std::min(fields_end, record.size()));
  return is_blank(tail) ? Bytes{} : tail;
}

}  // namespace vse::maps
