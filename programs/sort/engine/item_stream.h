#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "base/bytes.h"
#include "base/result.h"

// The engine sorts items: non-empty byte strings that all have their key at the same offset.
namespace vse::sort {

// Keys compare as unsigned bytes.
struct KeyPlace {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  int compare(const std::uint8_t* left, const std::uint8_t* right) const {
    return std::memcmp(left + offset, right + offset, length);
  }
};

// Wherever items lie end to end, each follows its length, in the host's byte order.
using ItemLength = std::uint32_t;

inline Bytes item_at(const std::uint8_t* place) {
  ItemLength length = 0;
  std::memcpy(&length, place, sizeof length);
  return {place + sizeof length, length};
}

// Returns the address after the stored item.
inline std::uint8_t* store_item(Bytes item, std::uint8_t* place) {
  const auto length = static_cast<ItemLength>(item.size());
  std::memcpy(place, &length, sizeof length);
  std::memcpy(place + sizeof length, item.data(), length);
  return place + sizeof length + length;
}

// Starts to fetch the item at `place`, which most likely is as long as `item`. GCC drops a call
// that only prefetches, unless it is inlined.
[[gnu::always_inline]] inline void prefetch_like(Bytes item, const std::uint8_t* place) {
  constexpr std::size_t line_bytes = 64;
  constexpr std::size_t fetched_max = 512;
  for (std::size_t at = 0; at < std::min(item.size() + line_bytes, fetched_max); at += line_bytes)
    __builtin_prefetch(place + at);
}

class ItemStream {
 public:
  virtual ~ItemStream() = default;
  // Good until the next call; empty at the end.
  virtual Result<Bytes> next() = 0;
};

using ItemStreams = std::vector<std::unique_ptr<ItemStream>>;

// Each stream is in order. Of equal items, an earlier stream's come first.
std::unique_ptr<ItemStream> merged(ItemStreams streams, KeyPlace key);
// Runs the stream on a thread of its own, a little ahead of its reader, or without one if the host
// has none to give. It ends with an Error once `cancelled` is set.
std::unique_ptr<ItemStream> prefetched(std::unique_ptr<ItemStream> stream,
                                       const std::atomic<bool>& cancelled);

}  // namespace vse::sort
