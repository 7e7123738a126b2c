#pragma once

#include <array>

#include "access/vsam/format/index_node.h"

namespace vse::vsam {

enum class Direction { forward, backward };

constexpr std::uint32_t index_levels_max = 32;

// An entry at each level of an index, from the sequence set (step 0) up to the root. It is good
// while the index's version stays the same.
struct IndexPath {
  struct Step {
    IndexNode* node;
    std::size_t entry;

    bool is_last() const { return entry + 1 == node->size(); }
  };

  IndexNode& sequence_record() const { return *steps[0].node; }
  std::size_t entry() const { return steps[0].entry; }
  CiNumber data_ci() const { return sequence_record().base + sequence_record().pointer(entry()); }
  bool is_end_of_file() const { return sequence_record().separator_bytes(entry()) == 0; }
  // All keys of the entry's CI are above this one. It is empty for the first CI of all.
  Bytes key_below(std::uint32_t from_step = 0) const {
    for (std::uint32_t step = from_step; step < levels; ++step) {
      if (steps[step].entry > 0) return steps[step].node->high_key(steps[step].entry - 1);
    }
    return {};
  }

  std::array<Step, index_levels_max> steps;
  std::uint32_t levels = 0;
};

}  // namespace vse::vsam
