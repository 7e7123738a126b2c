#include "devices/dasd/track_buffer.h"

#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

// One 3390 cylinder. A longer run would not fit in the processor's cache.
constexpr std::uint32_t run_tracks_max = 15;

}  // namespace

TrackBuffer::TrackBuffer(std::shared_ptr<TrackStore> store) : store_(std::move(store)) {
  changed_ =
      images_.extend((run_tracks_max + 1) * store_->track_bytes()).first(store_->track_bytes());
}

// A nearly full track is written whole: a small hole costs the host more than writing zeros.
bool TrackBuffer::is_nearly_full() const {
  return formatting_ && changed_end_ > changed_.size() / 3 * 2;
}

void TrackBuffer::add_to_run() {
  std::ranges::fill(changed_.subspan(std::exchange(changed_end_, 0)), 0);
  formatting_ = false;
  run_end_ = track_ + 1;
  changed_ = images_.bytes().subspan(++run_tracks_ * changed_.size(), changed_.size());
}

Result<> TrackBuffer::flush() {
  if (is_nearly_full()) add_to_run();
  formatting_ = false;
  const Bytes changed = std::exchange(changed_, images_.bytes().first(changed_.size()));
  const std::size_t end = std::exchange(changed_end_, 0);
  if (const std::uint32_t tracks = std::exchange(run_tracks_, 0); tracks > 0)
    TRY(store_->write_tracks(run_end_ - tracks, images_.bytes().first(tracks * changed.size())));
  if (end == 0) return {};
  return store_->write(track_, changed_begin_,
                       changed.subspan(changed_begin_, end - changed_begin_));
}

Result<> TrackBuffer::release() {
  image_ = {};
  return flush();
}

Result<> TrackBuffer::select(std::uint32_t track) {
  if (track == track_ && !image_.empty()) return {};
  const bool is_next = track == track_ + 1 && !image_.empty();
  const bool streams = is_next || track == stream_goes_on_at_;
  if (is_next && is_nearly_full() && run_tracks_ + 1 < run_tracks_max) {
    add_to_run();
    image_ = {};
  } else {
    TRY(release());
  }
  track_ = track;
  if (streams) {
    streamed_.resize(changed_.size());
    stream_goes_on_at_ = track + 1;
  }
  image_ = TRY(streams ? store_->stream(track, streamed_) : store_->read(track));
  return {};
}

Result<> TrackBuffer::settle() {
  if (is_settled()) return {};
  TRY(release());
  return select(track_);
}

void TrackBuffer::keep(std::size_t begin, std::size_t end) {
  copy_bytes(image_.subspan(begin, end - begin), changed_.subspan(begin));
}

Result<Buffer> TrackBuffer::update(std::size_t offset, std::size_t length,
                                   std::size_t unchanged_before) {
  if (formatting_) return changed_.subspan(offset, length);
  const std::size_t record_at = offset - unchanged_before;
  if (changed_end_ == record_at) {
    keep(record_at, offset);
    changed_end_ = offset + length;
    return changed_.subspan(offset, length);
  }
  // `image_` lacks the pending changes, which is harmless while only later bytes are needed.
  const bool goes_on =
      changed_end_ != 0 && changed_end_ < record_at && store_->reads_outlast_writes();
  TRY(goes_on ? flush() : settle());
  changed_begin_ = offset;
  changed_end_ = offset + length;
  if (record_at == home_address_bytes) {
    // Record 0 exists even on a track that was never written, and that must be written whole.
    changed_begin_ = 0;
    changed_end_ += end_marker_bytes;
    keep(0, changed_end_);
  }
  return changed_.subspan(offset, length);
}

Result<Buffer> TrackBuffer::format(std::size_t offset, std::size_t length) {
  if (!formatting_) {
    TRY(settle());
    keep(0, offset);
    image_ = changed_;
    formatting_ = true;
  }
  put_end_marker(changed_, offset + length);
  changed_begin_ = 0;
  changed_end_ = offset + length + end_marker_bytes;
  return changed_.subspan(offset, length);
}

}  // namespace vse::devices
