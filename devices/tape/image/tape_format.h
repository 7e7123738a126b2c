#pragma once

#include <memory>

#include "devices/tape/image/tape_bytes.h"

namespace vse::devices {

constexpr std::size_t tape_block_bytes_max = 2 << 20;

// What is at one position of a tape: a block, a tape mark or nothing.
struct TapeItem {
  enum class Kind { block, tape_mark, nothing };
  Kind kind = Kind::nothing;
  Bytes block;  // good until the next call on whatever gave it
};

// Decodes one container format.
class TapeFormat {
 public:
  struct Decoded {
    TapeItem item;
    std::uint64_t end = 0;
    std::uint16_t last_chunk_bytes = 0;
  };
  // Spacing over a block needs its end, and not its bytes.
  enum class Want { content, extent };

  virtual ~TapeFormat() = default;
  virtual Result<Decoded> decode(TapeBytes& bytes, std::uint64_t offset, Want want) = 0;
};

inline Error tape_damage(std::string_view name, std::uint64_t offset, std::string_view what) {
  return fail(Fault::damaged, "{} is damaged at offset {}: {}", name, offset, what);
}

}  // namespace vse::devices
