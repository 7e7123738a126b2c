#include "devices/dasd/journal/journal.h"

#include "base/exceptions.h"
#include "base/log.h"
#include "base/memory_reserve.h"
#include "base/watched_file.h"
#include "devices/dasd/journal/journal_damage.h"
#include "devices/dasd/journal/journalled_volume.h"

namespace vse::devices {
namespace {

// Bounds the log's size, and with it the time that a restart takes.
constexpr std::uint64_t checkpoint_after_bytes = 64 << 20;
// The log is written in pieces, so that the disk writes one while the next is copied.
constexpr std::size_t log_write_bytes = 4 << 20;

}  // namespace

Journal::Journal(FileSystem& files, std::unique_ptr<File> log)
    : files_(files), log_(std::move(log)) {}

// A failure here loses nothing: the log stays, and the next start replays it.
Journal::~Journal() { static_cast<void>(checkpoint()); }

Result<std::unique_ptr<Journal>> Journal::open(FileSystem& files, const std::string& path,
                                               const Volumes& volumes) {
  auto log = TRY(open_watched(files, path, OpenMode::update_or_create,
                              "it is needed to recover from a crash"));
  std::unique_ptr<Journal> journal(new Journal(files, std::move(log)));
  for (const auto& [name, store] : volumes) {
    journal->volumes_[name] = std::make_shared<Volume>(*journal, name, store);
  }
  TRY(journal->stop_on_failure(journal->load_snapshots()));
  TRY(journal->stop_on_failure(journal->replay()));
  return journal;
}

std::shared_ptr<TrackStore> Journal::volume(std::string_view name) const {
  const auto found = volumes_.find(name);
  assert(found != volumes_.end());
  return found->second;
}

Result<> Journal::replay() {
  log_bytes_ = TRY(log_->size());
  if (log_bytes_ == 0) return {};
  if (const auto damage = TRY(find_journal_damage(*log_))) {
    return fail(
        Fault::damaged,
        "{} is damaged at offset {}, in a group of writes that had been committed. To replay "
        "it could undo finished jobs, so nothing is changed. Restore the system from a "
        "backup, or see `vse help salvage`",
        log_->name(), damage->first_offset);
  }
  // A killed process may have left its last record whole but unsynced.
  TRY(log_->sync());
  for (std::uint64_t offset = 0;;) {
    const auto record = TRY(JournalRecord::read(*log_, offset));
    if (!record) {
      log_line(LogLevel::warning,
               "journal recovery: replayed {} groups of writes from {}, and dropped {} bytes",
               groups_replayed_, log_->name(), log_bytes_ - offset);
      return empty_log();
    }
    TRY(apply(*record));
    offset += record->size();
    if (!record->empty()) ++groups_replayed_;
  }
}

Result<> Journal::apply(const JournalRecord& record) {
  for (const TrackPatch& patch : record.patches()) {
    const auto found = volumes_.find(patch.volume);
    if (found == volumes_.end() || found->second->read_only()) {
      return fail(Fault::bad_request,
                  "{} holds writes for {} from before a crash; start once with that volume "
                  "attached and writable",
                  log_->name(), patch.volume);
    }
    TRY(found->second->apply(patch));
  }
  return {};
}

Result<> Journal::make_durable() {
  TRY(check_not_stopped());
  for (const auto& [name, volume] : volumes_) TRY(volume->sync_unlogged_writes());
  // Another thread's sync may have failed while this one waited for the volume.
  return check_not_stopped();
}

Result<> Journal::checkpoint() {
  const std::lock_guard lock(log_mutex_);
  return empty_log();
}

Result<> Journal::empty_log() {
  TRY(check_not_stopped());
  for (const auto& [name, volume] : volumes_) TRY(volume->sync_all_writes());
  TRY(check_not_stopped());
  if (log_bytes_ == 0) return {};
  TRY(stop_on_failure(log_->resize(0)));
  TRY(stop_on_failure(log_->sync()));
  log_bytes_ = 0;
  for (const auto& [name, volume] : volumes_) volume->forget_logged_tracks();
  return {};
}

void Journal::begin_group() {
  std::unique_lock lock(group_mutex_);
  group_starts_.push_back(record_.size());
  group_owner_ = std::this_thread::get_id();
  static_cast<void>(lock.release());
}

void Journal::leave_group() {
  const MemoryShield shield;
  group_starts_.pop_back();
  if (group_starts_.empty()) {
    // Writes that were committed but could not be applied must stay visible.
    if (!stopped_ || group_spoiled_) forget_group();
    group_spoiled_ = false;
    group_owner_ = std::thread::id();
  }
  group_mutex_.unlock();
}

void Journal::forget_group() {
  if (record_.empty()) return;
  for (const auto& [name, volume] : volumes_) volume->forget_held_writes();
  const std::lock_guard lock(record_mutex_);
  record_ = {};
}

void Journal::abandon_group() {
  if (record_.size() != group_starts_.back()) group_spoiled_ = true;
  leave_group();
}

// No exception may pass, or the group would stay open and all other disk changes wait for ever.
Result<> Journal::commit_group() {
  const MemoryShield shield;
  Result<> outcome;
  if (group_spoiled_) {
    outcome = fail(Fault::host_io, "the change was not made, because a part of it failed");
  } else if (group_starts_.size() == 1) {
    outcome = guarded([&] { return land_group(); });
    group_spoiled_ = !outcome && record_.size() != group_starts_.back();
  }
  leave_group();
  return outcome;
}

Result<> Journal::land_group() {
  TRY(make_durable());
  if (record_.empty()) return {};
  const std::lock_guard lock(log_mutex_);
  if (log_bytes_ > checkpoint_after_bytes) TRY(empty_log());
  TRY(append_to_log(record_.seal(log_bytes_)));
  // The group is permanent from here on; a failure now shows at the next write.
  static_cast<void>(stop_on_failure(guarded([&] { return apply(record_); })));
  for (const auto& [name, volume] : volumes_) volume->save_checksums();
  return {};
}

Result<> Journal::append_to_log(Bytes record) {
  for (std::size_t at = 0; at < record.size(); at += log_write_bytes) {
    const Bytes piece = record.subspan(at, std::min(log_write_bytes, record.size() - at));
    if (auto written = log_->write(log_bytes_ + at, piece); !written) {
      TRY(stop_on_failure(log_->resize(log_bytes_)));
      if (log_bytes_ != 0) mark_end_of_log();
      return written;
    }
  }
  TRY(stop_on_failure(log_->sync()));
  log_bytes_ += record.size();
  mark_end_of_log();
  return {};
}

// If this fails, only damage to the last record would go unnoticed.
void Journal::mark_end_of_log() {
  static_cast<void>(log_->write(log_bytes_, end_mark_.seal(log_bytes_)));
  static_cast<void>(log_->check_unchanged());
}

Result<> Journal::check_not_stopped() const {
  if (!stopped_) return {};
  const std::lock_guard lock(record_mutex_);
  return fail(stop_cause_.fault,
              "{}; disk writes are stopped to keep the volumes sound: mend the cause and restart",
              stop_cause_.detail);
}

Result<> Journal::stop_on_failure(Result<> outcome) {
  if (!outcome && !stopped_) {
    const std::lock_guard lock(record_mutex_);
    stop_cause_ = outcome.error();
    stopped_ = true;
    log_line(LogLevel::error, "the journal has stopped: {}", outcome.error().detail);
  }
  return outcome;
}

}  // namespace vse::devices
