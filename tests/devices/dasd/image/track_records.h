#pragma once

#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/track_image.h"

namespace vse::test {

constexpr std::size_t first_data_at = devices::empty_track_bytes;

// Gives the track one record.
inline Result<> write_record(devices::TrackStore& store, std::uint32_t track,
                             std::string_view data) {
  const std::uint32_t cchh = store.geometry().cchh(track);
  ByteVector image(devices::empty_track_bytes);
  devices::format_empty_track(image, cchh);
  image.resize(devices::empty_track_bytes - devices::end_marker_bytes);
  append(image, channel::dasd::Count{cchh, 1, 0, narrow<std::uint16_t>(data.size())}.encode());
  append(image, bytes_of(data));
  image.resize(image.size() + devices::end_marker_bytes, 0xFF);
  return store.write(track, 0, image);
}

// The data of the track's one record; empty if it has none.
inline Result<std::string> read_record(devices::TrackStore& store, std::uint32_t track) {
  const Bytes image = TRY(devices::read_checked_track(store, track));
  const Bytes rest = image.subspan(first_data_at);
  return std::string(
      chars_of(rest.first(rest.size() - std::min(rest.size(), devices::end_marker_bytes))));
}

}  // namespace vse::test
