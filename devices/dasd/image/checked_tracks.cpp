#include "devices/dasd/image/checked_tracks.h"

#include <tuple>
#include <utility>

#include "base/exceptions.h"
#include "base/log.h"
#include "base/watched_file.h"
#include "devices/dasd/image/checksum_table.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

using Validity = ChecksumTable::Validity;

class CheckedTracks final : public TrackStore {
 public:
  CheckedTracks(std::shared_ptr<TrackStore> store, std::shared_ptr<ChecksumPlace> place,
                std::uint64_t boot_id)
      : store_(std::move(store)),
        place_(std::move(place)),
        table_(place_->table_offset()),
        tie_{.boot_id = boot_id} {}
  CheckedTracks(const CheckedTracks&) = delete;
  CheckedTracks& operator=(const CheckedTracks&) = delete;

  // An earlier process may have left writes in the host's cache, so the sync is needed.
  ~CheckedTracks() override {
    if (read_only() || has_unsynced_writes_ || table_.size() == 0 ||
        table_.is_saved_as(Validity::always)) {
      return;
    }
    std::ignore = guarded([&] {
      if (store_->sync()) save(Validity::always);
    });
  }

  Result<> load() {
    File* file = place_->table_file();
    if (file == nullptr) return {};
    tie_.image_stamp = TRY(place_->stamp_for_table());
    tie_.is_as_old_as_image = TRY(place_->is_as_old_as_table());
    TRY(table_.load(*file, geometry().tracks(), tie_));
    states_.resize(table_.size());
    for (std::uint32_t track = 0; track < states_.size(); ++track) {
      if (table_.get(track) != ChecksumTable::none) states_[track] = State::unverified;
    }
    return {};
  }

  const std::string& name() const override { return store_->name(); }
  channel::DiskGeometry geometry() const override { return store_->geometry(); }
  bool read_only() const override { return store_->read_only(); }
  std::size_t track_bytes() const override { return store_->track_bytes(); }
  std::string place_of(std::uint32_t track) const override { return store_->place_of(track); }
  bool reads_outlast_writes() const override { return store_->reads_outlast_writes(); }
  // The stand-in for a damaged track is overwritten by the next one.
  bool last_read_lasts() const override { return stand_in_.empty() && store_->last_read_lasts(); }
  Result<> check_files() override { return store_->check_files(); }
  Result<std::uint64_t> stamp() override { return store_->stamp(); }
  Result<std::uint64_t> fingerprint(std::uint32_t track) override {
    return store_->fingerprint(track);
  }

  Checksum checksum_of(std::uint32_t track) const override {
    if (state_of(track) == State::damaged) return Checksum::differs;
    if (table_.get(track) == ChecksumTable::none) return store_->checksum_of(track);
    return table_.get(track) == ChecksumTable::outdated ? Checksum::none : Checksum::kept;
  }

  Result<Bytes> read(std::uint32_t track) override { return stream(track, {}); }

  Result<Bytes> stream(std::uint32_t track, Buffer spare) override {
    Result<Bytes> image = spare.empty() ? store_->read(track) : store_->stream(track, spare);
    if (state_of(track) >= State::unverified && image) image = verify(track, *image);
    return image;
  }

  Result<> write(std::uint32_t track, std::size_t offset, Bytes bytes) override {
    const std::uint64_t entry = offset == 0 ? entry_of(track, bytes) : ChecksumTable::outdated;
    // Or the new checksum would cover damage in the rest of the track.
    if (entry == ChecksumTable::outdated && state_of(track) == State::unverified)
      TRY(stream(track, spare()));
    TRY(begin_write({track, 1}));
    TRY(store_->write(track, offset, bytes));
    if (entry != ChecksumTable::outdated) record(track, entry, State::unverified);
    return {};
  }

