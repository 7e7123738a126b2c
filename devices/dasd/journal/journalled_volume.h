#pragma once

#include <unordered_map>
#include <unordered_set>

#include "devices/dasd/journal/journal.h"

namespace vse::devices {

// One volume behind the journal. Its device calls the TrackStore half; the journal, from any
// thread, calls the rest.
class Journal::Volume final : public TrackStore {
 public:
  Volume(Journal& journal, std::string key, std::shared_ptr<TrackStore> store)
      : journal_(journal), key_(std::move(key)), store_(std::move(store)) {}

  const std::string& name() const override { return store_->name(); }
  channel::DiskGeometry geometry() const override { return store_->geometry(); }
  bool read_only() const override { return store_->read_only(); }
  std::size_t track_bytes() const override { return store_->track_bytes(); }
  bool reads_outlast_writes() const override { return true; }
  Result<Bytes> read(std::uint32_t track) override { return stream(track, {}); }
  Result<Bytes> stream(std::uint32_t track, Buffer spare) override;
  Result<> write(std::uint32_t track, std::size_t offset, Bytes bytes) override;
  Result<> write_tracks(std::uint32_t first, Bytes images) override;
  Result<> sync() override { return journal_.make_durable(); }
  Result<> check_files() override;
  Result<std::uint64_t> stamp() override;
  std::string place_of(std::uint32_t track) const override;
  Checksum checksum_of(std::uint32_t track) const override;
  void save_checksums() override;

  Result<> apply(const TrackPatch& patch);
  Result<> sync_unlogged_writes();
  Result<> sync_all_writes();
  void forget_held_writes();
  void forget_logged_tracks();

  const std::string& key() const { return key_; }
  // snapshot_tracks.cpp. A target is locked before its source, and is never a source itself.
  std::string serial();
  Result<> show_snapshot_of(Volume& source, FileSystem& files, const std::string& path);
  void stop_showing_snapshot();

 private:
  // A snapshot of a volume: its store, under an overlay that keeps the old content of changed
  // tracks.
  struct Kept {
    Volume* source;
    std::shared_ptr<TrackStore> tracks;
    std::unordered_set<std::uint32_t> copied;
  };

  Result<> prepare_unlogged_write(std::unique_lock<std::mutex>& lock, channel::TrackRange tracks);
  Error refusal_of_snapshot() const;
  Result<> sync_store();
  // Calls `use` with the locks held, and with the store whose tracks the volume shows.
  template <class Use>
  auto with_shown_store(Use use) const;
  Result<ByteVector> own_serial();
  Result<Bytes> read_snapshot(std::uint32_t track);
  Result<> keep_for_snapshots(std::uint32_t track);

  Journal& journal_;
  std::string key_;
  mutable std::mutex mutex_;
  std::shared_ptr<TrackStore> store_;
  // Positions, in the journal's record, of the open group's writes to each track.
  std::unordered_map<std::uint32_t, std::vector<std::size_t>> held_;
  std::unordered_set<std::uint32_t> logged_tracks_;
  bool has_unlogged_writes_ = false;
  bool has_logged_writes_ = false;
  bool has_logged_change_ = false;
  ByteVector patched_track_;
  std::unique_ptr<Kept> shown_;
  std::vector<Kept*> kept_;
};

}  // namespace vse::devices
