#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "base/file.h"
#include "channel/write_group.h"
#include "devices/dasd/image/track_store.h"
#include "devices/dasd/journal/journal_record.h"

namespace vse::devices {

// Makes groups of track writes atomic across all the volumes of a system, with a redo log.
//
// 1. A group's writes stay in memory, where reads see them, until it commits.
// 2. Writes outside a group go straight to the image, and are synced before the next record is.
// 3. A record is synced before any of its writes reaches an image.
// 4. The log is emptied only after the images are synced.
// 5. The log is emptied before a write outside a group touches a track that it names, so that
//    replay never undoes such a write.
// 6. Once a sync or a committed write has failed, the host's cache cannot be trusted: every
//    later write is refused, and the log is kept for the next start.
// 7. An empty record follows the last one as soon as that is synced. So a bad record is torn if no
//    sound one follows it, and is damaged otherwise. The next record overwrites the empty one.
class Journal final : public channel::StorageControl {
 public:
  // By a name that is the same at every start, such as the image's name in the configuration.
  using Volumes = std::map<std::string, std::shared_ptr<TrackStore>, std::less<>>;

  // Creates the log if need be, and first replays whatever a crash left in it. A damaged log
  // is refused, and nothing is changed.
  static Result<std::unique_ptr<Journal>> open(FileSystem& files, const std::string& path,
                                               const Volumes& volumes);
  ~Journal() override;

  // The journalled store that the volume's device must use instead of the raw one. The journal must
  // outlive that use.
  std::shared_ptr<TrackStore> volume(std::string_view name) const;
  std::size_t groups_replayed() const { return groups_replayed_; }

  Result<> make_durable() override;
  // Syncs the images and empties the log, as a clean stop must.
  Result<> checkpoint();

  // snapshots.cpp. Snapshots survive restarts.
  Result<> take_snapshot(const std::string& source, const std::string& target) override;
  Result<> drop_snapshot(const std::string& target) override;
  std::optional<std::string> snapshot_source(const std::string& target) override;

 private:
  class Volume;
  struct Snapshot {
    std::uint64_t number;
    Volume* source;
    Volume* target;
  };

  Journal(FileSystem& files, std::unique_ptr<File> log);

  void begin_group() override;
  Result<> commit_group() override;
  void abandon_group() override;
  void leave_group();
  bool in_group() const { return group_owner_ == std::this_thread::get_id(); }

  Result<> replay();
  Result<> land_group();
  Result<> append_to_log(Bytes record);
  void mark_end_of_log();
  Result<> apply(const JournalRecord& record);
  Result<> empty_log();
  void forget_group();
  Result<> check_not_stopped() const;
  Result<> stop_on_failure(Result<> outcome);

  std::string snapshot_list_path() const;
  std::string overlay_path(std::uint64_t number) const;
  Result<> load_snapshots();
  Result<> store_snapshots(const std::vector<Snapshot>& snapshots);
  Result<> show_snapshot(const Snapshot& snapshot);
  Result<Volume*> volume_with_serial(const std::string& volser);

  FileSystem& files_;
  std::map<std::string, std::shared_ptr<Volume>, std::less<>> volumes_;
  std::size_t groups_replayed_ = 0;

  // Locks are taken in this order: group, log, volume, record.
  std::recursive_mutex group_mutex_;
  std::atomic<std::thread::id> group_owner_;
  std::vector<std::size_t> group_starts_;  // the record's size when each open group began
  bool group_spoiled_ = false;
  std::vector<Snapshot> snapshots_;

  std::mutex log_mutex_;
  std::unique_ptr<File> log_;
  std::uint64_t log_bytes_ = 0;
  JournalRecord end_mark_;

  mutable std::mutex record_mutex_;
  JournalRecord record_;
  std::atomic<bool> stopped_ = false;
  Error stop_cause_{};
};

}  // namespace vse::devices
