#include "access/liocs/disk/direct_file.h"

#include "access/piocs/disk_program.h"

namespace vse::access {
namespace {

namespace ccw = channel::dasd;

std::uint32_t cchh_of(const DiskSpace::Run& run) {
  return run.volume.geometry.cchh(run.tracks.first);
}

DirectResult result_for(std::uint32_t track, const DiskRecord& record) {
  return {record.data.empty() ? DirectStatus::end_of_file : DirectStatus::done,
          {track, record.count.record},
          to_vector(record.key),
          to_vector(record.data)};
}

}  // namespace

DirectFile::DirectFile(const OpenDialogue& dialogue, const Dtfda& dtf, const DiskLabel& label)
    : task_(dialogue.task()), dtf_(dtf), space_(dialogue, label, dtf.unit) {}

Result<std::unique_ptr<DirectFile>> DirectFile::open(Task& task, const Dtfda& dtf) {
  const bool is_new = dtf.use == FileUse::output || dtf.use == FileUse::work;
  const OpenDialogue dialogue(task, is_new ? OpenKind::direct_output : OpenKind::direct_input,
                              dtf.filename);
  const DiskLabel label = TRY(dialogue.disk_label(dtf.label));
  if (label.code == DiskFileCode::vsam) {
    return dialogue.cancel(OpenCondition::invalid_function,
                           "a direct file cannot lie in VSAM space");
  }
  std::unique_ptr<DirectFile> file(new DirectFile(dialogue, dtf, label));
  if (is_new) {
    TRY(file->create());
  } else {
    using Purpose = FileClaim::Purpose;
    TRY(file->space_.open_existing(dtf.use == FileUse::update ? Purpose::update : Purpose::read));
    if (dtf.key_bytes == 0) file->dtf_.key_bytes = file->space_.label().key_bytes;
  }
  file->space_.report_open(dtf.use != FileUse::input);
  return file;
}

// The file is complete, though empty, as soon as it is open.
Result<> DirectFile::create() {
  TRY(space_.create({.organisation = Organisation::direct,
                     .record_format = dtf_.data_bytes != 0 ? recfm::fixed : recfm::undefined,
                     .block_bytes = dtf_.data_bytes,
                     .record_bytes = dtf_.data_bytes,
                     .key_bytes = dtf_.key_bytes}));
  while (TRY(space_.add_extent())) {
  }
  for (std::uint32_t track = 0; track < track_count(); ++track) TRY(write_record_zero(track));
  return space_.close({track_count() - 1});
}

Result<> DirectFile::check_writable() const {
  if (dtf_.use != FileUse::input) return {};
  return fail(Fault::bad_request, "WRITE on file {}, which is open for input", dtf_.filename);
}

Result<> DirectFile::run(std::uint32_t track, channel::Program& program) {
  const auto [volume, tracks] = space_.run_from(track);
  return execute_whole(task_, volume.unit, program, std::array{tracks});
}

// Record 0's data:  CCHHR of the track's last record (5) | capacity left (2) | zero (1)
void DirectFile::add_capacity_record(channel::Program& program, std::uint32_t track,
                                     std::uint8_t last_record, std::uint32_t used) const {
  const DiskSpace::Run run = space_.run_from(track);
  const std::uint32_t capacity = run.volume.geometry.type->track_capacity;
  std::array<std::uint8_t, 8> data{};
  copy_bytes(ccw::id_argument(cchh_of(run), last_record), data);
  put_be16(data, 5, capacity - std::min(used, capacity));
  add_search_for(program, cchh_of(run), 0);
  program.send(ccw::write_data, data);
}

// Another partition may be updating the file, so no track is kept between requests.
Result<DirectResult> DirectFile::read_id(DirectId id) {
  if (id.track >= track_count()) return DirectResult{DirectStatus::outside_extents};
  reader_.forget();
  for (const DiskRecord& record : TRY(reader_.records_of(id.track))) {
    if (record.count.record == id.record) return result_for(id.track, record);
  }
  return DirectResult{DirectStatus::no_record_found};
}

Result<DirectResult> DirectFile::read_key(std::uint32_t track, Bytes key, KeySearch search) {
  if (track >= track_count()) return DirectResult{DirectStatus::outside_extents};
  if (key.empty() || key.size() != dtf_.key_bytes) return DirectResult{DirectStatus::wrong_length};
  const auto [volume, tracks] = space_.run_from(track);
  const std::uint32_t heads = volume.geometry.type->heads;
  const std::uint32_t end =
      track +
      (search == KeySearch::track ? 1 : std::min(tracks.count, heads - tracks.first % heads));
  for (reader_.forget(); track < end; ++track) {
    for (const DiskRecord& record : TRY(reader_.records_of(track))) {
      if (same_bytes(record.key, key)) return result_for(track, record);
    }
  }
  return DirectResult{DirectStatus::no_record_found};
}

Result<DirectResult> DirectFile::write_id(DirectId id, Bytes data) {
  TRY(check_writable());
  const DirectResult old = TRY(read_id(id));
  if (old.status != DirectStatus::done) return DirectResult{old.status};
  if (old.data.size() != data.size()) return DirectResult{DirectStatus::wrong_length};
  channel::Program program;
  add_search_for(program, cchh_of(space_.run_from(id.track)), id.record);
  program.write(ccw::write_data, data);
  TRY(run(id.track, program));
  return DirectResult{DirectStatus::done, id};
}

Result<DirectResult> DirectFile::write_key(std::uint32_t track, Bytes key, Bytes data,
                                           KeySearch search) {
  TRY(check_writable());
  const DirectResult old = TRY(read_key(track, key, search));
  if (old.status != DirectStatus::done) return DirectResult{old.status};
  return write_id(old.id, data);
}

Result<DirectResult> DirectFile::write_after(std::uint32_t track, Bytes key, Bytes data) {
  TRY(check_writable());
  if (track >= track_count()) return DirectResult{DirectStatus::outside_extents};
  const bool ends_file = key.empty() && data.empty();
  if (!ends_file && (key.size() != dtf_.key_bytes || data.empty() || data.size() > UINT16_MAX ||
                     (dtf_.data_bytes != 0 && data.size() != dtf_.data_bytes))) {
    return DirectResult{DirectStatus::wrong_length};
  }
  // The track is read, since other programs may not have updated its capacity record.
  reader_.forget();
  const auto records = TRY(reader_.records_of(track));
  const DiskSpace::Run place = space_.run_from(track);
  const channel::DiskType& type = *place.volume.geometry.type;
  const std::uint32_t used = capacity_used(type, records);
  const std::uint8_t last = records.empty() ? 0 : records.back().count.record;
  const ccw::Count count{cchh_of(place), static_cast<std::uint8_t>(last + 1),
                         narrow<std::uint8_t>(key.size()), narrow<std::uint16_t>(data.size())};
  if (last == UINT8_MAX || !type.fits(used, count.key_bytes, count.data_bytes)) {
    return DirectResult{DirectStatus::no_room_found};
  }
  ByteVector record = to_vector(count.encode());
  append(record, key);
  append(record, data);
  channel::Program program;
  add_search_for(program, count.cchh, last);
  program.write(ccw::write_count_key_data, record);
  add_capacity_record(program, track, count.record,
                      used + type.record_cost(count.key_bytes, count.data_bytes));
  // Half an added record would spoil a track that holds the records of earlier steps.
  std::optional<channel::WriteGroup> group;
  if (dtf_.use == FileUse::update) group.emplace(task_.storage_control);
  TRY(run(track, program));
  if (group) TRY(group->commit());
  return DirectResult{DirectStatus::done, {track, count.record}};
}

Result<DirectResult> DirectFile::write_record_zero(std::uint32_t track) {
  TRY(check_writable());
  if (track >= track_count()) return DirectResult{DirectStatus::outside_extents};
  channel::Program program;
  add_capacity_record(program, track, 0, 0);
  program.send(ccw::erase, ccw::Count{}.encode());
  TRY(run(track, program));
  return DirectResult{DirectStatus::done, {track, 0}};
}

Result<> DirectFile::close() {
  const CancelShield shield(task_);
  if (dtf_.use == FileUse::work) return space_.scratch();
  return dtf_.use == FileUse::input ? space_.check_volumes() : task_.storage_control.make_durable();
}

}  // namespace vse::access
