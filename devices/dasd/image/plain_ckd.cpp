#include "devices/dasd/image/plain_ckd.h"

#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

// Alternate cylinders may follow the largest volume's.
constexpr std::uint64_t image_cylinders_max = 65'535;
constexpr std::string_view file_marks = "123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

struct CkdFile {
  std::unique_ptr<File> file;
  std::uint32_t first_track = 0;
  bool unsynced = true;  // at first too: an earlier process may have been killed
};

class PlainCkd final : public TrackStore {
 public:
  PlainCkd(std::vector<CkdFile> parts, channel::DiskGeometry geometry, std::size_t track_bytes,
           bool read_only)
      : parts_(std::move(parts)),
        geometry_(geometry),
        empty_track_(track_bytes),
        read_only_(read_only),
        kinds_(geometry.tracks()) {}

  const std::string& name() const override { return parts_.front().file->name(); }
  channel::DiskGeometry geometry() const override { return geometry_; }
  bool read_only() const override { return read_only_; }
  std::size_t track_bytes() const override { return empty_track_.size(); }
  bool reads_outlast_writes() const override { return true; }
  bool last_read_lasts() const override { return last_read_lasts_; }

  std::string place_of(std::uint32_t track) const override {
    const CkdFile& part = parts_[part_holding(track)];
    return fmt::format("offset {} of {}", offset_in(part, track), part.file->name());
  }

  Result<Bytes> read(std::uint32_t track) override { return stream(track, {}); }

  Result<Bytes> stream(std::uint32_t track, Buffer spare) override {
    const CkdFile& part = parts_[part_holding(track)];
    // In a sequential read, a track that has records is usually followed by another.
    if (kinds_[track] == Kind::unknown && (spare.empty() || track != after_records_))
      find_holes_from(part, track);
    if (kinds_[track] != Kind::hole) {
      const Bytes image = TRY(spare.empty() ? part.file->view(offset_in(part, track), track_bytes())
                                            : copy_used_part(part, track, spare));
      last_read_lasts_ = !spare.empty() || part.file->view_is_mapped();
      static constexpr std::array<std::uint8_t, empty_track_bytes> zeros{};
      if (count_field_bits(image, home_address_bytes) != 0 ||
          !same_bytes(image.first(zeros.size()), zeros)) {
        after_records_ = track + 1;
        return image;
      }
    }
    format_empty_track(empty_track_, geometry_.cchh(track));
    return Bytes(empty_track_);
  }

  Result<> write(std::uint32_t track, std::size_t offset, Bytes bytes) override {
    assert(offset + bytes.size() <= track_bytes());
    return write_in_one_file({track, 1}, offset, bytes);
  }

  Result<> write_tracks(std::uint32_t first, Bytes images) override {
    const channel::TrackRange tracks{first, narrow<std::uint32_t>(images.size() / track_bytes())};
    return part_holding(first) == part_holding(tracks.end() - 1)
               ? write_in_one_file(tracks, 0, images)
               : TrackStore::write_tracks(first, images);
  }

  Result<> sync() override {
    for (CkdFile& part : parts_) {
      if (part.unsynced && !read_only_) TRY(part.file->sync());
      part.unsynced = false;
    }
    return {};
  }

  Result<> check_files() override {
    for (const CkdFile& part : parts_) TRY(part.file->check_unchanged());
    return {};
  }

  Result<std::uint64_t> stamp() override {
    std::uint64_t all = 0;
    for (const CkdFile& part : parts_) all = TRY(part.file->stamp()).digest(all);
    return all;
  }

 private:
  enum class Kind : std::uint8_t { unknown, stored, hole };

  Result<> write_in_one_file(channel::TrackRange tracks, std::size_t offset, Bytes bytes) {
    if (read_only_) return fail(Fault::bad_request, "{} is read-only", name());
    CkdFile& part = parts_[part_holding(tracks.first)];
    part.unsynced = true;
    std::fill_n(kinds_.begin() + tracks.first, tracks.count, Kind::stored);
    return part.file->write(offset_in(part, tracks.first) + offset, bytes);
  }

  // A track is usually as full as the previous one, and the rest of it is a hole in the file.
  Result<Bytes> copy_used_part(const CkdFile& part, std::uint32_t track, Buffer image) {
    const std::uint64_t offset = offset_in(part, track);
    TRY(part.file->read(offset, image.first(last_used_bytes_)));
    const auto used_bytes_in = [&](Bytes known) {
      const auto used = used_part(known, geometry_.cchh(track));
      return used ? used->size() : 0;
    };
    std::size_t used_bytes = used_bytes_in(image.first(last_used_bytes_));
    if (used_bytes == 0) {
      TRY(part.file->read(offset + last_used_bytes_, image.subspan(last_used_bytes_)));
      used_bytes = used_bytes_in(image);
    }
    last_used_bytes_ = std::max(used_bytes, empty_track_bytes);
    return Bytes(image);
  }

