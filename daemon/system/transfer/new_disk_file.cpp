#include "daemon/system/transfer/new_disk_file.h"

#include "access/vtoc/vtoc.h"

namespace vse::daemon {
namespace {

constexpr std::string_view new_filename = "PUT";

// Unless --block-size says otherwise, a track holds two blocks.
Result<access::RecordFormat> format_for(const Transfer& transfer, const TransferFile& file,
                                        const StagedRecords& records) {
  access::RecordFormat format{access::RecordForm::fixed_blocked, file.lengths.longest,
                              transfer.options.block_bytes};
  if (!file.lengths.are_fixed()) {
    format.form = access::RecordForm::variable_blocked;
    format.record_bytes = std::max(records.longest(), 1U) + access::descriptor_bytes;
  }
  const channel::DiskType& type = *file.volume->geometry.type;
  std::uint32_t half_track = type.data_bytes_max / 2;
  while (type.records_per_track(0, half_track) < 2) --half_track;
  return access::output_format(new_filename, format, {half_track, type.data_bytes_max});
}

// An upper bound, with room for the end-of-file record. A block of variable records may be far from
// full, because it ends when the next record does not fit.
std::uint32_t tracks_for(const channel::DiskType& type, const access::RecordFormat& format,
                         const StagedRecords& records) {
  std::uint64_t blocks = divide_up(records.count(), format.block_bytes / format.record_bytes);
  if (!is_fixed(*format.form)) {
    const std::uint64_t bytes = records.bytes() + records.count() * access::descriptor_bytes;
    const std::uint32_t room = format.block_bytes - access::descriptor_bytes;
    blocks = divide_up(bytes, std::max(room - format.record_bytes, room / 2)) + 1;
  }
  const std::uint32_t per_track = type.records_per_track(0, format.block_bytes);
  return static_cast<std::uint32_t>(
      std::min<std::uint64_t>(divide_up(blocks + 1, per_track), UINT32_MAX));
}

// Decks mostly name low tracks, so a file without --extent takes the highest free ones.
Result<channel::TrackRange> find_free_tracks(access::Task& task, const access::Volume& volume,
                                             std::uint32_t tracks) {
  const auto gaps = TRY(access::Vtoc::open(task, volume)).free_space();
  const auto gap = std::find_if(gaps.rbegin(), gaps.rend(),
                                [&](channel::TrackRange each) { return each.count >= tracks; });
  if (gap != gaps.rend()) return channel::TrackRange{gap->end() - tracks, tracks};
  return jcl::invalid("volume {} has no {} free tracks in a row", volume.volser, tracks);
}

}  // namespace

Result<access::FileRequest> plan_disk_file(const Transfer& transfer, const TransferFile& file,
                                           const StagedRecords& records) {
  const TransferOptions& options = transfer.options;
  if (file.exists() && !options.replace)
    return jcl::invalid("{} exists; --replace would replace it", file.description);
  if (file.volume_count > 1)
    return jcl::invalid("{} lies on several volumes; use a job", transfer.name);
  const access::Volume& volume = *file.volume;
  const access::RecordFormat format = TRY(format_for(transfer, file, records));
  const std::uint32_t tracks = tracks_for(*volume.geometry.type, format, records);
  if (options.extent && options.extent->count < tracks)
    return jcl::invalid("the records may need {} tracks; give a larger --extent", tracks);
  const channel::TrackRange extent =
      options.extent ? *options.extent : TRY(find_free_tracks(transfer.task, volume, tracks));
  access::DiskLabel label{.filename = std::string(new_filename), .file_id = transfer.name};
  label.expiry = OrdinalDate{1999, 366};
  label.extents = {{.volser = volume.volser, .first_track = extent.first, .tracks = extent.count}};
  return access::FileRequest{
      .filename = label.filename, .use = access::FileUse::output, .label = label, .format = format};
}

}  // namespace vse::daemon