  Result<> write_tracks(std::uint32_t first, Bytes images) override {
    const std::size_t bytes = track_bytes();
    const auto count = narrow<std::uint32_t>(images.size() / bytes);
    // Before the write, which pushes the images out of the processor's cache.
    new_entries_.clear();
    for (std::uint32_t index = 0; index < count; ++index)
      new_entries_.push_back(entry_of(first + index, images.subspan(index * bytes, bytes)));
    TRY(begin_write({first, count}));
    TRY(store_->write_tracks(first, images));
    for (std::uint32_t index = 0; index < count; ++index)
      record(first + index, new_entries_[index], State::unverified);
    return {};
  }

  Result<> sync() override {
    TRY(store_->sync());
    has_unsynced_writes_ = false;
    save_checksums();
    return {};
  }

  void save_checksums() override {
    if (is_changing_) save(Validity::this_boot);
  }

 private:
  enum class State : std::uint8_t {
    trusted,  // verified, or without a checksum
    changed,  // its checksum is taken at the next save
    unverified,
    damaged,
  };

  State state_of(std::uint32_t track) const {
    return track < states_.size() ? states_[track] : State::trusted;
  }

  void record(std::uint32_t track, std::uint64_t entry, State state) {
    if (track >= states_.size()) states_.resize(track + 1);
    states_[track] = state;
    table_.set(track, entry);
  }

  Buffer spare() {
    spare_.resize(track_bytes());
    return spare_;
  }

  // `outdated` unless `image` starts with a whole, well-formed track.
  std::uint64_t entry_of(std::uint32_t track, Bytes image) const {
    if (image.size() < home_address_bytes + end_marker_bytes) return ChecksumTable::outdated;
    const auto used = used_part(image, geometry().cchh(track));
    return used ? ChecksumTable::entry_for(*used) : ChecksumTable::outdated;
  }

  Result<Bytes> verify(std::uint32_t track, Bytes image) {
    if (states_[track] == State::unverified) {
      const std::uint64_t found = entry_of(track, image);
      if (table_.get(track) == ChecksumTable::outdated && !read_only()) table_.set(track, found);
      const bool differs = found != table_.get(track) &&
                           table_.get(track) != ChecksumTable::outdated && !TRY(has_other_writer());
      states_[track] = differs ? State::damaged : State::trusted;
      if (!differs) return image;
      log_line(LogLevel::error, "the track at {} does not match its checksum", place_of(track));
    }
    stand_in_.assign(track_bytes(), 0);
    format_empty_track(stand_in_, geometry().cchh(track));
    store_be(stand_in_, empty_track_bytes - end_marker_bytes, end_marker_bytes, 0);
    return Bytes(stand_in_);
  }

  // A running system's image may be inspected while that system writes it.
  Result<bool> has_other_writer() {
    TRY(store_->check_files());
    return read_only() && TRY(place_->stamp_for_table()) != tie_.image_stamp;
  }

  // The stored table gives up these tracks first, so that it still covers the others after kill -9.
  Result<> begin_write(channel::TrackRange tracks) {
    if (read_only()) return fail(Fault::bad_request, "{} is read-only", name());
    must_save_first_ |= !is_changing_;
    is_changing_ = has_unsynced_writes_ = true;
    for (std::uint32_t track = tracks.first; track < tracks.end(); ++track) {
      if (state_of(track) == State::changed || state_of(track) == State::damaged) continue;
      must_save_first_ |= table_.get(track) > ChecksumTable::outdated;
      changed_.push_back(track);
      record(track, ChecksumTable::outdated, State::changed);
    }
    File* file = place_->table_file();
    if (file == nullptr || (!must_save_first_ && !save_timer_.is_due())) return {};
    const bool can_save = TRY(place_->prepare_to_save());
    if (can_save || (must_save_first_ && place_->is_writable()))
      TRY(table_.save_before_write(*file, can_save ? Validity::while_written : Validity::never,
                                   tie_));
    must_save_first_ = false;
    return {};
  }

