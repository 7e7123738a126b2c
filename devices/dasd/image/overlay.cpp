#include "devices/dasd/image/overlay.h"

#include "devices/dasd/image/checked_tracks.h"
#include "devices/dasd/image/checksum_table.h"
#include "devices/dasd/image/overlay_header.h"
#include "devices/dasd/image/shadow_files.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

constexpr std::size_t overlay_page_bytes = 4096;

class Overlay final : public TrackStore, public ChecksumPlace {
 public:
  Overlay(std::shared_ptr<TrackStore> base, FileSystem& files, std::string path, VolumeMode mode,
          OverlayBase kind)
      : base_(std::move(base)),
        files_(files),
        path_(std::move(path)),
        mode_(mode),
        kind_(kind),
        copied_(base_->geometry().tracks()) {}

  const std::string& name() const override { return base_->name(); }
  channel::DiskGeometry geometry() const override { return base_->geometry(); }
  bool read_only() const override { return mode_ != VolumeMode::update; }
  std::size_t track_bytes() const override { return base_->track_bytes(); }

  std::string place_of(std::uint32_t track) const override {
    if (copied_[track] == 0) return base_->place_of(track);
    return fmt::format("offset {} of {}", offset_of(track), path_);
  }

  Result<> open_file() {
    auto file = TRY(open_image_file(files_, path_, mode_));
    const OverlayHeader header = TRY(OverlayHeader::read(*file));
    TRY(check_base(header));
    // A crash in the middle of the change to version 2 leaves the new size with the old header.
    const std::uint64_t size = TRY(file->size());
    if (size != file_bytes() && (header.version > 1 || size != images_end()) && !read_only()) {
      return fail(Fault::damaged, "{} is damaged: it ends at offset {}, not {}", path_, size,
                  header.version > 1 ? file_bytes() : images_end());
    }
    TRY(file->read(overlay_page_bytes, copied_));
    const auto odd = std::ranges::find_if(copied_, [](std::uint8_t live) { return live > 1; });
    if (odd != copied_.end()) {
      return fail(Fault::damaged, "{} is damaged at offset {}, in its map of tracks", path_,
                  overlay_page_bytes + (odd - copied_.begin()));
    }
    if (!read_only()) TRY(renew_header(*file, header));
    file_ = std::move(file);
    unsynced_ = !read_only();
    return {};
  }

  Result<> check_files() override {
    if (file_) TRY(file_->check_unchanged());
    return base_->check_files();
  }

  Result<std::uint64_t> stamp() override {
    const std::uint64_t of_base = TRY(base_->stamp());
    return file_ ? TRY(file_->stamp()).digest(of_base) : of_base;
  }

  Result<std::uint64_t> fingerprint(std::uint32_t track) override {
    return copied_[track] != 0 ? TrackStore::fingerprint(track) : base_->fingerprint(track);
  }

  Checksum checksum_of(std::uint32_t track) const override {
    return copied_[track] != 0 ? Checksum::none : base_->checksum_of(track);
  }

  File* table_file() override { return file_.get(); }
  std::uint64_t table_offset() const override { return round_up(images_end(), overlay_page_bytes); }
  // The table must not cover copies that a crash would leave unused.
  Result<bool> prepare_to_save() override { return file_ && first_fresh_ >= end_fresh_; }
  // No other program writes an overlay, except the system whose overlay is being inspected.
  Result<std::uint64_t> stamp_for_table() override {
    if (mode_ != VolumeMode::inspect) return 0;
    const std::uint64_t now = TRY(stamp());
    if (!inspected_stamp_) inspected_stamp_ = now;
    return now - *inspected_stamp_;
  }

  Result<Bytes> read(std::uint32_t track) override {
    return copied_[track] != 0 ? file_->view(offset_of(track), track_bytes()) : base_->read(track);
  }

  Result<Bytes> stream(std::uint32_t track, Buffer spare) override {
    return copied_[track] != 0 ? read(track) : base_->stream(track, spare);
  }

  Result<> write(std::uint32_t track, std::size_t offset, Bytes bytes) override {
    assert(offset + bytes.size() <= track_bytes());
    if (read_only()) return fail(Fault::bad_request, "{} is read-only", name());
    if (!file_) TRY(create_file());
    unsynced_ = true;
    if (copied_[track] != 0) return file_->write(offset_of(track) + offset, bytes);
    const Bytes original = TRY(base_->read(track));
    const auto used = used_part(original, geometry().cchh(track));
    ByteVector copy = to_vector(used ? *used : original);
    copy.resize(std::max(copy.size(), offset + bytes.size()));
    copy_bytes(bytes, Buffer(copy).subspan(offset));
    TRY(file_->write(offset_of(track), copy));
    copied_[track] = 1;
    first_fresh_ = std::min<std::size_t>(first_fresh_, track);
    end_fresh_ = std::max<std::size_t>(end_fresh_, track + 1);
    return {};
  }

