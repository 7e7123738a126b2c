#pragma once

#include <map>
#include <vector>

#include "channel/dasd/geometry.h"

namespace vse::vsam {

// The free tracks of one volume. It is worked out from the entries, never stored, so no failure
// can leak space.
class FreeSpace {
 public:
  void add(channel::TrackRange tracks);
  // Any part of `tracks` that is not free is ignored.
  void remove(channel::TrackRange tracks);
  std::vector<channel::TrackRange> ranges() const;

  // `tracks` in whole multiples of `unit`, starting at multiples of `alignment`: the first range
  // that holds it all, or else the largest few. Empty if that takes more than `pieces_max`.
  std::vector<channel::TrackRange> choose(std::uint32_t tracks, std::uint32_t unit,
                                          std::uint32_t alignment, std::size_t pieces_max) const;

 private:
  // From the first track of each range to its end.
  std::map<std::uint32_t, std::uint32_t> ranges_;
};

}  // namespace vse::vsam