  // A failure loses no data, only checksums.
  void save(Validity validity) {
    const Result<> saved = try_to_save(validity);
    if (!saved && !std::exchange(has_logged_failure_, true))
      log_line(LogLevel::warning, "the checksums of {} are not kept: {}", name(),
               saved.error().detail);
  }

  Result<> try_to_save(Validity validity) {
    TRY(store_->check_files());
    if (!TRY(place_->prepare_to_save())) return {};
    for (const std::uint32_t track : changed_) {
      if (states_[track] == State::changed)
        record(track, entry_of(track, TRY(store_->stream(track, spare()))), State::unverified);
    }
    changed_.clear();
    tie_.image_stamp = TRY(place_->stamp_for_table());
    is_changing_ = false;
    TRY(table_.save(*place_->table_file(), validity, tie_));
    return place_->table_file()->check_unchanged();
  }

  std::shared_ptr<TrackStore> store_;
  std::shared_ptr<ChecksumPlace> place_;
  ChecksumTable table_;
  ChecksumTable::Tie tie_;
  std::vector<State> states_;
  std::vector<std::uint32_t> changed_;
  std::vector<std::uint64_t> new_entries_;
  ByteVector spare_;
  ByteVector stand_in_;
  bool is_changing_ = false;  // since the last save
  bool must_save_first_ = false;
  CheckTimer save_timer_;
  bool has_unsynced_writes_ = false;
  bool has_logged_failure_ = false;
};

class ChecksumFile final : public ChecksumPlace {
 public:
  ChecksumFile(FileSystem& files, TrackStore& store)
      : files_(files), store_(store), path_(checksum_path(store.name())) {}

  // An image is usable without its checksums, so a file that cannot be opened is no Error.
  void open() {
    if (!files_.exists(path_)) return;
    is_writable_ = !store_.read_only() && open_in(OpenMode::update);
    if (!is_writable_) open_in(OpenMode::read);
  }

  File* table_file() override { return file_.get(); }
  std::uint64_t table_offset() const override { return 0; }
  Result<std::uint64_t> stamp_for_table() override { return store_.stamp(); }
  Result<bool> is_as_old_as_table() override {
    constexpr std::uint64_t apart_nanoseconds_max = 200'000'000;
    const std::uint64_t image =
        TRY(TRY(files_.open(store_.name(), OpenMode::read))->stamp()).modified;
    const std::uint64_t table = TRY(file_->stamp()).modified;
    return std::max(image, table) - std::min(image, table) <= apart_nanoseconds_max;
  }
  bool is_writable() const override { return is_writable_; }
  Result<bool> prepare_to_save() override {
    if (!file_ && is_writable_) is_writable_ = open_in(OpenMode::update_or_create);
    return is_writable_;
  }

 private:
  bool open_in(OpenMode mode) {
    auto opened = files_.open(path_, mode);
    if (!opened) {
      log_line(LogLevel::warning, "no checksums are kept: {}", opened.error().detail);
      return false;
    }
    file_ = *std::move(opened);
    return true;
  }

  FileSystem& files_;
  TrackStore& store_;
  std::string path_;
  std::unique_ptr<File> file_;
  bool is_writable_ = true;
};

}  // namespace

Result<std::shared_ptr<TrackStore>> with_checksums(std::shared_ptr<TrackStore> store,
                                                   std::shared_ptr<ChecksumPlace> place,
                                                   const FileSystem& files) {
  auto checked =
      std::make_shared<CheckedTracks>(std::move(store), std::move(place), files.boot_id());
  TRY(checked->load());
  return checked;
}

Result<std::shared_ptr<TrackStore>> with_checksum_file(std::shared_ptr<TrackStore> store,
                                                       FileSystem& files) {
  auto place = std::make_shared<ChecksumFile>(files, *store);
  place->open();
  return with_checksums(std::move(store), std::move(place), files);
}

}  // namespace vse::devices
