#include "devices/dasd/image/image_writer.h"

#include "devices/compression/compression.h"
#include "devices/dasd/image/compressed_ckd.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

constexpr std::size_t first_level_entry_bytes = 4;
constexpr std::size_t second_level_entry_bytes = 8;

Result<Bytes> track_that_fits(const TrackSource& source, std::uint32_t track,
                              const ImageHeader& header) {
  const Bytes image = TRY(source(track));
  if (image.size() <= header.track_bytes) return image;
  return fail(Fault::damaged, "track {} holds more than a track of a {} can", track,
              header.type->name);
}

bool is_empty_track(Bytes image, std::uint32_t cchh) {
  std::array<std::uint8_t, empty_track_bytes> empty{};
  format_empty_track(empty, cchh);
  return same_bytes(image, empty);
}

// Hercules takes a stored track with no more than an end-of-file record for damage.
bool is_end_of_file_track(Bytes image, std::uint32_t cchh) {
  constexpr std::size_t count_at = empty_track_bytes - end_marker_bytes;
  std::array<std::uint8_t, empty_track_bytes + channel::dasd::Count::bytes> track{};
  format_empty_track(track, cchh);
  copy_bytes(channel::dasd::Count{cchh, 1, 0, 0}.encode(), Buffer(track).subspan(count_at));
  put_end_marker(track, track.size() - end_marker_bytes);
  return same_bytes(image, track);
}

void append_stored_track(ByteVector& group, Bytes image) {
  ByteVector packed;
  const Bytes records = image.subspan(home_address_bytes);
  const bool is_packed = shrink(records, packed);
  group.push_back(static_cast<std::uint8_t>(is_packed ? Compression::zlib : Compression::none));
  append(group, image.subspan(1, home_address_bytes - 1));
  append(group, is_packed ? packed : records);
}

// A second-level table and its tracks, to stand at `offset`; nothing if all tracks are empty.
Result<ByteVector> compress_group(const ImageHeader& header, channel::DiskGeometry geometry,
                                  const TrackSource& source, std::uint32_t first_track,
                                  std::uint64_t offset) {
  constexpr std::size_t table_bytes = cckd::group_tracks * second_level_entry_bytes;
  ByteVector group(table_bytes);
  bool is_all_empty = true;
  for (std::uint32_t index = 0; index < cckd::group_tracks; ++index) {
    const std::uint32_t track = first_track + index;
    const std::size_t entry = index * second_level_entry_bytes;
    auto length = static_cast<std::size_t>(cckd::NullTrack::empty);
    if (track < geometry.tracks()) {
      const Bytes image = TRY(track_that_fits(source, track, header));
      const bool is_empty = is_empty_track(image, geometry.cchh(track));
      is_all_empty &= is_empty;
      if (is_end_of_file_track(image, geometry.cchh(track))) {
        length = static_cast<std::size_t>(cckd::NullTrack::end_of_file);
      } else if (!is_empty) {
        const std::size_t start = group.size();
        append_stored_track(group, image);
        store_le(group, entry, 4, offset + start);
        length = group.size() - start;
      }
    }
    store_le(group, entry + 4, 2, length);
    store_le(group, entry + 6, 2, length);
  }
  if (is_all_empty) group.clear();
  return group;
}

std::array<std::uint8_t, cckd::header_bytes> compressed_header(std::uint32_t cylinders,
                                                               std::size_t groups,
                                                               std::uint64_t file_bytes) {
  constexpr std::uint8_t no_spare_bytes = 0x01;
  constexpr std::uint16_t default_level = 0xFFFF;
  std::array<std::uint8_t, cckd::header_bytes> raw{0, 3, 1, no_spare_bytes};
  store_le(raw, 4, 4, groups);
  store_le(raw, 8, 4, cckd::group_tracks);
  store_le(raw, 12, 4, file_bytes);
  store_le(raw, 16, 4, file_bytes);
  store_le(raw, 40, 4, cylinders);
  raw[44] = static_cast<std::uint8_t>(cckd::NullTrack::empty);
  raw[45] = static_cast<std::uint8_t>(Compression::zlib);
  store_le(raw, 46, 2, default_level);
  return raw;
}

}  // namespace

Result<> write_plain_ckd(File& file, channel::DiskGeometry geometry, const TrackSource& source) {
  const ImageHeader header = ImageHeader::standard(ImageFormat::ckd, *geometry.type);
  TRY(file.write(0, header.encode()));
  std::uint64_t offset = ImageHeader::bytes;
  for (std::uint32_t track = 0; track < geometry.tracks(); ++track, offset += header.track_bytes) {
    TRY(file.write(offset, TRY(track_that_fits(source, track, header))));
  }
  TRY(file.resize(offset));
  return file.sync();
}

Result<> write_compressed_ckd(File& file, channel::DiskGeometry geometry,
                              const TrackSource& source) {
  const ImageHeader header = ImageHeader::standard(ImageFormat::cckd, *geometry.type);
  const std::size_t groups = divide_up(geometry.tracks(), cckd::group_tracks);
  ByteVector first_level(groups * first_level_entry_bytes);
  std::uint64_t end = cckd::first_level_at + first_level.size();
  for (std::size_t index = 0; index < groups; ++index) {
    const auto first_track = narrow<std::uint32_t>(index * cckd::group_tracks);
    const ByteVector group = TRY(compress_group(header, geometry, source, first_track, end));
    if (group.empty()) continue;
    if (end + group.size() > UINT32_MAX) {
      return Error{Fault::unsupported, "a CCKD image holds at most 4 GB; write a CKD image"};
    }
    store_le(first_level, index * first_level_entry_bytes, first_level_entry_bytes, end);
    TRY(file.write(end, group));
    end += group.size();
  }
  TRY(file.write(0, header.encode()));
  TRY(file.write(ImageHeader::bytes, compressed_header(geometry.cylinders, groups, end)));
  TRY(file.write(cckd::first_level_at, first_level));
  return file.sync();
}

}  // namespace vse::devices
