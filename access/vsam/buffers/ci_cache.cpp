#include "access/vsam/buffers/ci_cache.h"

#include <numeric>

#include "base/memory_reserve.h"

namespace vse::vsam {
namespace {

// Long enough to make the channel's overhead small, short enough to stay in the processor's cache.
constexpr std::size_t read_ahead_bytes = 160 << 10;
constexpr std::size_t spare_frames_max = 16;
constexpr std::uint64_t lone_reads_max = 256;

// Whole tracks where that can be, so that none is read twice.
std::size_t cis_to_read_ahead(const CiGeometry& geometry, const BufferPool& pool) {
  const std::size_t most = std::min(read_ahead_bytes, pool.bytes_max() / 8) / geometry.ci_bytes;
  const std::size_t whole_tracks =
      std::lcm(geometry.blocks_per_track, geometry.blocks_per_ci()) / geometry.blocks_per_ci();
  return most >= whole_tracks ? most - most % whole_tracks : std::max<std::size_t>(most, 1);
}

}  // namespace

CiCache::CiCache(RequestContext& context, BufferPool& pool, Component& component,
                 ComponentIo::Extender extender, ByteVector blank)
    : context_(context),
      pool_(pool),
      io_(context, component, std::move(extender)),
      blank_(std::move(blank)),
      read_ahead_cis_(cis_to_read_ahead(component.geometry, pool)) {}

CiCache::~CiCache() {
  const MemoryShield shield;
  for (const auto& page : pages_) {
    if (!page) continue;
    for (const Slot& slot : *page) {
      if (slot.frame != nullptr) spare_frames_.push_back(slot.frame);
    }
  }
  pool_.give_back(ci_bytes(), spare_frames_);
  pool_.changed_bytes -= changed_bytes();
  pool_.hits += hits_;
}

void CiCache::reserve_buffers(std::size_t count) {
  reserved_ = std::max(reserved_, std::min(count, pool_.bytes_max() / 4 / ci_bytes()));
  read_ahead_cis_ = std::max(read_ahead_cis_, reserved_ / 2);
}

CiCache::Slot& CiCache::slot_of(CiNumber ci) {
  const std::size_t page = ci / page_slots;
  if (page >= pages_.size()) pages_.resize(page + 1);
  if (!pages_[page]) pages_[page] = std::make_unique<Page>();
  return (*pages_[page])[ci % page_slots];
}

bool CiCache::give_up(Frame& frame, const FrameOwner& destination) {
  Slot* slot = find(frame.ci);
  const bool same_sphere = &destination.context() == &context_;
  if (slot == nullptr || slot->frame != &frame || std::exchange(slot->referenced, false) ||
      slot->changed || (same_sphere && slot->last_request == context_.request) ||
      (&destination != this && buffered_ <= reserved_)) {
    return false;
  }
  slot->frame = nullptr;
  --buffered_;
  return true;
}

Result<Frame*> CiCache::obtain_frame() {
  if (!spare_frames_.empty()) {
    Frame* frame = spare_frames_.back();
    spare_frames_.pop_back();
    return frame;
  }
  while (passing_.size() > 2 * read_ahead_cis_) {
    const Slot& slot = slot_of(passing_.front());
    Frame* frame = slot.frame;
    passing_.pop_front();
    if (frame != nullptr && !slot.referenced && give_up(*frame, *this)) return frame;
  }
  return pool_.take(ci_bytes(), *this);
}

void CiCache::attach(Frame& frame, CiNumber ci, Use use) {
  frame.ci = ci;
  Slot& slot = slot_of(ci);
  slot.frame = &frame;
  slot.bytes = frame.bytes;
  slot.referenced = false;
  touch(slot, use);
  ++buffered_;
  if (use == Use::passing) passing_.push_back(ci);
}

void CiCache::detach(Slot& slot) {
  if (slot.frame == nullptr) return;
  spare_frames_.push_back(std::exchange(slot.frame, nullptr));
  --buffered_;
  if (spare_frames_.size() < spare_frames_max) return;
  pool_.give_back(ci_bytes(), spare_frames_);
  spare_frames_.clear();
}

Error CiCache::outside_component(CiNumber ci) const {
  return fail(Fault::damaged, "{} is damaged: something points to RBA {}, which is not in use",
              io_.component().name, rba_of(ci));
}

// `cis` are ascending, in one CA, and not buffered.
Result<> CiCache::fill(std::span<const CiNumber> cis, Use use) {
  const CaNumber ca = io_.ca_of(cis.front());
  if (!io_.is_used(ca)) return outside_component(cis.front());
  // A frame that is attached but not read would pass for the CI.
  const MemoryShield shield;
  const bool on_disk = io_.is_formatted(ca);
  Result<> outcome;
  batch_.clear();
  for (const CiNumber ci : cis) {
    auto frame = obtain_frame();
    if (!frame) {
      outcome = frame.error();
      break;
    }
    attach(**frame, ci, use);
    if (on_disk && !slot_of(ci).changed) {
      batch_.push_back({ci, (*frame)->bytes});
    } else {
      copy_bytes(blank_, touch(slot_of(ci), use));
    }
  }
  if (outcome && !batch_.empty()) outcome = io_.read(batch_);
  if (!outcome) {
    for (const CiBuffer& unread : batch_) detach(slot_of(unread.ci));
  }
  pool_.reads += batch_.size();
  pool_.hits += std::exchange(hits_, 0);
  return outcome;
}

// A file that keeps being searched, and fits the pool, will be read whole anyway.
void CiCache::read_neighbours(CiNumber ci) {
  if (++lone_reads_ <= lone_reads_max || io_.used_cis() * ci_bytes() > pool_.bytes_max() / 2)
    return;
  const CiNumber ca_start = io_.ca_of(ci) * io_.cis_per_ca();
  const auto first = narrow<CiNumber>(ci - (ci - ca_start) % read_ahead_cis_);
  std::vector<CiNumber> cis;
  for (CiNumber near = first; near < first + read_ahead_cis_ && near < ca_start + io_.cis_per_ca();
       ++near) {
    if (!is_buffered(near)) cis.push_back(near);
  }
  // A failure is ignored here: the read of the wanted CI alone reports it.
  static_cast<void>(fill(cis, Use::direct));
}

Result<Bytes> CiCache::load(CiNumber ci, Use use) {
  if (use == Use::direct) read_neighbours(ci);
  if (!is_buffered(ci)) TRY(fill({&ci, 1}, use));
  return Bytes(touch(slot_of(ci), use));
}

Result<> CiCache::read_ahead(std::vector<CiNumber> cis) {
  std::ranges::sort(cis);
  cis.erase(std::unique(cis.begin(), cis.end()), cis.end());
  std::erase_if(cis, [&](CiNumber ci) { return is_buffered(ci); });
  if (cis.empty()) return {};
  // A damaged CI further on must not keep those before it from being read.
  auto filled = fill(cis, Use::passing);
  return filled || filled.error().fault == Fault::damaged ? Result<>{} : filled;
}

void CiCache::mark_changed(CiNumber ci) {
  ++version_;
  if (std::exchange(slot_of(ci).changed, true)) return;
  changed_.push_back(ci);
  if (io_.is_settled(io_.ca_of(ci))) ++changed_settled_;
  pool_.changed_bytes += ci_bytes();
}

Buffer CiCache::change(CiNumber ci) {
  Slot& slot = *find(ci);
  assert(slot.frame != nullptr && slot.last_request == context_.request);
  ++version_;
  if (!slot.changed) mark_changed(ci);
  return touch(slot, Use::direct);
}

Result<Buffer> CiCache::overwrite(CiNumber ci) {
  if (!io_.is_used(io_.ca_of(ci))) return outside_component(ci);
  if (!is_buffered(ci)) attach(*TRY(obtain_frame()), ci, Use::direct);
  mark_changed(ci);
  return touch(slot_of(ci), Use::direct);
}

void CiCache::clear(CiNumber ci) {
  detach(slot_of(ci));
  mark_changed(ci);
}

void CiCache::move(CiNumber from, CiNumber to) {
  clear(to);
  Frame* frame = std::exchange(slot_of(from).frame, nullptr);
  assert(frame != nullptr);
  mark_changed(from);
  frame->ci = to;
  slot_of(to).frame = frame;
  slot_of(to).bytes = frame->bytes;
  touch(slot_of(to), Use::direct);
}

CiBuffer CiCache::content_of(CiNumber ci) {
  const Frame* frame = slot_of(ci).frame;
  return {ci, frame != nullptr ? frame->bytes : blank_.data()};
}

// `cis` are ascending. Each CA gets one channel program.
Result<> CiCache::update(std::span<const CiNumber> cis) {
  while (!cis.empty()) {
    const CaNumber ca = io_.ca_of(cis.front());
    batch_.clear();
    for (; !cis.empty() && io_.ca_of(cis.front()) == ca; cis = cis.subspan(1))
      batch_.push_back(content_of(cis.front()));
    TRY(io_.update(batch_));
  }
  return {};
}

void CiCache::mark_written(std::span<const CiNumber> cis, Use use) {
  for (const CiNumber ci : cis) {
    Slot& slot = slot_of(ci);
    slot.changed = false;
    if (use == Use::passing && slot.frame != nullptr) {
      slot.referenced = false;
      passing_.push_back(ci);
    }
  }
  pool_.changed_bytes -= cis.size() * ci_bytes();
  pool_.writes += cis.size();
}

Result<> CiCache::write_unsettled(Use use) {
  const std::span unsettled(
      std::partition(changed_.begin(), changed_.end(),
                     [&](CiNumber ci) { return io_.is_settled(io_.ca_of(ci)); }),
      changed_.end());
  std::ranges::sort(unsettled);
  std::vector<CiNumber> in_formatted_cas;
  std::ranges::copy_if(unsettled, std::back_inserter(in_formatted_cas),
                       [&](CiNumber ci) { return io_.is_formatted(io_.ca_of(ci)); });
  TRY(update(in_formatted_cas));
  for (const CaNumber ca : io_.unformatted_cas()) {
    batch_.clear();
    for (CiNumber ci = 0; ci < io_.cis_per_ca(); ++ci)
      batch_.push_back(content_of(ca * io_.cis_per_ca() + ci));
    TRY(io_.format(batch_));
  }
  mark_written({unsettled.begin(), unsettled.end()}, use);
  changed_.resize(changed_settled_);
  return {};
}

Result<> CiCache::write_settled() {
  assert(changed_.size() == changed_settled_);
  std::ranges::sort(changed_);
  return update(changed_);
}

void CiCache::committed() {
  mark_written(changed_, Use::direct);
  changed_.clear();
  changed_settled_ = 0;
  pool_.hits += std::exchange(hits_, 0);
  io_.settle();
}

}  // namespace vse::vsam
