#include "devices/dasd/image/track_store.h"

#include "base/checksum.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {

Result<std::uint64_t> TrackStore::fingerprint(std::uint32_t track) {
  const Bytes image = TRY(read(track));
  const auto used = used_part(image, geometry().cchh(track));
  return checksum(used ? *used : image);
}

}  // namespace vse::devices
