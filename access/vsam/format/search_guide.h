#pragma once

#include <array>
#include <optional>

#include "access/vsam/format/control_interval.h"

namespace vse::vsam {

// A few bytes that predict which eighth of a CI holds a key, so that a search takes one cache miss
// instead of two. The guide may be stale or another CI's, so find() checks the guess.
class alignas(32) SearchGuide {
 public:
  SearchGuide() = default;
  SearchGuide(const CiLayout& layout, Bytes ci, std::size_t key_offset, std::size_t key_bytes);

  struct Slots {
    std::size_t first = 0;
    std::size_t end = 0;
  };
  // Empty if it knows nothing.
  Slots guess(Bytes key) const;
  // As CiLayout::lower_bound; nothing if the guess was wrong.
  static std::optional<std::size_t> find(Slots guessed, const CiLayout& layout, Bytes ci,
                                         std::size_t key_offset, Bytes key);

 private:
  std::uint32_t head_of(Bytes key) const;

  // Of the last key of each group but the last: the bytes after those that all the keys share.
  std::array<std::uint32_t, 7> heads_{};
  std::uint16_t group_slots_ = 0;
  std::uint8_t shared_bytes_ = 0;
};

}  // namespace vse::vsam
