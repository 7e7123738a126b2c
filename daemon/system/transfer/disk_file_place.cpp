#include "access/liocs/sequential_file.h"
#include "access/vtoc/vtoc.h"
#include "daemon/system/transfer/record_place.h"

namespace vse::daemon {
namespace {

using access::RecordForm;

// The part of a file that lies on one volume.
struct FilePart {
  access::Volume volume;
  access::FileLabel label;
};

class DiskFilePlace final : public RecordPlace {
 public:
  DiskFilePlace(Transfer& transfer, access::Volume volume, std::vector<FilePart> parts)
      : transfer_(transfer),
        options_(transfer.options),
        volume_(std::move(volume)),
        parts_(std::move(parts)) {}

  std::string description() const override {
    return fmt::format("{} on {}", transfer_.name, volume_.volser);
  }

  bool exists() const override { return !parts_.empty(); }

  RecordLengths lengths() const override {
    if (options_.record_bytes != 0) return RecordLengths::exactly(options_.record_bytes);
    const auto form =
        parts_.empty() ? std::nullopt : access::form_from_recfm(parts_[0].label.record_format);
    if (form && is_fixed(*form) && parts_[0].label.record_bytes != 0) {
      return RecordLengths::exactly(parts_[0].label.record_bytes);
    }
    return {0, access::variable_block_bytes_max - 2 * access::descriptor_bytes};
  }

  Result<> read(const RecordSink& sink) override {
    if (parts_.empty()) return jcl::invalid("there is no {}", description());
    access::Dtfsd dtf = dtf_for(access::FileUse::input);
    for (const FilePart& part : parts_)
      dtf.label->extents.push_back({.volser = part.volume.volser});
    if (options_.record_bytes != 0) {
      dtf.format = {RecordForm::fixed_blocked, options_.record_bytes};
    } else if (parts_[0].label.record_format == 0 && options_.form == HostForm::rdw) {
      dtf.format = {RecordForm::spanned_blocked};
    }
    const auto file = TRY(access::open_disk_file(transfer_.task, dtf));
    while (const auto record = TRY(file->get())) TRY(sink(*record));
    return file->close();
  }

  Result<> write(StagedRecords& records) override {
    if (!parts_.empty() && !options_.replace) {
      return jcl::invalid("{} exists; --replace would replace it", description());
    }
    if (parts_.size() > 1)
      return jcl::invalid("{} lies on several volumes; use a job", transfer_.name);
    access::Dtfsd dtf = dtf_for(access::FileUse::output);
    dtf.format = TRY(format_for(records));
    const std::uint32_t tracks = tracks_for(dtf.format, records);
    if (options_.extent && options_.extent->count < tracks) {
      return jcl::invalid("the records may need {} tracks; give a larger --extent", tracks);
    }
    const channel::TrackRange extent = options_.extent ? *options_.extent : TRY(find_room(tracks));
    dtf.label->extents = {
        {.volser = volume_.volser, .first_track = extent.first, .tracks = extent.count}};
    dtf.label->expiry = OrdinalDate{1999, 366};
    const auto file = TRY(access::open_disk_file(transfer_.task, dtf));
    TRY(records.replay([&](Bytes record) { return file->put(record); }));
    return file->close();
  }

 private:
  access::Dtfsd dtf_for(access::FileUse use) const {
    const std::string filename = use == access::FileUse::input ? "GET" : "PUT";
    return {.filename = filename,
            .use = use,
            .label = access::DiskLabel{.filename = filename, .file_id = transfer_.name}};
  }

  Result<access::RecordFormat> format_for(const StagedRecords& records) const {
    const RecordLengths wanted = lengths();
    access::RecordFormat format{RecordForm::fixed_blocked, wanted.longest, options_.block_bytes};
    if (!wanted.are_fixed()) {
      format.form = RecordForm::variable_blocked;
      format.record_bytes = std::max(records.longest(), 1U) + access::descriptor_bytes;
    }
    const channel::DiskType& type = *volume_.geometry.type;
    std::uint32_t half_track = type.data_bytes_max / 2;
    while (type.records_per_track(0, half_track) < 2) --half_track;
    return access::output_format("PUT", format, {half_track, type.data_bytes_max});
  }

  // With one for the end-of-file record. A variable block ends when the next record does not fit.
  std::uint32_t tracks_for(const access::RecordFormat& format, const StagedRecords& records) const {
    std::uint64_t blocks = divide_up(records.count(), format.block_bytes / format.record_bytes);
    if (!is_fixed(*format.form)) {
      const std::uint64_t bytes = records.bytes() + records.count() * access::descriptor_bytes;
      const std::uint32_t room = format.block_bytes - access::descriptor_bytes;
      blocks = divide_up(bytes, std::max(room - format.record_bytes, room / 2)) + 1;
    }
    const std::uint32_t per_track = volume_.geometry.type->records_per_track(0, format.block_bytes);
    return static_cast<std::uint32_t>(
        std::min<std::uint64_t>(divide_up(blocks + 1, per_track), UINT32_MAX));
  }

  // Decks mostly name low tracks, so a file without an extent goes as high as it can.
  Result<channel::TrackRange> find_room(std::uint32_t tracks) const {
    const auto gaps = TRY(access::Vtoc::open(transfer_.task, volume_)).free_space();
    const auto gap = std::find_if(gaps.rbegin(), gaps.rend(),
                                  [&](channel::TrackRange each) { return each.count >= tracks; });
    if (gap != gaps.rend()) return channel::TrackRange{gap->end() - tracks, tracks};
    return jcl::invalid("volume {} has no {} free tracks in a row", volume_.volser, tracks);
  }

  Transfer& transfer_;
  const TransferOptions& options_;
  access::Volume volume_;
  std::vector<FilePart> parts_;
};

}  // namespace

FoundPlace find_disk_file(Transfer& transfer) {
  const std::string& named = transfer.options.volume;
  if (transfer.name.size() > access::dscb_key_bytes) {
    return jcl::invalid("a file-id has 44 characters at most");
  }
  TRY(transfer.task.code_page.encode(transfer.name));
  std::vector<FilePart> parts;
  for (const access::Volume& volume : TRY(access::online_volumes(transfer.task))) {
    const auto vtoc = access::Vtoc::open(transfer.task, volume);
    const access::FileLabel* label = vtoc ? vtoc->find(transfer.name) : nullptr;
    if (label != nullptr) parts.push_back({volume, *label});
  }
  if (named.empty() && parts.empty()) return nullptr;
  const auto first_volser = [](const FilePart& part) {
    return part.label.volume_sequence > 1 ? part.label.file_serial : part.volume.volser;
  };
  const std::string volser = named.empty() ? first_volser(parts[0]) : named;
  const auto others =
      std::erase_if(parts, [&](const FilePart& part) { return first_volser(part) != volser; });
  if (others != 0 && named.empty()) {
    return jcl::invalid("{} is on {} and on another volume; choose with --volume", transfer.name,
                        volser);
  }
  std::ranges::sort(parts, {}, [](const FilePart& part) { return part.label.volume_sequence; });
  return std::make_unique<DiskFilePlace>(transfer, TRY(access::find_volume(transfer.task, volser)),
                                         std::move(parts));
}

}  // namespace vse::daemon
