#pragma once

#include <memory>

#include "base/large_buffer.h"
#include "devices/dasd/image/track_store.h"

namespace vse::devices {

// The track under the head. Reading uses the store's own bytes. Changes are gathered, so that the
// store gets one write for a run of updated records, a formatted track, or a run of full tracks.
class TrackBuffer {
 public:
  explicit TrackBuffer(std::shared_ptr<TrackStore> store);

  TrackStore& store() const { return *store_; }
  Result<> select(std::uint32_t track);
  // Says that this track, about to be selected, starts a long run.
  void expect_run(std::uint32_t track) { stream_goes_on_at_ = track; }
  // Hands the changes to the store and forgets the track, which others may then change.
  Result<> release();

  // The track image. Count fields are always current; keys and data only after settle().
  Bytes image() const { return image_; }
  bool is_settled() const { return formatting_ || changed_end_ == 0; }
  Result<> settle();

  // The caller fills what these give. An update replaces bytes of one record, of which
  // `unchanged_before` precede them.
  Result<Buffer> update(std::size_t offset, std::size_t length, std::size_t unchanged_before);
  // The track then ends after these bytes.
  Result<Buffer> format(std::size_t offset, std::size_t length);

 private:
  Result<> flush();
  bool is_nearly_full() const;
  void add_to_run();
  void keep(std::size_t begin, std::size_t end);

  std::shared_ptr<TrackStore> store_;
  std::uint32_t track_ = 0;
  Bytes image_;  // empty if no track is selected
  ByteVector streamed_;
  std::uint32_t stream_goes_on_at_ = UINT32_MAX;
  // Full tracks not yet written to the store, which end before `run_end_`, followed by `changed_`.
  LargeBuffer images_;
  std::uint32_t run_tracks_ = 0;
  std::uint32_t run_end_ = 0;
  Buffer changed_;
  std::size_t changed_begin_ = 0;
  std::size_t changed_end_ = 0;
  bool formatting_ = false;  // `changed_` holds the whole track
};

}  // namespace vse::devices
