#pragma once

#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// Names the place. If the track has failed its checksum, that is given as the cause, not `what`.
Error track_damage(const TrackStore& store, std::uint32_t track, std::string_view what);

// The used part of a track, good until the store's next call. Damage is named with its offset.
Result<Bytes> read_checked_track(TrackStore& store, std::uint32_t track);

}  // namespace vse::devices
