#pragma once

#include <atomic>

#include "base/bytes.h"

namespace vse {

struct MappedRange;

// A file, mapped for reading. Linux raises SIGBUS when a page cannot be read, as after another
// program has truncated the file. Here the whole mapping then turns to zeros, and is_lost() tells.
class Mapping {
 public:
  Mapping() = default;
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() { unmap(); }

  // Replaces the present mapping. If Linux refuses, there is none.
  void map(int descriptor, std::uint64_t length);
  void unmap();

  Bytes bytes() const { return bytes_; }
  bool covers(std::uint64_t offset, std::size_t length) const {
    return offset <= bytes_.size() && length <= bytes_.size() - offset;
  }
  // It stays true after unmap().
  bool is_lost() const;

  // How many mappings of this process have been lost.
  static std::uint64_t losses() { return loss_count.load(); }

 private:
  friend struct MappedRange;
  static inline std::atomic<std::uint64_t> loss_count = 0;

  Bytes bytes_;
  MappedRange* range_ = nullptr;
  bool was_lost_ = false;
};

}  // namespace vse
