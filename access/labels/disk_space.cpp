#include "access/labels/disk_space.h"

#include "access/labels/open_observer.h"
#include "access/piocs/excp.h"

namespace vse::access {
namespace {

constexpr std::uint8_t user_label_extent = 0x40;
constexpr std::uint8_t split_cylinder_extent = 0x80;

// Some systems never set the last-volume bit. A file goes on to another volume only when this one
// is full, or after FEOV, which our own labels show by their last record number.
bool ends_before_space_does(const FileLabel& label, const channel::DiskType& type) {
  const std::uint32_t last_record = label.last_ttr & 0xFF;
  if (last_record == continued_record) return false;
  std::uint32_t tracks = 0;
  for (const FileExtent& extent : label.extents) tracks += extent.tracks.count;
  return (label.last_ttr >> 8) + 1 < tracks ||
         last_record < type.records_per_track(label.key_bytes, label.block_bytes) ||
         label.track_balance >= type.last_record_cost(label.key_bytes, label.block_bytes);
}

}  // namespace

// An EXTENT that omits the unit or the volume inherits it from the previous EXTENT.
DiskSpace::DiskSpace(OpenDialogue dialogue, DiskLabel statements, std::optional<LogicalUnit> unit)
    : dialogue_(std::move(dialogue)), statements_(std::move(statements)) {
  if (statements_.extents.empty()) statements_.extents.emplace_back();
  std::string volser;
  for (ExtentInformation& extent : statements_.extents) {
    if (extent.volser.empty() && (!extent.unit || extent.unit == unit)) extent.volser = volser;
    if (!extent.unit) extent.unit = unit;
    unit = extent.unit;
    volser = extent.volser;
  }
}

Result<Volume> DiskSpace::volume_of(const ExtentInformation& statement) {
  Task& task = dialogue_.task();
  if (!statement.unit && statement.volser.empty()) {
    return dialogue_.cancel(OpenCondition::invalid_unit,
                            "add // EXTENT SYSnnn,volser after the DLBL, and assign that unit");
  }
  if (statement.unit) {
    dialogue_.set_place(*statement.unit);
    const auto device = device_of(task, *statement.unit);
    if (!device || (*device)->info().device_class != channel::DeviceClass::disk) {
      return dialogue_.cancel(
          OpenCondition::invalid_unit,
          fmt::format("the unit is not assigned to a disk; add // ASSGN {},DISK,VOL={},SHR",
                      statement.unit->name(),
                      statement.volser.empty() ? "volser" : statement.volser));
    }
  }
  const Volume volume = TRY(statement.unit ? read_volume(task, *statement.unit)
                                           : find_volume(task, statement.volser));
  dialogue_.set_place(volume.unit, volume.volser);
  if (!statement.volser.empty() && statement.volser != volume.volser) {
    return dialogue_.cancel(
        OpenCondition::wrong_pack,
        fmt::format("the EXTENT names volume {}; assign the unit to that one", statement.volser));
  }
  return volume;
}

Result<> DiskSpace::check_writable(const Volume& volume) const {
  if (!volume.read_only) return {};
  return dialogue_.cancel(OpenCondition::invalid_unit, "the volume is read-only");
}

bool DiskSpace::is_current(const Volume& volume) const {
  return !parts_.empty() && parts_.back().volume.cuu == volume.cuu;
}

Result<> DiskSpace::check_existing(const FileLabel& label) const {
  const std::string& id = label.file_id;
  if (label.organisation == Organisation::vsam || label.organisation == Organisation::isam) {
    return dialogue_.cancel(OpenCondition::invalid_function,
                            id + (label.organisation == Organisation::vsam
                                      ? " belongs to VSAM; add the VSAM operand to the DLBL"
                                      : " is an ISAM file, and ISAM is not supported"));
  }
  if (std::ranges::count(label.extents, split_cylinder_extent, &FileExtent::type) != 0) {
    return dialogue_.cancel(OpenCondition::invalid_extent, "split cylinders are not supported");
  }
  if (was_never_closed(label)) {
    return dialogue_.cancel(OpenCondition::no_format_1,
                            id + " was never closed, so its end is unknown; run the job that "
                                 "writes it again");
  }
  if (!parts_.empty() && (label.volume_sequence != parts_.back().label.volume_sequence + 1 ||
                          label.file_serial != parts_.back().label.file_serial)) {
    return dialogue_.cancel(
        OpenCondition::disk_volume_sequence,
        fmt::format("this is volume {} of a file begun on {}, and does not "
                    "follow {}; check the order of the EXTENT statements",
                    label.volume_sequence, label.file_serial, parts_.back().volume.volser));
  }
  if (label.data_secured && parts_.empty()) TRY(dialogue_.ask(OpenCondition::data_secured, id));
  return {};
}

Result<> DiskSpace::add_existing_part(const Volume& volume, FileClaim::Purpose purpose) {
  const std::string& id = statements_.file_id;
  if (purpose != FileClaim::Purpose::read) TRY(check_writable(volume));
  auto claim = TRY(FileClaim::make(dialogue_.task(), volume, id, purpose));
  Part part{.volume = volume, .claim = std::move(claim)};
  {
    const Vtoc vtoc = TRY(Vtoc::open(dialogue_.task(), volume));
    if (vtoc.find(id) == nullptr) {
      return dialogue_.cancel(OpenCondition::no_format_1, "the volume has no file " + id);
    }
    TRY(vtoc.check_label(id));
    part.label = *vtoc.find(id);
  }
  TRY(check_existing(part.label));
  std::erase_if(part.label.extents,
                [](const FileExtent& extent) { return extent.type == user_label_extent; });
  part.first_track = part.end_track = track_count();
  for (const FileExtent& extent : part.label.extents) part.end_track += extent.tracks.count;
  parts_.push_back(std::move(part));
  return {};
}

Result<> DiskSpace::open_existing(FileClaim::Purpose purpose) {
  for (const ExtentInformation& statement : statements_.extents) {
    const Volume volume = TRY(volume_of(statement));
    if (!is_current(volume)) TRY(add_existing_part(volume, purpose));
    if (parts_.back().label.last_volume) break;
  }
  const FileLabel& first = label();
  const FileLabel& last = parts_.back().label;
  // Only labels that state the record format can be trusted to mark the last volume.
  if (!last.last_volume && last.record_format != 0) {
    if (!ends_before_space_does(last, *parts_.back().volume.geometry.type)) {
      return dialogue_.cancel(OpenCondition::no_more_extents,
                              last.file_id + " goes on on another volume; add an EXTENT for it");
    }
    dialogue_.tell(
        fmt::format("{} is taken to end on {}, where it has room left, though its label does not "
                    "mark the last volume",
                    last.file_id, parts_.back().volume.volser));
  }
  if (first.volume_sequence > 1) {
    dialogue_.tell(fmt::format("reading starts with volume {} of {}, which begins on {}",
                               first.volume_sequence, first.file_id, first.file_serial));
  }
  return {};
}

DiskSpace::Run DiskSpace::run_from(std::uint32_t track) const {
  assert(track < track_count());
  const Part& part = *std::ranges::upper_bound(parts_, track, {}, &Part::end_track);
  std::uint32_t skipped = track - part.first_track;
  auto extent = part.label.extents.begin();
  for (; skipped >= extent->tracks.count; ++extent) skipped -= extent->tracks.count;
  return {part.volume, {extent->tracks.first + skipped, extent->tracks.count - skipped}};
}

std::uint32_t DiskSpace::next_volume_from(std::uint32_t track) const {
  const auto part = std::ranges::upper_bound(parts_, track, {}, &Part::end_track);
  return part == parts_.end() ? track_count() : part->end_track;
}

Result<> DiskSpace::check_volumes() const {
  for (const Part& part : parts_) TRY(check_unchanged(dialogue_.task(), part.volume));
  return {};
}

void DiskSpace::report_open(bool writes) const {
  if (parts_.empty()) return;
  report_opened(dialogue_.task(),
                {OpenedFile::Medium::disk, label().file_id, parts_[0].volume.volser, writes});
}

}  // namespace vse::access
