#include "devices/dasd/image/compressed_ckd.h"

#include "base/checksum.h"
#include "devices/compression/compression.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

using cckd::NullTrack;
using channel::dasd::Count;

struct CckdLayout {
  channel::DiskGeometry geometry;
  std::size_t track_bytes = 0;
  std::uint64_t file_bytes = 0;
  std::size_t offset_bytes = 0;
  bool big_endian = false;
  NullTrack null_track = NullTrack::empty;

  std::uint64_t number(Bytes raw, std::size_t at, std::size_t width) const {
    return big_endian ? load_be(raw, at, width) : load_le(raw, at, width);
  }
};

bool format_null_track(Buffer image, std::uint32_t cchh, NullTrack form) {
  const bool has_blocks = form == NullTrack::linux_blocks;
  const std::uint8_t records = has_blocks ? 12 : form == NullTrack::end_of_file ? 1 : 0;
  Count count{cchh, 0, 0, narrow<std::uint16_t>(has_blocks ? 4096 : 0)};
  const std::size_t used = empty_track_bytes + records * count.record_bytes();
  if (used > image.size()) return false;
  format_empty_track(image, cchh);
  std::size_t at = empty_track_bytes - end_marker_bytes;
  for (count.record = 1; count.record <= records; ++count.record, at += count.record_bytes()) {
    copy_bytes(count.encode(), image.subspan(at));
  }
  put_end_marker(image, at);
  return true;
}

class CompressedCkd final : public TrackStore {
 public:
  CompressedCkd(std::unique_ptr<File> file, const CckdLayout& layout,
                std::shared_ptr<TrackStore> below)
      : file_(std::move(file)), layout_(layout), below_(std::move(below)) {}

  const std::string& name() const override { return below_ ? below_->name() : file_->name(); }
  channel::DiskGeometry geometry() const override { return layout_.geometry; }
  bool read_only() const override { return true; }
  std::size_t track_bytes() const override { return layout_.track_bytes; }
  Result<> sync() override { return {}; }
  Result<> write(std::uint32_t /*track*/, std::size_t /*offset*/, Bytes /*bytes*/) override {
    return fail(Fault::bad_request, "{} is read-only", name());
  }

  Result<Bytes> read(std::uint32_t track) override {
    assert(track < layout_.geometry.tracks());
    Expanded& slot = recent_[track % recent_.size()];
    if (slot.track != track) {
      const Entry entry = TRY(find(track));
      if (is_below(entry.offset)) return below_->read(track);
      slot.track.reset();
      slot.image.assign(track_bytes(), 0);
      TRY(load(track, entry, slot.image));
      slot.track = track;
    }
    return Bytes(slot.image);
  }

  Result<> check_files() override {
    TRY(file_->check_unchanged());
    return below_ ? below_->check_files() : Result<>{};
  }

  Result<std::uint64_t> stamp() override {
    const std::uint64_t of_below = below_ ? TRY(below_->stamp()) : 0;
    return TRY(file_->stamp()).digest(of_below);
  }

  // Of the stored bytes, which need no expansion, and stay the same when Hercules moves them.
  Result<std::uint64_t> fingerprint(std::uint32_t track) override {
    const Entry entry = TRY(find(track));
    if (is_below(entry.offset)) return below_->fingerprint(track);
    if (entry.offset == 0) return static_cast<std::uint64_t>(null_form(entry.length));
    return checksum(TRY(view(track, entry.offset, entry.length)));
  }

 private:
  struct Expanded {
    std::optional<std::uint32_t> track;
    ByteVector image;
  };
  struct Entry {
    std::uint64_t offset = 0;
    std::size_t length = 0;
  };

  Error damage(std::uint32_t track, std::uint64_t offset, std::string_view what) const {
    const std::uint32_t heads = layout_.geometry.type->heads;
    return fail(Fault::damaged, "{} is damaged at offset {} (cylinder {} head {}): {}",
                file_->name(), offset, track / heads, track % heads, what);
  }

  Result<Bytes> view(std::uint32_t track, std::uint64_t offset, std::size_t length) {
    if (offset < cckd::first_level_at || offset > layout_.file_bytes ||
        length > layout_.file_bytes - offset) {
      return damage(track, offset, "that is outside the file's data");
    }
    return file_->view(offset, length);
  }

  bool is_below(std::uint64_t offset) const {
    return below_ && offset == UINT64_MAX >> (64 - 8 * layout_.offset_bytes);
  }

