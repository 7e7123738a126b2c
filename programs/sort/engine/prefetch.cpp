#include <array>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "access/piocs/excp.h"
#include "base/exceptions.h"
#include "base/memory_reserve.h"
#include "programs/sort/engine/item_stream.h"

namespace vse::sort {
namespace {

class PrefetchedItems final : public ItemStream {
 public:
  PrefetchedItems(std::unique_ptr<ItemStream> stream, const std::atomic<bool>& cancelled)
      : stream_(std::move(stream)), cancelled_(cancelled) {
    if (auto thread = start_thread("SORT", [this] { produce(); })) thread_ = std::move(*thread);
  }
  PrefetchedItems(const PrefetchedItems&) = delete;
  PrefetchedItems& operator=(const PrefetchedItems&) = delete;
  ~PrefetchedItems() override {
    announce([&] { is_abandoned_ = true; });
    if (thread_.joinable()) thread_.join();
  }

  Result<Bytes> next() override {
    if (unread_.empty()) {
      if (cancelled_) return access::task_cancelled();
      if (!thread_.joinable()) return stream_->next();
      std::unique_lock lock(mutex_);
      released_ = taken_;
      changed_.notify_one();
      changed_.wait(lock, [&] { return taken_ < filled_ || ending_; });
      if (taken_ == filled_) return *ending_ ? Result<Bytes>(Bytes{}) : ending_->error();
      const Batch& batch = batches_.at(taken_++ % batches_.size());
      unread_ = Bytes(batch.bytes).first(batch.used);
    }
    const Bytes item = item_at(unread_.data());
    unread_ = unread_.subspan(sizeof(ItemLength) + item.size());
    return item;
  }

 private:
  static constexpr std::size_t batch_bytes = 512 << 10;

  struct Batch {
    ByteVector bytes;
    std::size_t used = 0;
  };

  template <class Change>
  void announce(const Change& change) {
    const std::lock_guard lock(mutex_);
    change();
    changed_.notify_one();
  }

  // False after the last item.
  Result<bool> fill(Batch& batch) {
    std::size_t used = 0;
    Bytes item;
    while (used < batch_bytes && !(item = TRY(stream_->next())).empty()) {
      const std::size_t end = used + sizeof(ItemLength) + item.size();
      if (end > batch.bytes.size()) batch.bytes.resize(std::max(end, batch_bytes + 4096));
      store_item(item, batch.bytes.data() + used);
      used = end;
    }
    batch.used = used;
    return !item.empty();
  }

  void produce() {
    for (bool goes_on = true; goes_on;) {
      {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return filled_ - released_ < batches_.size() || is_abandoned_; });
        if (is_abandoned_) return;
      }
      Batch& batch = batches_.at(filled_ % batches_.size());
      const Result<bool> more = guarded([&] { return fill(batch); });
      const MemoryShield shield;
      goes_on = more && *more;
      announce([&] {
        if (more && batch.used > 0) ++filled_;
        if (!goes_on) ending_ = more ? Result<>{} : more.error();
      });
    }
  }

  std::unique_ptr<ItemStream> stream_;
  const std::atomic<bool>& cancelled_;
  std::array<Batch, 8> batches_;
  std::mutex mutex_;
  std::condition_variable changed_;
  // Counts of batches.
  std::size_t filled_ = 0;
  std::size_t taken_ = 0;
  std::size_t released_ = 0;
  std::optional<Result<>> ending_;
  bool is_abandoned_ = false;
  alignas(64) Bytes unread_;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<ItemStream> prefetched(std::unique_ptr<ItemStream> stream,
                                       const std::atomic<bool>& cancelled) {
  return std::make_unique<PrefetchedItems>(std::move(stream), cancelled);
}

}  // namespace vse::sort
