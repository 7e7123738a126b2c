#pragma once

#include <string>

#include "base/bytes.h"
#include "base/result.h"
#include "channel/dasd/geometry.h"

namespace vse::devices {

// The tracks of one volume, whatever file format holds them. One thread at a time.
// A track image is Hercules': the home address (5), then count (8), key and data of each record
// from record 0 on, then eight X'FF'. What follows them means nothing.
class TrackStore {
 public:
  virtual ~TrackStore() = default;
  virtual const std::string& name() const = 0;
  virtual channel::DiskGeometry geometry() const = 0;
  virtual bool read_only() const = 0;
  // The size of every track image.
  virtual std::size_t track_bytes() const = 0;
  // Where a track is kept, for a message about its damage.
  virtual std::string place_of(std::uint32_t /*track*/) const { return name(); }

  // The whole image, unchecked, good until the next call. A track never written has record 0 only.
  virtual Result<Bytes> read(std::uint32_t track) = 0;
  // As read(), for long sequential reads, where copying into the track-sized `spare` costs less
  // than mapping pages. The bytes after the end marker are undefined.
  virtual Result<Bytes> stream(std::uint32_t track, Buffer /*spare*/) { return read(track); }
  // True if the result of read() stays valid after write() and sync(), though it may be stale.
  virtual bool reads_outlast_writes() const { return false; }
  // True if the last non-empty track that was read stays valid after later reads too.
  virtual bool last_read_lasts() const { return false; }
  // Replaces part of the image. The first write to a track never written starts at offset 0, so a
  // format write always does. A crash may lose or tear the write until sync() has returned, but
  // harms no other byte.
  virtual Result<> write(std::uint32_t track, std::size_t offset, Bytes bytes) = 0;
  // Replaces the whole images of consecutive tracks.
  virtual Result<> write_tracks(std::uint32_t first, Bytes images) {
    for (; !images.empty(); images = images.subspan(track_bytes()))
      TRY(write(first++, 0, images.first(track_bytes())));
    return {};
  }
  virtual Result<> sync() = 0;

  // An Error, from then on, once another program has changed one of the volume's files.
  virtual Result<> check_files() = 0;
  // Differs once one of those files has been written, or copied without its time.
  virtual Result<std::uint64_t> stamp() = 0;
  // Differs if the track does.
  virtual Result<std::uint64_t> fingerprint(std::uint32_t track);

  enum class Checksum { none, kept, differs };
  // `differs` is known only once the track has been read.
  virtual Checksum checksum_of(std::uint32_t /*track*/) const { return Checksum::none; }
  // Stores the checksums of what was written, without a sync, so that they survive `kill -9`.
  virtual void save_checksums() {}
};

}  // namespace vse::devices
