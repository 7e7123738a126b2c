#include "base/code_page.h"
#include "devices/dasd/image/overlay.h"
#include "devices/dasd/image/track_image.h"
#include "devices/dasd/journal/journalled_volume.h"

namespace vse::devices {
namespace {

constexpr std::size_t serial_bytes = 6;
constexpr std::uint8_t vol1_record = 3;

// Where VOL1 has the serial in the image of track 0.
std::optional<std::size_t> serial_offset(Bytes track_zero) {
  using channel::dasd::Count;
  if (!used_part(track_zero, 0)) return std::nullopt;
  for (std::size_t at = home_address_bytes; !is_end_marker(track_zero, at);) {
    const Count count = Count::decode(track_zero.subspan(at));
    at += Count::bytes + count.key_bytes;
    if (count.record == vol1_record && count.data_bytes >= 4 + serial_bytes) return at + 4;
    at += count.data_bytes;
  }
  return std::nullopt;
}

}  // namespace

Result<ByteVector> Journal::Volume::own_serial() {
  const Bytes image = TRY(store_->read(0));
  const auto offset = serial_offset(image);
  return offset ? to_vector(image.subspan(*offset, serial_bytes)) : ByteVector{};
}

std::string Journal::Volume::serial() {
  const std::lock_guard lock(mutex_);
  const auto serial = own_serial();
  return serial ? CodePage::cp037().decode_field(*serial) : std::string();
}

Result<> Journal::Volume::show_snapshot_of(Volume& source, FileSystem& files,
                                           const std::string& path) {
  const std::lock_guard lock(mutex_);
  const std::lock_guard source_lock(source.mutex_);
  auto overlay =
      TRY(open_overlay(source.store_, files, path, VolumeMode::update, OverlayBase::changing));
  shown_ = std::make_unique<Kept>(Kept{&source, std::move(overlay)});
  source.kept_.push_back(shown_.get());
  return {};
}

void Journal::Volume::stop_showing_snapshot() {
  const std::lock_guard lock(mutex_);
  const std::lock_guard source_lock(shown_->source->mutex_);
  std::erase(shown_->source->kept_, shown_.get());
  shown_.reset();
}

Result<Bytes> Journal::Volume::read_snapshot(std::uint32_t track) {
  const ByteVector serial = track == 0 ? TRY(own_serial()) : ByteVector{};
  const std::lock_guard source_lock(shown_->source->mutex_);
  TrackStore& tracks = track < shown_->tracks->geometry().tracks() ? *shown_->tracks : *store_;
  patched_track_ = to_vector(TRY(tracks.read(track)));
  if (const auto offset = track == 0 ? serial_offset(patched_track_) : std::nullopt)
    copy_bytes(serial, Buffer(patched_track_).subspan(*offset));
  return Bytes(patched_track_);
}

// The old track must be durable in the overlay before the image is overwritten.
Result<> Journal::Volume::keep_for_snapshots(std::uint32_t track) {
  for (Kept* kept : kept_) {
    if (kept->copied.contains(track)) continue;
    TRY(kept->tracks->write(track, 0, {}));
    TRY(kept->tracks->sync());
    kept->copied.insert(track);
  }
  return {};
}

}  // namespace vse::devices
