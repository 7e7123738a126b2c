#include "base/text.h"
#include "base/whole_files.h"
#include "devices/dasd/journal/journalled_volume.h"

// The list of snapshots is checked text, with a line for each, with its number, its source
// and its target between tabs. Snapshot N keeps the source's old tracks in the overlay
// JOURNAL.snapshot-N.

namespace vse::devices {
namespace {

constexpr std::string_view snapshot_list_heading = "VSEDSNAP ";

}  // namespace

std::string Journal::snapshot_list_path() const { return log_->name() + ".snapshots"; }

std::string Journal::overlay_path(std::uint64_t number) const {
  return fmt::format("{}.snapshot-{}", log_->name(), number);
}

Result<> Journal::load_snapshots() {
  const std::string path = snapshot_list_path();
  if (!files_.exists(path)) return {};
  const std::string text = TRY(read_checked_text(files_, path, snapshot_list_heading));
  for (const std::string_view line : split(text, '\n')) {
    if (trim(line).empty()) continue;
    const std::vector<std::string_view> fields = split(trim_right(line), '\t');
    const auto number = parse_number(fields.front());
    if (!number || fields.size() != 3 || !volumes_.contains(fields[1]) ||
        !volumes_.contains(fields[2])) {
      return fail(Fault::bad_request,
                  "{} names a volume that is not attached: {}. Attach it, or remove that file to "
                  "give up the snapshots",
                  path, printable(line));
    }
    TRY(show_snapshot(
        {*number, volumes_.find(fields[1])->second.get(), volumes_.find(fields[2])->second.get()}));
  }
  return {};
}

Result<> Journal::store_snapshots(const std::vector<Snapshot>& snapshots) {
  if (snapshots.empty()) return files_.remove(snapshot_list_path());
  std::string text;
  for (const Snapshot& snapshot : snapshots) {
    text += fmt::format("{}\t{}\t{}\n", snapshot.number, snapshot.source->key(),
                        snapshot.target->key());
  }
  return write_checked_text(files_, snapshot_list_path(), snapshot_list_heading, text);
}

Result<> Journal::show_snapshot(const Snapshot& snapshot) {
  TRY(snapshot.target->show_snapshot_of(*snapshot.source, files_, overlay_path(snapshot.number)));
  snapshots_.push_back(snapshot);
  return {};
}

Result<Journal::Volume*> Journal::volume_with_serial(const std::string& volser) {
  for (const auto& [name, volume] : volumes_) {
    if (volume->serial() == volser) return volume.get();
  }
  return fail(Fault::bad_request, "volume {} is not online", printable(volser));
}

Result<> Journal::take_snapshot(const std::string& source, const std::string& target) {
  const channel::WriteGroup no_commit_meanwhile(*this);
  const auto source_volume = TRY(volume_with_serial(source));
  const auto target_volume = TRY(volume_with_serial(target));
  Snapshot taken{1, source_volume, target_volume};
  for (const Snapshot& other : snapshots_) {
    if (other.target == taken.target || other.target == taken.source ||
        other.source == taken.target) {
      return fail(Fault::bad_request, "{} is a snapshot of {} already; SNAP with DDSR ends that",
                  other.target->serial(), other.source->serial());
    }
    taken.number = std::max(taken.number, other.number + 1);
  }
  const channel::DiskGeometry from = taken.source->geometry();
  const channel::DiskGeometry to = taken.target->geometry();
  if (taken.source == taken.target || from.type != to.type || from.cylinders > to.cylinders ||
      taken.source->track_bytes() != taken.target->track_bytes()) {
    return fail(Fault::bad_request, "a snapshot of {} needs another {} of at least {} cylinders",
                source, from.type->name, from.cylinders);
  }
  TRY(checkpoint());
  if (files_.exists(overlay_path(taken.number))) TRY(files_.remove(overlay_path(taken.number)));
  std::vector<Snapshot> all = snapshots_;
  all.push_back(taken);
  TRY(store_snapshots(all));
  return show_snapshot(taken);
}

Result<> Journal::drop_snapshot(const std::string& target) {
  const channel::WriteGroup no_commit_meanwhile(*this);
  Volume* volume = TRY(volume_with_serial(target));
  std::vector<Snapshot> rest = snapshots_;
  const auto found = std::ranges::find(rest, volume, &Snapshot::target);
  if (found == rest.end()) return fail(Fault::bad_request, "volume {} is no snapshot", target);
  const std::string overlay = overlay_path(found->number);
  rest.erase(found);
  TRY(store_snapshots(rest));
  snapshots_ = std::move(rest);
  volume->stop_showing_snapshot();
  return files_.exists(overlay) ? files_.remove(overlay) : Result<>{};
}

std::optional<std::string> Journal::snapshot_source(const std::string& target) {
  const channel::WriteGroup no_change_meanwhile(*this);
  for (const Snapshot& snapshot : snapshots_) {
    if (snapshot.target->serial() == target) return snapshot.source->serial();
  }
  return std::nullopt;
}

}  // namespace vse::devices
