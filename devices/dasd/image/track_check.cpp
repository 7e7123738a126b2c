#include "devices/dasd/image/track_check.h"

#include "devices/dasd/image/track_image.h"

namespace vse::devices {

Error track_damage(const TrackStore& store, std::uint32_t track, std::string_view what) {
  const std::uint32_t heads = store.geometry().type->heads;
  return fail(Fault::damaged, "cylinder {} head {} is damaged at {}: {}", track / heads,
              track % heads, store.place_of(track),
              store.checksum_of(track) == TrackStore::Checksum::differs
                  ? "the track does not match its checksum"
                  : what);
}

Result<Bytes> read_checked_track(TrackStore& store, std::uint32_t track) {
  auto used = used_part(TRY(store.read(track)), store.geometry().cchh(track));
  return used ? used : track_damage(store, track, used.error().detail);
}

}  // namespace vse::devices
