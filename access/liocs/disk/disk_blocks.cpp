#include "access/liocs/disk/disk_blocks.h"

#include "access/liocs/disk/track_reader.h"
#include "access/liocs/disk/track_writer.h"
#include "access/piocs/disk_program.h"

namespace vse::access {
namespace {

// The largest block of which a track holds two, or on a small track one. Others read no more
// than 32,760 bytes.
BlockSizes block_sizes_of(const channel::DiskType& type) {
  std::uint32_t best = std::min<std::uint32_t>(type.data_bytes_max, 32'760);
  while (best < type.data_bytes_max && type.records_per_track(0, best) < 2) --best;
  return {best, type.data_bytes_max};
}

class DiskBlocks final : public BlockFile {
 public:
  DiskBlocks(const OpenDialogue& dialogue, const Dtfsd& dtf, const DiskLabel& label)
      : task_(dialogue.task()),
        space_(dialogue, label, dtf.unit),
        use_(dtf.use),
        is_kept_(dtf.use != FileUse::work || dtf.keeps_work_file),
        format_(dtf.format),
        check_format_(dtf.check_format) {
    if (label.block_bytes && format_.form && is_blocked(*format_.form)) {
      format_.block_bytes = *label.block_bytes;
    }
  }

  Result<> open() {
    TRY(is_new() ? create() : open_existing());
    space_.report_open(use_ != FileUse::input);
    return {};
  }
  RecordFormat format() const override { return format_; }

  Result<std::optional<Bytes>> read() override {
    if (std::exchange(writing_, false)) TRY(end_file());
    for (Place next = place_; next.track < space_.track_count();) {
      const auto records = TRY(reader_.records_of(next.track));
      if (next.record >= records.size()) {
        next = {next.track + 1};
      } else if (records[next.record].data.empty()) {
        // On a volume before the last, an end-of-file record is what FEOV left.
        if (is_new()) break;
        next = {space_.next_volume_from(next.track)};
      } else {
        place_ = {next.track, next.record + 1};
        return Bytes(records[next.record].data);
      }
    }
    return std::nullopt;
  }

  Result<> write(Bytes block) override {
    // Once a block is lost, no CLOSE may make the file look whole.
    if (failure_) return *failure_;
    auto written = add_block(block);
    if (!written) failure_ = written.error();
    return written;
  }

  Result<> rewrite(Bytes block) override {
    const DiskRecord& record = TRY(reader_.records_of(place_.track))[place_.record - 1];
    assert(block.size() == record.data.size());
    const CancelShield shield(task_);
    const auto [volume, tracks] = space_.run_from(place_.track);
    channel::Program program;
    program.send(channel::dasd::seek,
                 channel::dasd::seek_argument(volume.geometry.cchh(tracks.first)));
    program.search(channel::dasd::search_id_equal,
                   channel::dasd::id_argument(record.count.cchh, record.count.record));
    program.write(channel::dasd::write_data, block);
    TRY(execute_whole(task_, volume.unit, program, std::array{tracks}));
    copy_bytes(block, record.data);
    return {};
  }

  Result<BlockAddress> note() override {
    return BlockAddress{std::uint64_t{place_.track} << 32 | place_.record};
  }

  Result<> point(std::optional<BlockAddress> address) override {
    if (std::exchange(writing_, false)) TRY(end_file());
    const auto number = static_cast<std::uint64_t>(address.value_or(BlockAddress{1}));
    const Place place{narrow<std::uint32_t>(number >> 32), (number & UINT32_MAX) - 1};
    if (address && (place.track >= space_.track_count() ||
                    place.record >= TRY(reader_.records_of(place.track)).size())) {
      return fail(Fault::bad_request, "POINT names no block of {}", space_.label().file_id);
    }
    place_ = place;
    return {};
  }

  Result<> force_end_of_volume() override {
    const std::uint32_t next = space_.next_volume_from(place_.track);
    if (use_ == FileUse::output) {
      TRY(end_file());
      const auto added = space_.add_extent(true);
      if (!added || !*added) {
        failure_ = added ? out_of_space("FEOV needs another volume") : added.error();
        return *failure_;
      }
    }
    place_ = {next};
    used_ = 0;
    return {};
  }

  Result<> close(StepEnd end) override {
    const CancelShield shield(task_);
    if (use_ == FileUse::input) return space_.check_volumes();
    if (use_ == FileUse::update) return task_.storage_control.make_durable();
    if (!is_kept_) return space_.scratch();
    // After an abnormal end the file stays unfinished, so that it cannot be read as complete.
    if (end == StepEnd::abnormal) return {};
    if (writing_) TRY(end_file());
    return space_.close(end_);
  }

 private:
  // After `record` records of the file's track number `track`.
  struct Place {
    std::uint32_t track = 0;
    std::size_t record = 0;
  };

  bool is_new() const { return use_ == FileUse::output || use_ == FileUse::work; }

  Result<> open_existing() {
    using Purpose = FileClaim::Purpose;
    TRY(space_.open_existing(use_ == FileUse::update ? Purpose::update : Purpose::read));
    const FileLabel& label = space_.label();
    if (label.organisation == Organisation::partitioned) {
      return space_.dialogue().cancel(OpenCondition::invalid_function,
                                      label.file_id +
                                          " is a partitioned file, and those are not supported; "
                                          "Hercules' dasdpdsu unloads its members");
    }
    const RecordFormat labelled{form_from_recfm(label.record_format), label.record_bytes,
                                label.block_bytes};
    if (check_format_) TRY(check_format_(labelled));
    format_ = TRY(input_format(space_.dialogue().filename(), format_, labelled));
    return {};
  }

  Result<> create() {
    type_ = TRY(space_.first_volume()).geometry.type;
    format_ = TRY(output_format(space_.dialogue().filename(), format_, block_sizes_of(*type_)));
    // A label marks records too long for it with X'8000'.
    const std::uint32_t record_bytes = format_.form == RecordForm::undefined ? 0
                                       : is_spanned(*format_.form)
                                           ? std::min(format_.record_bytes, 0x8000U)
                                           : format_.record_bytes;
    writing_ = true;
    return space_.create({.record_format = recfm_of(*format_.form),
                          .block_bytes = narrow<std::uint16_t>(format_.block_bytes),
                          .record_bytes = narrow<std::uint16_t>(record_bytes)});
  }

  Error out_of_space(std::string_view why) const {
    return space_.dialogue().cancel(OpenCondition::no_more_extents,
                                    fmt::format("{}; add an EXTENT, or give more tracks", why));
  }

  Result<> add_block(Bytes block) {
    if (!std::exchange(writing_, true)) {
      used_ =
          place_.record == 0
              ? 0
              : capacity_used(*type_, TRY(reader_.records_of(place_.track)).first(place_.record));
    }
    const auto length = narrow<std::uint32_t>(block.size());
    if (!type_->fits(used_, 0, length)) {
      if (place_.track + 1 == space_.track_count() && !TRY(space_.add_extent())) {
        return out_of_space(fmt::format("the {} tracks of {} are full", space_.track_count(),
                                        space_.label().file_id));
      }
      place_ = {place_.track + 1};
      used_ = 0;
    }
    used_ += type_->record_cost(0, length);
    return writer_.add(place_.track, narrow<std::uint8_t>(++place_.record), block);
  }

  // A file that fills its space needs no end-of-file record.
  Result<> end_file() {
    if (failure_) return *failure_;
    reader_.forget();
    end_ = {place_.track, narrow<std::uint8_t>(place_.record),
            type_->track_capacity - std::min(used_, type_->track_capacity)};
    if (type_->fits(used_, 0, 0)) {
      TRY(writer_.add(place_.track, narrow<std::uint8_t>(place_.record + 1), {}));
    } else if (place_.track + 1 < space_.track_count()) {
      TRY(writer_.add(place_.track + 1, 1, {}));
    }
    auto flushed = writer_.flush();
    if (!flushed) failure_ = flushed.error();
    return flushed;
  }

  Task& task_;
  DiskSpace space_;
  FileUse use_;
  bool is_kept_;
  RecordFormat format_;
  FormatCheck check_format_;
  TrackReader reader_{space_};
  Place place_;

  const channel::DiskType* type_ = nullptr;
  TrackWriter writer_{space_};
  bool writing_ = false;    // the file ends at `place_`, and has no end-of-file record yet
  std::uint32_t used_ = 0;  // of the capacity of the track being written
  DiskSpace::End end_;
  std::optional<Error> failure_;
};

}  // namespace

Result<std::unique_ptr<BlockFile>> open_disk_blocks(const OpenDialogue& dialogue, const Dtfsd& dtf,
                                                    const DiskLabel& label) {
  auto blocks = std::make_unique<DiskBlocks>(dialogue, dtf, label);
  TRY(blocks->open());
  return blocks;
}

}  // namespace vse::access
