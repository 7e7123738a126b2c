// How the head moves between tracks and along one.
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/track_image.h"

namespace vse::devices {

namespace ccw = channel::dasd;

bool Dasd::move_to(std::uint32_t track) {
  const auto holds = [track](channel::TrackRange range) { return range.contains(track); };
  if (track >= geometry_.tracks() || (chain_.extent && !holds(*chain_.extent)) ||
      (chain_.fence && std::ranges::none_of(*chain_.fence, holds))) {
    return refuse(file_protected);
  }
  if (const auto selected = buffer_.select(track); !selected) return host_failed(selected.error());
  track_ = track;
  must_check_files_ |= track == 0;
  chain_.has_track = true;
  chain_.costed_to = 0;
  pass_home_address();
  return true;
}

// Only inside a domain does a multitrack command go on into the next cylinder.
bool Dasd::switch_head() {
  if (!in_domain()) {
    if ((chain_.file_mask & ccw::mask::seek_bits) == ccw::mask::inhibit_seeks) {
      return refuse(file_protected);
    }
    if ((track_ + 1) % geometry_.type->heads == 0) return refuse({ccw::sense::end_of_cylinder});
  }
  return move_to(track_ + 1);
}

void Dasd::pass_home_address() {
  chain_.field = Field::home_address;
  chain_.record_at = 0;
  chain_.next_at = home_address_bytes;
}

// Passing the index point a second time means that the whole track has been searched.
bool Dasd::pass_index() {
  if (is_multitrack() && !in_domain()) {
    chain_.index_passed = false;
    return switch_head();
  }
  if (std::exchange(chain_.index_passed, true)) return refuse(no_record_found);
  if (is_multitrack()) return switch_head();
  pass_home_address();
  return true;
}

bool Dasd::at_end_of_track() const { return is_end_marker(buffer_.image(), chain_.next_at); }

bool Dasd::pass_count() {
  const Bytes image = buffer_.image();
  const Count count = Count::decode(image.subspan(chain_.next_at));
  const std::size_t end = chain_.next_at + count.record_bytes();
  // Zeros are what a torn write leaves, and no access method writes such a count field.
  const bool is_blank =
      chain_.next_at > home_address_bytes && count_field_bits(image, chain_.next_at) == 0;
  if (is_blank || end + end_marker_bytes > image.size()) {
    if (buffer_.store().checksum_of(track_) == TrackStore::Checksum::differs)
      return host_failed(track_damage(buffer_.store(), track_, {}));
    const std::uint32_t heads = geometry_.type->heads;
    return host_failed(
        fail(Fault::damaged,
             "cylinder {} head {} is damaged: byte {} of the track at {} starts no record",
             track_ / heads, track_ % heads, chain_.next_at, buffer_.store().place_of(track_)));
  }
  chain_.field = Field::count;
  chain_.count = count;
  chain_.record_at = std::exchange(chain_.next_at, end);
  return true;
}

bool Dasd::find_count(Records which) {
  for (;;) {
    if (at_end_of_track()) {
      if (!pass_index()) return false;
    } else {
      if (!pass_count()) return false;
      if (which == Records::all || chain_.record_at != home_address_bytes) return true;
    }
  }
}

bool Dasd::settle() {
  if (buffer_.is_settled()) return true;
  const auto settled = buffer_.settle();
  return settled || host_failed(settled.error());
}

}  // namespace vse::devices
