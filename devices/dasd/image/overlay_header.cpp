#include "devices/dasd/image/overlay_header.h"

#include <array>

#include "base/checksum.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

constexpr std::string_view overlay_signature = "VSEDOVLY";
constexpr std::size_t overlay_checksum_at = 44;
using RawOverlayHeader = std::array<std::uint8_t, overlay_checksum_at + 8>;

}  // namespace

Result<OverlayHeader> OverlayHeader::for_base(TrackStore& base) {
  const Bytes image = TRY(base.read(0));
  const auto used = used_part(image, 0);
  return OverlayHeader{.tracks = base.geometry().tracks(),
                       .track_bytes = narrow<std::uint32_t>(base.track_bytes()),
                       .first_track = checksum(used ? *used : image)};
}

Result<OverlayHeader> OverlayHeader::read(File& file) {
  RawOverlayHeader raw{};
  TRY(file.read(0, raw));
  if (!chars_of(raw).starts_with(overlay_signature)) {
    return fail(Fault::damaged, "{} is not an overlay: it has no signature at offset 0",
                file.name());
  }
  OverlayHeader header{be32(raw, 8), be32(raw, 12), be32(raw, 16), load_be(raw, 20, 8)};
  if (header.version > newest_version) {
    return fail(Fault::unsupported,
                "{} is an overlay of version {}, by offset 8; this release reads up to {}",
                file.name(), header.version, newest_version);
  }
  if (header.version == 1) return header;
  if (checksum(Bytes(raw).first(overlay_checksum_at)) != load_be(raw, overlay_checksum_at, 8))
    return fail(Fault::damaged, "{} is damaged at offset 0, in its header", file.name());
  header.base_stamp = load_be(raw, 28, 8);
  header.base_fingerprint = load_be(raw, 36, 8);
  return header;
}

Result<> OverlayHeader::write(File& file) const {
  RawOverlayHeader raw{};
  copy_bytes(bytes_of(overlay_signature), raw);
  put_be32(raw, 8, version);
  put_be32(raw, 12, tracks);
  put_be32(raw, 16, track_bytes);
  store_be(raw, 20, 8, first_track);
  store_be(raw, 28, 8, base_stamp);
  store_be(raw, 36, 8, base_fingerprint);
  store_be(raw, overlay_checksum_at, 8, checksum(Bytes(raw).first(overlay_checksum_at)));
  return file.write(0, raw);
}

Result<std::uint64_t> fingerprint_of(TrackStore& store) {
  RunningChecksum all;
  std::array<std::uint8_t, 8> bytes{};
  for (std::uint32_t track = 0; track < store.geometry().tracks(); ++track) {
    const Result<std::uint64_t> one = store.fingerprint(track);
    // A volume with a damaged track can still be used.
    if (!one && one.error().fault != Fault::damaged) return one.error();
    store_be(bytes, 0, bytes.size(), one ? *one : 0);
    all.add(bytes);
  }
  TRY(store.check_files());
  return std::max<std::uint64_t>(all.value(), 1);
}

}  // namespace vse::devices
