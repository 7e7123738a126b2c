#pragma once

#include <cstdint>
#include <map>
#include <set>

namespace vse::access {

// The pages of a library that nothing uses. At first all are free, and they have no end.
class FreePages {
 public:
  struct Run {
    std::uint64_t first = 0;
    std::uint64_t count = 0;
  };

  FreePages() { add(0, endless); }

  // The start of the shortest gap that is long enough, which may be the one after the last page
  // in use.
  std::uint64_t find(std::uint64_t count) const;
  // Those that are in use already stay so.
  void take(Run run);
  // They must be in use.
  void give_back(Run run);
  std::uint64_t used_count() const { return endless - free_count_; }

 private:
  static constexpr std::uint64_t endless = std::uint64_t{1} << 40;
  using Gaps =
      std::map<std::uint64_t, std::uint64_t>;  // the first page, and the one after the last

  void add(std::uint64_t first, std::uint64_t end);
  Gaps::iterator remove(Gaps::iterator gap);

  Gaps gaps_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> by_length_;  // length and first page
  std::uint64_t free_count_ = 0;
};

}  // namespace vse::access
