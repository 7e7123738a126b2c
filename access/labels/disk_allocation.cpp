#include "access/labels/disk_space.h"
#include "base/national_characters.h"

namespace vse::access {
namespace {

constexpr RetentionDays default_retention{7};

bool occupies(const FileLabel& file, channel::TrackRange tracks) {
  return std::ranges::any_of(
      file.extents, [&](const FileExtent& extent) { return extent.tracks.overlaps(tracks); });
}

std::string protection_of(const FileLabel& file, OrdinalDate today) {
  if (file.expires.never_expires()) return file.file_id + " never expires";
  if (!file.expires.protects_on(today)) return file.file_id + " is data secured";
  return fmt::format("{} expires on {}/{:03}", file.file_id, file.expires.year, file.expires.day);
}

}  // namespace

Result<Volume> DiskSpace::first_volume() { return volume_of(statements_.extents.front()); }

Result<> DiskSpace::create(FileLabel model) {
  model_ = std::move(model);
  model_.file_id = statements_.file_id;
  model_.created = dialogue_.task().clock.now().date();
  model_.expires = expiration_date(statements_.expiry.value_or(default_retention), model_.created);
  model_.data_secured = statements_.data_secured;
  model_.last_volume = false;
  if (TRY(add_extent())) return {};
  return dialogue_.cancel(OpenCondition::no_more_extents, "every extent was bypassed");
}

Result<FileExtent> DiskSpace::extent_of(const ExtentInformation& statement,
                                        const Volume& volume) const {
  if (!statement.first_track || !statement.tracks) {
    return dialogue_.cancel(OpenCondition::no_extent_for_output,
                            "its EXTENT must give the first track and the number of tracks");
  }
  if (statement.type != 1) {
    return dialogue_.cancel(OpenCondition::invalid_extent,
                            fmt::format("only type 1 is supported, not {}", statement.type));
  }
  const channel::TrackRange tracks{*statement.first_track, *statement.tracks};
  if (tracks.count == 0 || std::uint64_t{tracks.first} + tracks.count > volume.geometry.tracks()) {
    return dialogue_.cancel(OpenCondition::invalid_extent,
                            fmt::format("{} tracks from track {} are not on a volume of {} tracks",
                                        tracks.count, tracks.first, volume.geometry.tracks()));
  }
  if (is_current(volume) && occupies(parts_.back().label, tracks)) {
    return dialogue_.cancel(
        OpenCondition::extents_overlap,
        fmt::format("the extent at track {} meets an earlier one", tracks.first));
  }
  return FileExtent{tracks, 1,
                    statement.sequence.value_or(static_cast<std::uint8_t>(next_statement_))};
}

Result<> DiskSpace::start_part(const Volume& volume) {
  TRY(check_writable(volume));
  for (const Part& part : parts_) {
    if (part.volume.cuu == volume.cuu || part.volume.geometry.type != volume.geometry.type) {
      return dialogue_.cancel(OpenCondition::invalid_extent,
                              "a file's volumes must be of one type, and each volume's EXTENT "
                              "statements must stand together");
    }
  }
  auto claim =
      TRY(FileClaim::make(dialogue_.task(), volume, model_.file_id, FileClaim::Purpose::replace));
  Part part{volume, model_, std::move(claim), track_count(), track_count()};
  part.label.file_serial = parts_.empty() ? volume.volser : label().file_serial;
  part.label.volume_sequence = narrow<std::uint16_t>(parts_.size() + 1);
  parts_.push_back(std::move(part));
  deletable_.clear();
  return {};
}

// Scratches the overlapping files and stores the label, or changes nothing and returns the
// conflict.
Result<std::optional<DiskSpace::Conflict>> DiskSpace::try_to_take(const FileExtent& extent) {
  Part& part = parts_.back();
  Task& task = dialogue_.task();
  Vtoc vtoc = TRY(Vtoc::open(task, part.volume));
  if (extent.tracks.contains(0) || extent.tracks.overlaps(vtoc.tracks())) {
    return dialogue_.cancel(OpenCondition::overlap_on_vtoc,
                            fmt::format("track 0 and tracks {} to {} hold the volume's labels",
                                        vtoc.tracks().first, vtoc.tracks().end() - 1));
  }
  std::vector<std::unique_ptr<FileClaim>> doomed;
  for (const FileLabel& file : vtoc.files()) {
    const bool has_equal_id = same_name(file.file_id, model_.file_id, task.code_page);
    if (has_equal_id ? !part.label.extents.empty() : !occupies(file, extent.tracks)) continue;
    const OpenCondition condition =
        has_equal_id ? OpenCondition::equal_file_id : OpenCondition::overlap_on_unexpired_file;
    if (file.organisation == Organisation::vsam) {
      return dialogue_.cancel(condition,
                              file.file_id + " is VSAM's, and only IDCAMS can delete it");
    }
    if (!has_equal_id) {
      auto claim = FileClaim::make(task, part.volume, file.file_id, FileClaim::Purpose::replace);
      if (!claim) return dialogue_.cancel(condition, claim.error().detail);
      doomed.push_back(*std::move(claim));
    }
    // A file of the same id that was never closed is not protected, so rerunning an interrupted job
    // does not prompt the operator.
    const bool is_protected = (file.expires.protects_on(model_.created) || file.data_secured) &&
                              !(has_equal_id && was_never_closed(file));
    if (is_protected && !deletable_.contains(file.file_id)) return Conflict{condition, file};
    vtoc.scratch(file.file_id);
  }
  FileLabel grown = part.label;
  grown.extents.push_back(extent);
  TRY(vtoc.store(grown));
  TRY(vtoc.commit());
  part.label = std::move(grown);
  part.end_track += extent.tracks.count;
  return std::nullopt;
}

Result<DiskSpace::Outcome> DiskSpace::take(const FileExtent& extent) {
  while (const std::optional<Conflict> obstacle = TRY(try_to_take(extent))) {
    const std::string detail = protection_of(obstacle->file, model_.created);
    if (TRY(dialogue_.ask(obstacle->condition, detail)) == "BYPASS") return Outcome::bypassed;
    deletable_.insert(obstacle->file.file_id);
  }
  return Outcome::taken;
}

Result<bool> DiskSpace::add_extent(bool on_new_volume) {
  for (; next_statement_ < statements_.extents.size(); ++next_statement_) {
    const ExtentInformation& statement = statements_.extents[next_statement_];
    const Volume volume = TRY(volume_of(statement));
    if (on_new_volume && is_current(volume)) continue;
    const FileExtent extent = TRY(extent_of(statement, volume));
    if (!is_current(volume)) TRY(start_part(volume));
    const auto outcome = take(extent);
    if (parts_.back().label.extents.empty()) parts_.pop_back();
    if (TRY(outcome) == Outcome::taken) {
      ++next_statement_;
      return true;
    }
  }
  return false;
}

Result<> DiskSpace::store_label(const Part& part) {
  Vtoc vtoc = TRY(Vtoc::open(dialogue_.task(), part.volume));
  if (part.label.extents.empty()) {
    vtoc.scratch(part.label.file_id);
  } else {
    TRY(vtoc.store(part.label));
  }
  return vtoc.commit();
}

Result<> DiskSpace::close(End end) {
  channel::WriteGroup group(dialogue_.task().storage_control);
  for (Part& part : parts_) {
    // A work file that was written again may end on an earlier volume than it once did.
    if (end.track < part.first_track) part.label.extents.clear();
    part.label.last_volume = end.track < part.end_track;
    const std::uint32_t last_track = std::min(end.track, part.end_track - 1) - part.first_track;
    // Reading never relies on the last TTR, so for an earlier volume its last track will do.
    part.label.last_ttr = std::min<std::uint32_t>(last_track, UINT16_MAX) << 8 |
                          (part.label.last_volume ? end.record : continued_record);
    part.label.track_balance =
        narrow<std::uint16_t>(part.label.last_volume ? end.capacity_left : 0);
    TRY(store_label(part));
  }
  return group.commit();
}

Result<> DiskSpace::scratch() {
  channel::WriteGroup group(dialogue_.task().storage_control);
  for (Part& part : parts_) {
    part.label.extents.clear();
    TRY(store_label(part));
  }
  return group.commit();
}

}  // namespace vse::access