  // Reading a hole would make the host fill its cache with zeros.
  void find_holes_from(const CkdFile& part, std::uint32_t first) {
    const std::uint64_t offset = offset_in(part, first);
    const std::uint64_t holes = (part.file->end_of_hole(offset) - offset) / track_bytes();
    kinds_[first] = Kind::stored;
    for (std::uint32_t track = first; track < first + holes && track < kinds_.size(); ++track) {
      if (kinds_[track] == Kind::hole || &parts_[part_holding(track)] != &part) break;
      kinds_[track] = Kind::hole;
    }
  }

  std::size_t part_holding(std::uint32_t track) const {
    assert(track < geometry_.tracks());
    std::size_t index = parts_.size() - 1;
    while (parts_[index].first_track > track) --index;
    return index;
  }
  std::uint64_t offset_in(const CkdFile& part, std::uint32_t track) const {
    return ImageHeader::bytes + std::uint64_t{track - part.first_track} * track_bytes();
  }

  std::vector<CkdFile> parts_;
  channel::DiskGeometry geometry_;
  ByteVector empty_track_;
  bool read_only_;
  std::vector<Kind> kinds_;
  std::size_t last_used_bytes_ = empty_track_bytes;
  std::uint32_t after_records_ = UINT32_MAX;
  bool last_read_lasts_ = false;
};

// Hercules numbers a volume's files in the character before the first period: big_1.ckd, big_2.ckd.
std::string path_of_file(std::string first_path, std::size_t index) {
  const std::size_t base = first_path.rfind('/') + 1;
  const std::size_t period = std::min(first_path.find('.', base + 1), first_path.size());
  first_path[period - 1] = file_marks[index];
  return first_path;
}

Result<ImageHeader> read_later_header(File& file, const ImageHeader& first, std::size_t index) {
  const ImageHeader header = TRY(ImageHeader::read(file));
  if (header.format != first.format || header.type != first.type ||
      header.track_bytes != first.track_bytes || header.file_number != index + 1) {
    return fail(Fault::damaged, "{} is not file {} of this volume: its header at offset 0 differs",
                file.name(), index + 1);
  }
  return header;
}

}  // namespace

Result<std::shared_ptr<TrackStore>> open_plain_ckd(FileSystem& files, const std::string& path,
                                                   const ImageHeader& header, VolumeMode mode) {
  if (header.file_number > 1) {
    return fail(Fault::bad_request, "{} is file {} of a volume; name its first file, {}", path,
                header.file_number, path_of_file(path, 0));
  }
  const std::uint64_t cylinder_bytes = header.track_bytes * header.type->heads;
  std::vector<CkdFile> parts;
  auto first = TRY(open_image_file(files, path, mode));
  parts.push_back({std::move(first)});
  std::uint64_t cylinders = 0;
  for (ImageHeader current = header;;) {
    File& file = *parts.back().file;
    const std::uint64_t size = TRY(file.size());
    const bool is_last = current.file_number == 0 || current.last_cylinder == 0;
    const std::uint64_t end = is_last
                                  ? cylinders + divide_up(size - ImageHeader::bytes, cylinder_bytes)
                                  : current.last_cylinder + 1;
    if (end <= cylinders || end > image_cylinders_max) {
      return fail(Fault::damaged, "{} is damaged: it ends at offset {}, with cylinder count {}",
                  file.name(), size, end);
    }
    if (size != ImageHeader::bytes + (end - cylinders) * cylinder_bytes &&
        mode == VolumeMode::update) {
      return cut_short_image(file.name(), size);
    }
    cylinders = end;
    if (is_last) break;
    if (parts.size() == file_marks.size()) {
      return fail(Fault::damaged, "{} is damaged at offset 18: no file can follow it", file.name());
    }
    auto next = TRY(open_image_file(files, path_of_file(path, parts.size()), mode));
    current = TRY(read_later_header(*next, header, parts.size()));
    parts.push_back({std::move(next), narrow<std::uint32_t>(cylinders * header.type->heads)});
  }
  const channel::DiskGeometry geometry{header.type, narrow<std::uint32_t>(cylinders)};
  return std::make_shared<PlainCkd>(std::move(parts), geometry, header.track_bytes,
                                    mode != VolumeMode::update);
}

}  // namespace vse::devices
