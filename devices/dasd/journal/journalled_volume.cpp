#include "devices/dasd/journal/journalled_volume.h"

#include "base/host_limits.h"
#include "base/log.h"
#include "base/watched_file.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

// The journal has nothing to save of an image that is no longer ours. It must be emptied all the
// same, or the next start would replay it into whatever image is there then.
Result<> unless_changed_elsewhere(const Result<>& outcome) {
  const bool is_gone = !outcome && outcome.error().condition.is(FileCondition::changed_elsewhere);
  return is_gone ? Result<>{} : outcome;
}

}  // namespace

template <class Use>
auto Journal::Volume::with_shown_store(Use use) const {
  const std::lock_guard lock(mutex_);
  if (!shown_) return use(*store_);
  const std::lock_guard source_lock(shown_->source->mutex_);
  return use(*shown_->tracks);
}

Result<> Journal::Volume::check_files() {
  return with_shown_store([this](TrackStore& store) {
    Result<> outcome = store.check_files();
    if (!outcome && !std::exchange(has_logged_change_, true))
      log_line(LogLevel::error, "{}", outcome.error().detail);
    return outcome;
  });
}

Result<std::uint64_t> Journal::Volume::stamp() {
  return with_shown_store([](TrackStore& store) { return store.stamp(); });
}

std::string Journal::Volume::place_of(std::uint32_t track) const {
  return with_shown_store([&](const TrackStore& store) {
    return track < store.geometry().tracks() ? store.place_of(track) : store_->place_of(track);
  });
}

TrackStore::Checksum Journal::Volume::checksum_of(std::uint32_t track) const {
  return with_shown_store([&](const TrackStore& store) {
    return (track < store.geometry().tracks() ? store : *store_).checksum_of(track);
  });
}

void Journal::Volume::save_checksums() {
  const std::lock_guard lock(mutex_);
  store_->save_checksums();
}

Result<Bytes> Journal::Volume::stream(std::uint32_t track, Buffer spare) {
  const std::lock_guard lock(mutex_);
  if (shown_) return read_snapshot(track);
  const Bytes image = TRY(spare.empty() ? store_->read(track) : store_->stream(track, spare));
  const auto held = held_.find(track);
  if (held == held_.end() && is_end_marker(image, empty_track_bytes - end_marker_bytes) &&
      image[home_address_bytes + 7] == record_zero_data_bytes) {
    // A store may build an empty track in a buffer that another thread's read then reuses.
    patched_track_.resize(image.size());
    copy_bytes(image.first(empty_track_bytes), patched_track_);
    return Bytes(patched_track_);
  }
  if (held == held_.end() && store_->last_read_lasts()) return image;
  patched_track_.assign(image.begin(), image.end());
  if (held != held_.end()) {
    const std::lock_guard record_lock(journal_.record_mutex_);
    for (const std::size_t position : held->second) {
      const TrackPatch patch = journal_.record_.patch_at(position);
      copy_bytes(patch.bytes, Buffer(patched_track_).subspan(patch.offset));
    }
  }
  return Bytes(patched_track_);
}

Error Journal::Volume::refusal_of_snapshot() const {
  return fail(Fault::bad_request, "{} shows a snapshot, and cannot be written", name());
}

Result<> Journal::Volume::prepare_unlogged_write(std::unique_lock<std::mutex>& lock,
                                                 channel::TrackRange tracks) {
  const auto is_logged = [&] {
    for (std::uint32_t track = tracks.first; track < tracks.end(); ++track) {
      if (logged_tracks_.contains(track)) return true;
    }
    return false;
  };
  while (is_logged()) {
    lock.unlock();
    TRY(journal_.checkpoint());
    lock.lock();
  }
  if (shown_) return refusal_of_snapshot();
  for (std::uint32_t track = tracks.first; track < tracks.end(); ++track)
    TRY(keep_for_snapshots(track));
  has_unlogged_writes_ = true;
  return {};
}

namespace {

// A committed write that cannot reach its image stops the journal, and so all jobs. One that is
// bound to fail is refused before that.
Result<> check_file_size_limit(const TrackStore& volume, std::uint32_t track) {
  // Room for an image's header, or an overlay's header and tables.
  constexpr std::uint64_t header_bytes_max = 1 << 20;
  const auto limit = file_bytes_limit();
  if (!limit || header_bytes_max + (track + std::uint64_t{1}) * volume.track_bytes() <= *limit)
    return {};
  return fail(
      Fault::host_io,
      "cannot write {}: File too large: track {} lies past the {} bytes that ulimit -f allows",
      volume.name(), track, *limit);
}

}  // namespace

Result<> Journal::Volume::write(std::uint32_t track, std::size_t offset, Bytes bytes) {
  TRY(journal_.check_not_stopped());
  std::unique_lock lock(mutex_);
  if (!journal_.in_group() || read_only()) {
    TRY(prepare_unlogged_write(lock, {track, 1}));
    return store_->write(track, offset, bytes);
  }
  if (shown_) return refusal_of_snapshot();
  TRY(check_file_size_limit(*this, track));
  const std::lock_guard record_lock(journal_.record_mutex_);
  held_[track].push_back(journal_.record_.add({key_, track, narrow<std::uint32_t>(offset), bytes}));
  return {};
}

Result<> Journal::Volume::write_tracks(std::uint32_t first, Bytes images) {
  if (journal_.in_group()) return TrackStore::write_tracks(first, images);
  TRY(journal_.check_not_stopped());
  std::unique_lock lock(mutex_);
  TRY(prepare_unlogged_write(lock, {first, narrow<std::uint32_t>(images.size() / track_bytes())}));
  return store_->write_tracks(first, images);
}

Result<> Journal::Volume::apply(const TrackPatch& patch) {
  if (patch.track >= geometry().tracks() || patch.offset + patch.bytes.size() > track_bytes()) {
    return fail(Fault::damaged, "the journal names track {}, which does not fit {}", patch.track,
                name());
  }
  const std::lock_guard lock(mutex_);
  TRY(keep_for_snapshots(patch.track));
  logged_tracks_.insert(patch.track);
  has_logged_writes_ = true;
  return unless_changed_elsewhere(store_->write(patch.track, patch.offset, patch.bytes));
}

Result<> Journal::Volume::sync_store() {
  const Result<> synced = store_->sync();
  TRY(journal_.stop_on_failure(unless_changed_elsewhere(synced)));
  TRY(synced);
  has_unlogged_writes_ = has_logged_writes_ = false;
  return {};
}

Result<> Journal::Volume::sync_unlogged_writes() {
  const std::lock_guard lock(mutex_);
  return has_unlogged_writes_ ? sync_store() : Result<>{};
}

Result<> Journal::Volume::sync_all_writes() {
  const std::lock_guard lock(mutex_);
  return has_unlogged_writes_ || has_logged_writes_ ? unless_changed_elsewhere(sync_store())
                                                    : Result<>{};
}

void Journal::Volume::forget_held_writes() {
  const std::lock_guard lock(mutex_);
  held_.clear();
}

void Journal::Volume::forget_logged_tracks() {
  const std::lock_guard lock(mutex_);
  logged_tracks_.clear();
}

}  // namespace vse::devices
