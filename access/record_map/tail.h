#pragma once

#include "base/padding.h"

namespace vse::maps {

// What follows a record's last field, unless that is only padding. Whoever writes down the fields
// must keep it too, to get the record back.
inline Bytes tail_of(Bytes record, std::size_t fields_end) {
  const Bytes tail = record.subspan(std::min(fields_end, record.size()));
  return is_blank(tail) ? Bytes{} : tail;
}

}  // namespace vse::maps
