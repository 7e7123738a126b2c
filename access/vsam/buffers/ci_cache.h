#pragma once

#include <array>
#include <deque>
#include <memory>

#include "access/vsam/buffers/buffer_pool.h"
#include "access/vsam/buffers/component_io.h"

namespace vse::vsam {

// The buffered CIs of one component. A changed CI stays in its buffer until one of the write
// calls. What the calls give is good until the end of the request. The caller holds the latch.
class CiCache final : public FrameOwner {
 public:
  // `blank` is what a CI with no records looks like.
  CiCache(RequestContext& context, BufferPool& pool, Component& component,
          ComponentIo::Extender extender, ByteVector blank);
  CiCache(const CiCache&) = delete;
  CiCache& operator=(const CiCache&) = delete;
  ~CiCache();

  ComponentIo& io() { return io_; }
  std::size_t ci_bytes() const { return blank_.size(); }
  Rba rba_of(CiNumber ci) const { return Rba{ci} * ci_bytes(); }
  // Incremented by every change.
  std::uint64_t version() const { return version_; }
  // Buffers that other files may not take, and that a scan may read ahead into.
  void reserve_buffers(std::size_t count);

  // A CI that a scan reads as `passing` gives up its buffer soon, so that scans do not flood the
  // pool.
  enum class Use { direct, passing };
  Result<Bytes> read(CiNumber ci, Use use = Use::direct) {
    const std::uint8_t* bytes = read_buffered(ci, use);
    if (bytes == nullptr) return load(ci, use);
    return Bytes(bytes, ci_bytes());
  }
  // Null if it is not buffered.
  const std::uint8_t* read_buffered(CiNumber ci, Use use) {
    Slot* slot = find(ci);
    if (slot == nullptr || slot->frame == nullptr) return nullptr;
    ++hits_;
    return touch(*slot, use).data();
  }
  bool is_buffered(CiNumber ci) const {
    const Slot* slot = find(ci);
    return slot != nullptr && slot->frame != nullptr;
  }
  std::size_t buffered_cis() const { return buffered_; }
  std::size_t read_ahead_cis() const { return read_ahead_cis_; }
  // Reads those that are not buffered with one channel program. All lie in one CA.
  Result<> read_ahead(std::vector<CiNumber> cis);

  // The CI, which this request has read, for changing.
  Buffer change(CiNumber ci);
  // A buffer that replaces the CI; the caller fills all of it.
  Result<Buffer> overwrite(CiNumber ci);
  void clear(CiNumber ci);
  // `from`, which this request has read, becomes blank. `to` was blank.
  void move(CiNumber from, CiNumber to);

  std::size_t changed_bytes() const { return changed_.size() * ci_bytes(); }
  std::size_t changed_settled_bytes() const { return changed_settled_ * ci_bytes(); }
  // Outside a WriteGroup, unless the component is a catalog's.
  Result<> write_unsettled(Use use = Use::direct);
  // Inside the WriteGroup that updates the catalog; committed() follows its commit.
  Result<> write_settled();
  void committed();

  RequestContext& context() const override { return context_; }
  bool give_up(Frame& frame, const FrameOwner& destination) override;

 private:
  // A changed slot with no frame is a blank CI.
  struct Slot {
    Frame* frame = nullptr;
    // The slot has all that a read needs, which avoids a cache miss on the Frame.
    std::uint8_t* bytes = nullptr;
    std::uint32_t last_request = 0;
    bool referenced = false;
    bool changed = false;
  };
  static constexpr CiNumber page_slots = 512;
  using Page = std::array<Slot, page_slots>;

  Slot* find(CiNumber ci) const {
    const std::size_t page = ci / page_slots;
    return page < pages_.size() && pages_[page] ? &(*pages_[page])[ci % page_slots] : nullptr;
  }
  Slot& slot_of(CiNumber ci);
  Buffer touch(Slot& slot, Use use) {
    slot.last_request = context_.request;
    if (use == Use::direct) slot.referenced = true;
    return {slot.bytes, ci_bytes()};
  }
  Result<Bytes> load(CiNumber ci, Use use);
  void read_neighbours(CiNumber ci);
  Result<> fill(std::span<const CiNumber> cis, Use use);
  Result<Frame*> obtain_frame();
  void attach(Frame& frame, CiNumber ci, Use use);
  void detach(Slot& slot);
  void mark_changed(CiNumber ci);
  void mark_written(std::span<const CiNumber> cis, Use use);
  CiBuffer content_of(CiNumber ci);
  Result<> update(std::span<const CiNumber> cis);
  Error outside_component(CiNumber ci) const;

  RequestContext& context_;
  BufferPool& pool_;
  ComponentIo io_;
  ByteVector blank_;
  std::vector<std::unique_ptr<Page>> pages_;
  std::size_t buffered_ = 0;
  std::size_t reserved_ = 0;
  std::size_t read_ahead_cis_;
  std::vector<Frame*> spare_frames_;
  std::deque<CiNumber> passing_;
  std::vector<CiNumber> changed_;
  std::size_t changed_settled_ = 0;
  std::vector<CiBuffer> batch_;
  std::uint64_t version_ = 0;
  std::uint64_t hits_ = 0;
  std::uint64_t lone_reads_ = 0;
};

}  // namespace vse::vsam
