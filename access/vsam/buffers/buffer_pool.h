#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "access/vsam/model/cluster.h"

namespace vse::vsam {

struct RequestContext;
class FrameOwner;

// The buffer for one CI. While it has an owner, the owner's latch guards all but `owner`.
struct Frame {
  std::uint8_t* bytes = nullptr;
  FrameOwner* owner = nullptr;
  CiNumber ci = 0;
};

class FrameOwner {
 public:
  virtual RequestContext& context() const = 0;
  // Asks the owner to release a frame; its latch is held. False if the owner needs the frame, or
  // has used it since it was last asked.
  virtual bool give_up(Frame& frame, const FrameOwner& destination) = 0;

 protected:
  ~FrameOwner() = default;
};

struct PoolStatistics {
  std::uint64_t hits = 0;
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
  std::uint64_t bytes = 0;
};

// Buffers that any number of files share, in a subpool for each CI size. When the pool is full, the
// clock algorithm takes an unchanged, not recently used buffer from any file. The pool exceeds its
// limit only while every buffer is changed or in use. Any thread may call.
class BufferPool {
 public:
  explicit BufferPool(std::size_t bytes_max);
  ~BufferPool();

  std::size_t bytes_max() const { return bytes_max_; }
  // The caller holds `destination`'s latch.
  Result<Frame*> take(std::size_t ci_bytes, FrameOwner& destination);
  void give_back(std::size_t ci_bytes, std::span<Frame* const> frames);

  PoolStatistics statistics() const;
  std::atomic<std::uint64_t> hits = 0;
  std::atomic<std::uint64_t> reads = 0;
  std::atomic<std::uint64_t> writes = 0;
  std::atomic<std::size_t> changed_bytes = 0;

 private:
  class Slab;
  struct Subpool {
    std::vector<std::unique_ptr<Slab>> slabs;
    std::vector<Frame*> frames;
    std::vector<Frame*> free;
    std::size_t hand = 0;
  };
  Result<> grow(Subpool& subpool, std::size_t ci_bytes, std::size_t bytes);
  static Frame* reclaim(Subpool& subpool, FrameOwner& destination);

  std::size_t bytes_max_;
  mutable std::mutex mutex_;
  std::map<std::size_t, Subpool> subpools_;
  std::size_t bytes_ = 0;
};

}  // namespace vse::vsam
