#include "access/vtoc/volume.h"

#include "access/piocs/disk_program.h"
#include "access/vtoc/dscb.h"
#include "base/national_characters.h"
#include "base/text.h"

// Track 0 holds IPL1, IPL2 and VOL1, each with its name as its key.
// VOL1:  0 (4) "VOL1"   4 (6) serial   10 (1) security   11 (5) CCHHR of the VTOC

namespace vse::access {
namespace {

constexpr std::uint8_t vol1_record = 3;
constexpr std::size_t vol1_bytes = 80;
constexpr std::size_t name_key_bytes = 4;
constexpr std::array label_track{channel::TrackRange{0, 1}};

Result<channel::Subchannel*> disk_of(const Task& task, LogicalUnit unit) {
  channel::Subchannel* subchannel = TRY(device_of(task, unit));
  if (subchannel->info().device_class != channel::DeviceClass::disk) {
    return fail(Fault::bad_request,
                "4883I INVALID LOGICAL UNIT: {} is assigned to {}, which is no disk", unit.name(),
                to_string(subchannel->cuu()));
  }
  return subchannel;
}

// Nothing if the disk has no VOL1.
Result<std::optional<Volume>> read_vol1(Task& task, LogicalUnit unit) {
  const channel::Subchannel* subchannel = TRY(disk_of(task, unit));
  std::array<std::uint8_t, vol1_bytes> vol1{};
  channel::Program program;
  add_search_for(program, 0, vol1_record);
  program.read(channel::dasd::read_data, vol1, channel::flag::suppress_length);
  TRY(execute(task, unit, program, label_track));
  if (task.code_page.decode(Bytes(vol1).first(4)) != "VOL1") return std::nullopt;
  const channel::DeviceInfo info = subchannel->info();
  return Volume{decode_name(Bytes(vol1).subspan(4, 6), task.code_page),
                unit,
                subchannel->cuu(),
                info.geometry,
                info.read_only,
                be32(vol1, 11),
                vol1[15]};
}

void add_keyed_record(channel::Program& program, std::uint32_t cchh, std::uint8_t record,
                      std::size_t key_bytes, Bytes key_and_data) {
  const channel::dasd::Count count{cchh, record, narrow<std::uint8_t>(key_bytes),
                                   narrow<std::uint16_t>(key_and_data.size() - key_bytes)};
  ByteVector whole = to_vector(count.encode());
  append(whole, key_and_data);
  program.send(channel::dasd::write_count_key_data, whole);
}

void add_label_track(channel::Program& program, const CodePage& code_page, std::string_view volser,
                     RecordAddress vtoc) {
  const auto named = [&](std::string_view name, std::size_t data_bytes) {
    ByteVector record = code_page.encode_lossy(name);
    record.resize(name_key_bytes + data_bytes);
    return record;
  };
  ByteVector ipl1 = named("IPL1", 24);
  // A wait PSW and a No Operation, so that an IPL from this volume stops.
  copy_bytes(*from_hex("000600000000000F0300000000000001"), Buffer(ipl1).subspan(name_key_bytes));
  ByteVector vol1 = named("VOL1", vol1_bytes);
  const Buffer label = Buffer(vol1).subspan(name_key_bytes);
  encode_name(fmt::format("VOL1{:6}0", volser), code_page, label);
  copy_bytes(vtoc.encode(), label.subspan(11));
  add_search_for(program, 0, 0);
  add_keyed_record(program, 0, 1, name_key_bytes, ipl1);
  add_keyed_record(program, 0, 2, name_key_bytes, named("IPL2", 144));
  add_keyed_record(program, 0, vol1_record, name_key_bytes, vol1);
}

}  // namespace

bool is_valid_volser(std::string_view volser) {
  return !volser.empty() && volser.size() <= 6 &&
         volser.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$-") ==
             std::string_view::npos;
}

Result<Volume> read_volume(Task& task, LogicalUnit unit) {
  auto volume = TRY(read_vol1(task, unit));
  if (volume) return *std::move(volume);
  return fail(Fault::damaged, "4806I NO STANDARD VOL1 LABEL on the disk at {}",
              to_string(TRY(device_of(task, unit))->cuu()));
}

Result<std::vector<Volume>> online_volumes(Task& task, std::optional<Error>* damage) {
  std::vector<Volume> volumes;
  for (std::size_t index = 0; index < task.devices.all().size(); ++index) {
    if (task.devices.all()[index]->info().device_class != channel::DeviceClass::disk) continue;
    auto volume = read_vol1(task, LogicalUnit::physical(index));
    if (!volume && volume.error().fault != Fault::damaged) return volume.error();
    if (!volume && damage != nullptr) *damage = volume.error();
    if (volume && *volume) volumes.push_back(**std::move(volume));
  }
  return volumes;
}

Result<> check_unchanged(Task& task, const Volume& volume) {
  channel::Program program;
  program.control(channel::op::no_operation);
  TRY(execute(task, volume.unit, program, label_track));
  return {};
}

Result<Volume> find_volume(Task& task, std::string_view volser) {
  std::string online;
  std::optional<Error> damage;
  const std::vector<Volume> volumes = TRY(online_volumes(task, &damage));
  const auto synonym = task.volume_synonyms.find(volser);
  if (synonym == task.volume_synonyms.end() && !task.volume_synonyms.empty())
    return fail(Fault::bad_request, "volume {} is not in the list of synonyms", printable(volser));
  for (Volume volume : volumes) {
    if (volume.volser == (task.volume_synonyms.empty() ? volser : synonym->second)) {
      volume.volser = volser;
      volume.read_only |= !task.volume_synonyms.empty();
      return volume;
    }
    online += ' ' + volume.volser;
  }
  if (damage) {
    return fail(Fault::damaged, "volume {} is not online, and one disk cannot be read: {}",
                printable(volser), damage->detail);
  }
  return fail(Fault::bad_request, "volume {} is not online; the disks are:{}", printable(volser),
              online.empty() ? " none" : online);
}

Result<> initialise_volume(Task& task, LogicalUnit unit, std::string_view volser,
                           std::optional<channel::TrackRange> vtoc_tracks) {
  const channel::DiskGeometry geometry = TRY(disk_of(task, unit))->info().geometry;
  const channel::TrackRange tracks =
      vtoc_tracks.value_or(channel::TrackRange{1, geometry.type->heads - 1});
  if (!is_valid_volser(volser)) {
    return fail(Fault::bad_request,
                "'{}' is no volume serial: use 1 to 6 of A-Z, 0-9, @, #, $ and -",
                printable(volser));
  }
  if (tracks.first == 0 || tracks.count == 0 || tracks.end() > geometry.tracks()) {
    return fail(Fault::bad_request, "the VTOC must lie between tracks 1 and {}",
                geometry.tracks() - 1);
  }
  const std::uint32_t per_track = geometry.type->records_per_track(dscb_key_bytes, dscb_data_bytes);
  const std::uint32_t vtoc_cchh = geometry.cchh(tracks.first);
  Dscb format4 = DscbCodec(task.code_page, geometry).new_format4(tracks);
  DscbCodec::update_format4(format4, {vtoc_cchh, 2}, per_track * tracks.count - 2, false);
  Dscb format5{5, 5, 5, 5};
  format5[dscb_key_bytes] = 0xF5;

  channel::Program program;
  const std::array extents{label_track[0], tracks};
  for (std::uint32_t track = tracks.first; track < tracks.end(); ++track) {
    add_search_for(program, geometry.cchh(track), 0);
    for (std::uint8_t record = 1; record <= per_track; ++record) {
      const bool reserved = track == tracks.first && record <= 2;
      add_keyed_record(program, geometry.cchh(track), record, dscb_key_bytes,
                       !reserved     ? Dscb{}
                       : record == 1 ? format4
                                     : format5);
    }
    TRY(execute_whole(task, unit, program, extents));
    program.clear();
  }
  add_label_track(program, task.code_page, volser, {vtoc_cchh, 1});
  TRY(execute_whole(task, unit, program, extents));
  return task.storage_control.make_durable();
}

}  // namespace vse::access