  Result<> sync() override {
    if (!unsynced_) return {};
    TRY(file_->sync());
    if (first_fresh_ < end_fresh_) {
      TRY(file_->write(overlay_page_bytes + first_fresh_,
                       Bytes(copied_).subspan(first_fresh_, end_fresh_ - first_fresh_)));
      TRY(file_->sync());
    }
    first_fresh_ = SIZE_MAX;
    end_fresh_ = 0;
    unsynced_ = false;
    return {};
  }

 private:
  std::uint64_t offset_of(std::size_t track) const {
    return overlay_page_bytes + round_up(copied_.size(), overlay_page_bytes) +
           std::uint64_t{track} * track_bytes();
  }
  std::uint64_t images_end() const { return offset_of(copied_.size()); }
  std::uint64_t file_bytes() const {
    return table_offset() + ChecksumTable::bytes_for(geometry().tracks());
  }

  // The base is read whole only if its stamp differs, as it does after a copy.
  Result<> check_base(const OverlayHeader& header) {
    const OverlayHeader now = TRY(OverlayHeader::for_base(*base_));
    if (header.tracks != now.tracks || header.track_bytes != now.track_bytes ||
        header.first_track != now.first_track) {
      return fail(Fault::damaged, "{} holds the changes to another volume than {}; move it away",
                  path_, name());
    }
    if (header.version == 1 && !TRY(find_shadow_files(files_, name())).empty()) {
      return fail(Fault::damaged,
                  "{} was made for {} without its shadow files, so it does not fit them. Move "
                  "either it or them away",
                  path_, name());
    }
    if (header.base_stamp == 0 || header.base_stamp == TRY(base_->stamp()) ||
        header.base_fingerprint == TRY(fingerprint_of(*base_))) {
      return {};
    }
    return fail(Fault::damaged,
                "{1} has changed since {0} was made for it, so the two no longer fit. Put the old "
                "{1} back, or move {0} away to give up the changes in it",
                path_, name());
  }

  // A scratch system's overlay is gone before anybody copies its base.
  Result<> tie_to_base(OverlayHeader& header) {
    if (kind_ == OverlayBase::changing) return {};
    header.base_stamp = TRY(base_->stamp());
    if (header.base_fingerprint == 0 && files_.durability() == Durability::synced)
      header.base_fingerprint = TRY(fingerprint_of(*base_));
    return {};
  }

  Result<> renew_header(File& file, OverlayHeader header) {
    const OverlayHeader stored = header;
    header.version = OverlayHeader::newest_version;
    TRY(tie_to_base(header));
    if (header == stored) return {};
    TRY(file.resize(file_bytes()));
    TRY(file.sync());
    TRY(header.write(file));
    return file.sync();
  }

  Result<> create_file() {
    OverlayHeader header = TRY(OverlayHeader::for_base(*base_));
    TRY(tie_to_base(header));
    const std::string unfinished = path_ + ".new";
    const auto file = TRY(files_.open(unfinished, OpenMode::update_or_create));
    TRY(file->resize(0));
    TRY(header.write(*file));
    TRY(file->resize(file_bytes()));
    TRY(file->sync());
    TRY(files_.rename(unfinished, path_));
    return open_file();
  }

  std::shared_ptr<TrackStore> base_;
  FileSystem& files_;
  std::string path_;
  VolumeMode mode_;
  OverlayBase kind_;
  std::optional<std::uint64_t> inspected_stamp_;
  std::unique_ptr<File> file_;
  ByteVector copied_;
  // The part of `copied_` that the file does not have yet.
  std::size_t first_fresh_ = SIZE_MAX;
  std::size_t end_fresh_ = 0;
  bool unsynced_ = false;
};

}  // namespace

Result<std::shared_ptr<TrackStore>> open_overlay(std::shared_ptr<TrackStore> base,
                                                 FileSystem& files, const std::string& path,
                                                 VolumeMode mode, OverlayBase kind) {
  const auto overlay = std::make_shared<Overlay>(std::move(base), files, path, mode, kind);
  if (files.exists(path)) TRY(overlay->open_file());
  return with_checksums(overlay, overlay, files);
}

}  // namespace vse::devices
