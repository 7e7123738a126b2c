#pragma once

#include <set>
#include <vector>

#include "base/file.h"

namespace vse::devices {

// The checksum of each track of one image, as it is stored. Version 1; numbers are big-endian.
//   +0    (8) "VSEDSUMS"   +8 (4) version   +12 (4) Validity   +16 (4) entries   +20 (4) zero
//   +24   (8) the image's stamp   +32 (8) boot id   +40 (8) sum over the entries
//   +48   (8) checksum of the bytes before
//   +512  an entry (8) for each track, from track 0 on
//
// A table must never accuse a sound track. So it counts only if it is whole, and if neither another
// program nor a crash can have changed the image since it was saved.
class ChecksumTable {
 public:
  // Entries that are no checksums.
  static constexpr std::uint64_t none = 0;      // we never wrote the track
  static constexpr std::uint64_t outdated = 1;  // to be taken again

  enum class Validity : std::uint32_t {
    never = 0,
    this_boot = 1,  // some writes may be only in the host's cache
    always = 2,     // the image is synced and closed
    // As this_boot, but the image is being written, so its stamp is unknown. The table is saved
    // often enough to be about as old as the image.
    while_written = 3,
  };
  struct Tie {
    std::uint64_t image_stamp = 0;
    std::uint64_t boot_id = 0;
    bool is_as_old_as_image = false;  // for load()
  };

  static std::uint64_t entry_for(Bytes used_part);
  static std::uint64_t bytes_for(std::uint32_t tracks);

  // The table lies at `offset` of its file.
  explicit ChecksumTable(std::uint64_t offset) : offset_(offset) {}

  // Entries that do not count come back as `outdated`, or as `none`.
  Result<> load(File& file, std::uint32_t tracks, Tie tie);
  std::size_t size() const { return entries_.size(); }
  std::uint64_t get(std::uint32_t track) const { return track < size() ? entries_[track] : none; }
  void set(std::uint32_t track, std::uint64_t entry);
  bool is_saved_as(Validity validity) const { return unsaved_.empty() && stored_ == validity; }

  // Before the image is written: as save(), but no loss of power leaves a table that counts.
  Result<> save_before_write(File& file, Validity validity, Tie tie);
  Result<> save(File& file, Validity validity, Tie tie);

 private:
  Result<> write_header(File& file, Validity validity, Tie tie);

  std::uint64_t offset_;
  std::vector<std::uint64_t> entries_;
  std::uint64_t sum_ = 0;
  std::set<std::size_t> unsaved_;  // pages of entries
  Validity stored_ = Validity::never;
  // The disk may hold a header that would still count after a loss of power.
  bool may_outlast_boot_ = false;
};

}  // namespace vse::devices
