#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace vse {

// Splits `content` into pieces of `length` bytes. The last may be shorter.
inline std::vector<Bytes> pieces_of(Bytes content, std::size_t length) {
  std::vector<Bytes> pieces;
  for (std::size_t at = 0; at < content.size(); at += length) {
    pieces.push_back(content.subspan(at, std::min(length, content.size() - at)));
  }
  return pieces;
}

}  // namespace vse
