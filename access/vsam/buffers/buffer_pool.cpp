#include "access/vsam/buffers/buffer_pool.h"

#include <sys/mman.h>

#include "access/vsam/buffers/request_context.h"
#include "base/memory_reserve.h"

namespace vse::vsam {
namespace {

constexpr std::size_t huge_page_bytes = 2 << 20;
constexpr std::size_t first_slab_bytes = 128 << 10;
constexpr std::size_t slab_bytes_max = 8 * huge_page_bytes;
// Without this gap, the CIDFs of all buffers would compete for the same few processor cache sets.
constexpr std::size_t frame_gap_bytes = 64;

}  // namespace

// Mapped, not allocated, so that closing a file gives its memory back to the host. Large slabs
// use huge pages, which spare scattered reads most of their TLB misses.
class BufferPool::Slab {
 public:
  Slab(std::size_t ci_bytes, std::size_t count)
      : frames(count),
        bytes(ci_bytes * count),
        mapped_bytes_(bytes + count * frame_gap_bytes +
                      (bytes < huge_page_bytes ? 0 : 2 * huge_page_bytes)),
        start_(::mmap(nullptr, mapped_bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
                      -1, 0)) {
    if (!mapped()) return;
    auto* next = static_cast<std::uint8_t*>(start_);
    if (bytes >= huge_page_bytes) {
      next += -reinterpret_cast<std::uintptr_t>(start_) % huge_page_bytes;
      ::madvise(next, bytes, MADV_HUGEPAGE);
    }
    for (Frame& frame : frames)
      frame.bytes = std::exchange(next, next + ci_bytes + frame_gap_bytes);
  }
  Slab(const Slab&) = delete;
  Slab& operator=(const Slab&) = delete;
  ~Slab() {
    if (mapped()) ::munmap(start_, mapped_bytes_);
  }
  bool mapped() const { return start_ != MAP_FAILED; }  // NOLINT(performance-no-int-to-ptr)

  std::vector<Frame> frames;
  const std::size_t bytes;

 private:
  std::size_t mapped_bytes_;
  void* start_;
};

BufferPool::BufferPool(std::size_t bytes_max) : bytes_max_(bytes_max) {}
BufferPool::~BufferPool() = default;

Result<> BufferPool::grow(Subpool& subpool, std::size_t ci_bytes, std::size_t bytes) {
  auto slab = std::make_unique<Slab>(ci_bytes, std::max<std::size_t>(bytes / ci_bytes, 1));
  if (!slab->mapped()) return fail(Fault::host_io, "there is no memory left for VSAM buffers");
  // The pool is shared, so a failure must not leave it with frames of a slab that is gone.
  const MemoryShield shield;
  for (Frame& frame : slab->frames) subpool.frames.push_back(&frame);
  subpool.free.assign(subpool.frames.rbegin(), subpool.frames.rbegin() + slab->frames.size());
  bytes_ += slab->bytes;
  subpool.slabs.push_back(std::move(slab));
  return {};
}

Frame* BufferPool::reclaim(Subpool& subpool, FrameOwner& destination) {
  for (std::size_t looked = 0; looked < 2 * subpool.frames.size(); ++looked) {
    subpool.hand = (subpool.hand + 1) % subpool.frames.size();
    Frame& frame = *subpool.frames[subpool.hand];
    // Waiting for another file's latch could deadlock.
    std::unique_lock latch(frame.owner->context().latch, std::defer_lock);
    if (&frame.owner->context() != &destination.context() && !latch.try_lock()) continue;
    if (frame.owner->give_up(frame, destination)) return &frame;
  }
  return nullptr;
}

Result<Frame*> BufferPool::take(std::size_t ci_bytes, FrameOwner& destination) {
  const std::lock_guard lock(mutex_);
  Subpool& subpool = subpools_[ci_bytes];
  Frame* frame = nullptr;
  if (subpool.free.empty()) {
    // One CI size leaves some of the pool for the others.
    const std::size_t held = subpool.frames.size() * ci_bytes;
    const std::size_t room = std::min(bytes_max_ - std::min(bytes_, bytes_max_),
                                      bytes_max_ / 16 * 15 - std::min(held, bytes_max_ / 16 * 15));
    if (room < ci_bytes) frame = reclaim(subpool, destination);
    const std::size_t wanted = std::clamp(held, first_slab_bytes, slab_bytes_max);
    if (frame == nullptr)
      TRY(grow(subpool, ci_bytes, std::min(wanted, std::max(room, bytes_max_ / 64))));
  }
  if (frame == nullptr) {
    frame = subpool.free.back();
    subpool.free.pop_back();
  }
  frame->owner = &destination;
  return frame;
}

void BufferPool::give_back(std::size_t ci_bytes, std::span<Frame* const> frames) {
  const std::lock_guard lock(mutex_);
  Subpool& subpool = subpools_[ci_bytes];
  subpool.free.insert(subpool.free.end(), frames.begin(), frames.end());
  if (subpool.free.size() < subpool.frames.size()) return;
  bytes_ -= subpool.frames.size() * ci_bytes;
  subpools_.erase(ci_bytes);
}

PoolStatistics BufferPool::statistics() const {
  const std::lock_guard lock(mutex_);
  return {hits, reads, writes, bytes_};
}

}  // namespace vse::vsam