  Result<Entry> find(std::uint32_t track) {
    const std::size_t width = layout_.offset_bytes;
    const Bytes group =
        TRY(view(track, cckd::first_level_at + track / cckd::group_tracks * width, width));
    const std::uint64_t table = layout_.number(group, 0, width);
    if (is_below(table)) return Entry{table};
    if (table == 0) return Entry{0, static_cast<std::size_t>(layout_.null_track)};
    const Bytes entries = TRY(view(track, table, cckd::group_tracks * 2 * width));
    const std::size_t at = track % cckd::group_tracks * 2 * width;
    return Entry{layout_.number(entries, at, width), layout_.number(entries, at + width, 2)};
  }

  // Old releases of Hercules wrote 0 for the null tracks of Linux volumes.
  NullTrack null_form(std::size_t length) const {
    const bool is_stated = length == 0 ? layout_.null_track != NullTrack::linux_blocks
                                       : length <= std::size_t(NullTrack::linux_blocks);
    return is_stated ? static_cast<NullTrack>(length) : layout_.null_track;
  }

  Result<> load(std::uint32_t track, const Entry& entry, Buffer image) {
    const std::uint32_t cchh = layout_.geometry.cchh(track);
    if (entry.offset == 0) {
      if (format_null_track(image, cchh, null_form(entry.length))) return {};
      return damage(track, ImageHeader::bytes, "its null tracks do not fit the disk type");
    }
    const Bytes stored = TRY(view(track, entry.offset, entry.length));
    if (stored.size() <= home_address_bytes) {
      return damage(track, entry.offset, "the track has no length");
    }
    put_be32(image, 1, be32(stored, 1));
    if (!expand(static_cast<Compression>(stored[0] & 0x03), stored.subspan(home_address_bytes),
                image.subspan(home_address_bytes))) {
      return damage(track, entry.offset, "the track does not decompress");
    }
    if (const auto used = used_part(image, cchh); !used) {
      return damage(track, entry.offset, used.error().detail);
    }
    return {};
  }

  std::unique_ptr<File> file_;
  CckdLayout layout_;
  std::shared_ptr<TrackStore> below_;
  // Several tracks are cached, because index and data tracks are read alternately.
  std::array<Expanded, 127> recent_;
};

}  // namespace

Result<std::shared_ptr<TrackStore>> open_compressed_ckd(std::unique_ptr<File> file,
                                                        const ImageHeader& header, bool will_change,
                                                        std::shared_ptr<TrackStore> below) {
  const bool wide = header.format == ImageFormat::cckd64;
  const std::uint64_t file_bytes = TRY(file->size());
  const Bytes raw = TRY(file->view(ImageHeader::bytes, cckd::header_bytes));
  const std::uint64_t cylinders = load_le(raw, wide ? 12 : 40, 4);
  const std::uint8_t null_track = raw[wide ? 72 : 44];
  const CckdLayout layout{.geometry = {header.type, narrow<std::uint32_t>(cylinders)},
                          .track_bytes = header.track_bytes,
                          .file_bytes = file_bytes,
                          .offset_bytes = wide ? 8U : 4U,
                          .big_endian = (raw[3] & cckd::big_endian_option) != 0,
                          .null_track = static_cast<NullTrack>(null_track)};
  if (cylinders == 0 || layout.number(raw, 8, 4) != cckd::group_tracks ||
      layout.number(raw, 4, 4) != divide_up(cylinders * header.type->heads, cckd::group_tracks) ||
      layout.null_track > NullTrack::linux_blocks) {
    return fail(Fault::damaged, "{} is damaged at offset {}: its tables do not fit {} cylinders",
                file->name(), ImageHeader::bytes, cylinders);
  }
  if (cylinders > UINT16_MAX) {
    return fail(Fault::unsupported,
                "{} has {} cylinders; extended address volumes are not supported", file->name(),
                cylinders);
  }
  if (will_change && file_bytes < layout.number(raw, wide ? 16 : 12, layout.offset_bytes)) {
    return cut_short_image(file->name(), file_bytes);
  }
  if (below && (below->geometry().type != header.type || below->geometry().cylinders != cylinders ||
                below->track_bytes() != header.track_bytes)) {
    return fail(Fault::damaged, "{} is no shadow file of {}: it is for a {} of {} cylinders",
                file->name(), below->name(), header.type->name, cylinders);
  }
  return std::make_shared<CompressedCkd>(std::move(file), layout, std::move(below));
}

}  // namespace vse::devices
