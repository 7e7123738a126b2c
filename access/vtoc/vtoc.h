#pragma once

#include <memory>

#include "access/vtoc/dscb.h"
#include "access/vtoc/volume.h"

namespace vse::access {

// The volume has no VTOC, as opposed to one that cannot be read.
enum class VtocCondition { missing };

// A volume's table of contents, read whole. It holds a WriteGroup, so while it lives no other
// task changes any VTOC or commits anything: keep it briefly, and never across an operator reply
// or a data write that should bypass the journal. Changes reach the volume only at commit().
class Vtoc {
 public:
  static constexpr std::size_t extents_max = 255;

  static Result<Vtoc> open(Task& task, const Volume& volume);

  const Volume& volume() const { return volume_; }
  channel::TrackRange tracks() const { return tracks_; }
  // In the VTOC's order.
  std::vector<FileLabel> files() const;
  // Null if there is none.
  const FileLabel* find(std::string_view file_id) const;
  // Tracks that no file, label or VTOC occupies, in order. Alternate tracks are not among them.
  std::vector<channel::TrackRange> free_space() const;
  std::size_t free_labels() const;
  // Labels that could not be read whole. Such a VTOC can be listed and read, but not changed.
  const std::vector<std::string>& damage() const { return damage_; }
  // An Error if that file's label is one of them.
  Result<> check_label(std::string_view file_id) const;

  // Adds the label, or replaces the one with its file-id. It is the caller that checks overlaps.
  Result<> store(const FileLabel& label);
  void scratch(std::string_view file_id);
  // The Vtoc must not be used afterwards.
  Result<> commit();

 private:
  struct Slot {
    RecordAddress address;
    Dscb dscb;
    bool changed = false;
  };
  struct Entry {
    FileLabel label;
    std::vector<std::size_t> slots;  // the format 1, then the labels chained to it
    std::string damage;
  };

  Vtoc(Task& task, Volume volume);
  Result<> read_slots();
  Result<> read_track(std::uint32_t track);
  Result<> follow_chain(Entry& entry) const;
  std::vector<Entry>::iterator entry_for(std::string_view file_id);
  void release(std::size_t slot);
  Result<> write_changed_slots();

  Task* task_;
  Volume volume_;
  std::unique_ptr<channel::WriteGroup> group_;
  DscbCodec codec_;
  channel::TrackRange tracks_;
  std::vector<Slot> slots_;
  std::size_t format4_slot_ = 0;
  std::vector<Entry> entries_;
  std::vector<std::string> damage_;
};

}  // namespace vse::access
