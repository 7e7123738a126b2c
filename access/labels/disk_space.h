#pragma once

#include <set>

#include "access/labels/file_claim.h"
#include "access/labels/open_dialogue.h"
#include "access/vtoc/vtoc.h"

namespace vse::access {

// The tracks of an open disk file, numbered from 0 across its extents and volumes, and its labels.
// disk_space.cpp finds a file that exists; disk_allocation.cpp makes a new one.
class DiskSpace {
 public:
  // A run of the file's tracks, to the end of one extent.
  struct Run {
    const Volume& volume;
    channel::TrackRange tracks;
  };
  // Where a file ends, for its label.
  struct End {
    std::uint32_t track = 0;
    std::uint8_t record = 0;
    std::uint32_t capacity_left = 0;
  };

  // `unit` is the DTF's, for EXTENT statements that name none.
  DiskSpace(OpenDialogue dialogue, DiskLabel statements, std::optional<LogicalUnit> unit);

  Result<> open_existing(FileClaim::Purpose purpose);
  // The volume that a new file will start on.
  Result<Volume> first_volume();
  // Takes the first extent. `model` has the organisation and the record format.
  Result<> create(FileLabel model);
  // Takes the next EXTENT, if need be the first on another volume. False if there is none.
  Result<bool> add_extent(bool on_new_volume = false);
  // Completes the labels of a new file, after all earlier writes are safe.
  Result<> close(End end);
  Result<> scratch();
  // For CLOSE of input: an Error if an image has changed while the file was read.
  Result<> check_volumes() const;
  // Tells the OpenObserver, if there is one.
  void report_open(bool writes) const;

  const OpenDialogue& dialogue() const { return dialogue_; }
  const FileLabel& label() const { return parts_.front().label; }
  std::uint32_t track_count() const { return parts_.empty() ? 0 : parts_.back().end_track; }
  Run run_from(std::uint32_t track) const;
  // The first track on the volume after the one that holds `track`, or else track_count().
  std::uint32_t next_volume_from(std::uint32_t track) const;

 private:
  // What the file has on one volume.
  struct Part {
    Volume volume;
    FileLabel label;
    std::unique_ptr<FileClaim> claim;
    std::uint32_t first_track = 0;
    std::uint32_t end_track = 0;
  };
  enum class Outcome { taken, bypassed };
  struct Conflict {
    OpenCondition condition;
    FileLabel file;
  };

  Result<Volume> volume_of(const ExtentInformation& statement);
  Result<> check_writable(const Volume& volume) const;
  bool is_current(const Volume& volume) const;
  Result<> add_existing_part(const Volume& volume, FileClaim::Purpose purpose);
  Result<> check_existing(const FileLabel& label) const;

  Result<FileExtent> extent_of(const ExtentInformation& statement, const Volume& volume) const;
  Result<> start_part(const Volume& volume);
  Result<Outcome> take(const FileExtent& extent);
  Result<std::optional<Conflict>> try_to_take(const FileExtent& extent);
  Result<> store_label(const Part& part);

  OpenDialogue dialogue_;
  DiskLabel statements_;
  std::vector<Part> parts_;
  FileLabel model_;
  std::size_t next_statement_ = 0;
  std::set<std::string> deletable_;  // files on the last volume that the operator agreed to delete
};

// The record number in the last TTR of each of our files' volumes but the last.
constexpr std::uint8_t continued_record = 0xFF;

// True from a new file's OPEN until its CLOSE records the end of the file in the label.
inline bool was_never_closed(const FileLabel& label) {
  return !label.last_volume && label.last_ttr == 0 && label.record_format != 0;
}

}  // namespace vse::access
