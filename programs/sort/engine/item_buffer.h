#pragma once

#include <array>
#include <atomic>
#include <span>

#include "base/large_buffer.h"
#include "programs/sort/engine/item_stream.h"

namespace vse::sort {

// Items in a fixed amount of memory, which is touched only as it fills.
class ItemBuffer {
 public:
  ItemBuffer(std::size_t bytes, KeyPlace key);

  // False if there is no room.
  bool add(Bytes item);
  void clear() { used_ = count_ = 0; }
  // The bytes of the items, including their length fields.
  std::size_t used_bytes() const { return used_; }

  // Equal items keep their order. It gives up with an Error once `cancelled` is set.
  Result<> sort(bool with_second_thread, const std::atomic<bool>& cancelled);
  // After sort(). The buffer outlives the stream.
  std::unique_ptr<ItemStream> stream() const;

  // Sorting moves these, and seldom looks at the items.
  struct Entry {
    std::array<std::uint8_t, 12> window;  // some bytes of the key
    std::uint32_t place;
  };

 private:
  std::span<Entry> entries() const;

  LargeBuffer mapping_;
  // | items -> | ... | room for as many entries again | <- entries |
  Buffer memory_;
  KeyPlace key_;
  std::size_t used_ = 0;
  std::size_t count_ = 0;
};

}  // namespace vse::sort
