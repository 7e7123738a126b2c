#include "access/liocs/sequential_file.h"
#include "access/vtoc/vtoc.h"
#include "daemon/system/images/standalone_device.h"
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/checksum_table.h"
#include "devices/dasd/image/track_check.h"
#include "devices/dasd/image/volume.h"
#include "devices/dasd/journal/journal_damage.h"
#include "devices/dasd/journal/journal_record.h"
#include "tests/fuzz/target.h"
#include "tests/support/disk_formats.h"
#include "tests/support/memory_files.h"
#include "tests/support/results.h"
#include "tests/support/tapes.h"

namespace vse::fuzz {
namespace {

using daemon::StandaloneDevice;
using devices::VolumeMode;
using test::must;

// The label, the VTOC and a file.
constexpr std::uint32_t used_tracks = 3;

access::Dtfsd disk_dtf(const std::string& file_id, access::FileUse use,
                       access::RecordFormat format = {}) {
  return {"FILE", use, format, StandaloneDevice::unit,
          access::DiskLabel{.file_id = file_id, .extents = {{.first_track = 2, .tracks = 1}}}};
}

void fill_volume(const std::shared_ptr<devices::TrackStore>& store) {
  StandaloneDevice disk(std::make_shared<devices::Dasd>(store));
  must(initialise_volume(disk.task(), StandaloneDevice::unit, "FUZZ", channel::TrackRange{1, 1}));
  const auto file =
      must(open_disk_file(disk.task(), disk_dtf("FILE", access::FileUse::output,
                                                {access::RecordForm::variable_blocked, 0, 40})));
  for (const std::size_t length : {5, 30, 0, 20}) must(file->put(ByteVector(length, 0xC1)));
  must(file->close());
  must(store->sync());
}

std::shared_ptr<devices::TrackStore> one_cylinder(FileSystem& files, const char* type) {
  return must(devices::create_volume(files, "plain", must(channel::find_geometry(type, 1))));
}

Result<> read_files(const std::shared_ptr<devices::TrackStore>& store) {
  StandaloneDevice disk(std::make_shared<devices::Dasd>(store));
  const access::Volume volume = TRY(read_volume(disk.task(), StandaloneDevice::unit));
  const auto labels = TRY(access::Vtoc::open(disk.task(), volume)).files();
  for (const access::FileLabel& label : labels) {
    const auto file =
        TRY(open_disk_file(disk.task(), disk_dtf(label.file_id, access::FileUse::input)));
    while (TRY(file->get())) {
    }
  }
  return {};
}

bool read_disk_image(FileSystem& files) {
  const auto store = devices::open_volume(files, "disk", VolumeMode::read_only);
  if (!store) return false;
  bool sound = static_cast<bool>(read_files(*store));
  for (std::uint32_t track = 0; track < used_tracks; ++track) {
    const auto image = devices::read_checked_track(**store, track);
    if (image) continue;
    sound = false;
    require(image.error().detail.find("offset") != std::string::npos,
            "damage is named with its offset: " + image.error().detail);
  }
  return sound;
}

bool read_disk(const std::string& input) {
  test::MemoryFiles files;
  test::set_content(files, "disk", input);
  return read_disk_image(files);
}

std::vector<std::string> ckd_examples() {
  test::MemoryFiles files;
  const auto store = one_cylinder(files, "2314");
  fill_volume(store);
  return {test::content_of(files, "plain").substr(0, 512 + used_tracks * store->track_bytes())};
}

std::string cckd_example(const char* type, bool filled) {
  test::MemoryFiles files;
  const auto store = one_cylinder(files, type);
  if (filled) fill_volume(store);
  test::export_cckd(files, "plain", "disk");
  return test::content_of(files, "disk");
}

void add_empty_base(FileSystem& files) {
  static const std::string base = cckd_example("2314", false);
  test::set_content(files, "disk", base);
}

std::vector<std::string> overlay_examples() {
  test::MemoryFiles files;
  add_empty_base(files);
  const auto store = must(devices::open_volume(files, "disk", VolumeMode::update));
  fill_volume(store);
  return {
      test::content_of(files, "disk.overlay").substr(0, 8192 + used_tracks * store->track_bytes())};
}

bool read_overlay(const std::string& input) {
  test::MemoryFiles files;
  add_empty_base(files);
  test::set_content(files, "disk.overlay", input);
  return read_disk_image(files);
}

bool read_shadow(const std::string& input) {
  test::MemoryFiles files;
  add_empty_base(files);
  test::set_content(files, "shadow/disk_1", input);
  return read_disk_image(files);
}

std::vector<std::string> checksum_examples() {
  test::MemoryFiles files;
  devices::ChecksumTable table(0);
  for (const std::uint32_t track : {0, 1, 19}) table.set(track, UINT64_MAX - track);
  must(table.save(*must(files.open("sums", OpenMode::create)),
                  devices::ChecksumTable::Validity::always, {}));
  return {test::content_of(files, "sums")};
}

bool read_checksums(const std::string& input) {
  test::MemoryFiles files;
  test::set_content(files, "sums", input);
  devices::ChecksumTable table(0);
  const bool loaded =
      static_cast<bool>(table.load(*must(files.open("sums", OpenMode::read)), 20, {}));
  require(table.size() <= 20, "a table has no more entries than its volume has tracks");
  return loaded && table.get(0) > devices::ChecksumTable::outdated;
}

std::vector<std::string> journal_examples() {
  ByteVector log;
  for (const char* text : {"FIRST", "SECOND", "THIRD"}) {
    devices::JournalRecord record;
    record.add({"disk", 1, 30, bytes_of(text)});
    append(log, record.seal(log.size()));
  }
  return {std::string(chars_of(log))};
}

bool read_journal(const std::string& input) {
  test::MemoryFiles files;
  test::set_content(files, "journal", input);
  const auto find_damage = [&] {
    return devices::find_journal_damage(*must(files.open("journal", OpenMode::read)));
  };
  const auto damage = find_damage();
  if (!damage || !*damage) return static_cast<bool>(damage);
  must(devices::drop_damaged_groups(files, "journal", **damage));
  require(!must(find_damage()), "a salvaged journal has no damage");
  return false;
}

// The input is the storage of a channel program, which starts at address 0.
bool run_disk_program(const std::string& input) {
  test::MemoryFiles files;
  const auto store = one_cylinder(files, "3390");
  channel::Subchannel disk({}, std::make_shared<devices::Dasd>(store));
  ByteVector core = to_vector(bytes_of(input));
  core.resize(core.size() + 256);
  channel::Storage storage;
  storage.map(0, core);
  const channel::Csw csw = disk.run({.storage = storage, .commands_max = 200}).csw;
  for (std::uint32_t track = 0; track < store->geometry().tracks(); ++track) {
    const auto image = devices::read_checked_track(*store, track);
    require(static_cast<bool>(image), "no channel program damages an image");
  }
  return !csw.unit_check() && !csw.channel_check();
}

std::string program_example(const std::vector<std::pair<std::uint8_t, ByteVector>>& commands) {
  ByteVector core(commands.size() * channel::ccw_bytes);
  for (std::size_t index = 0; index < commands.size(); ++index) {
    const auto& [command, data] = commands[index];
    const bool is_last = index + 1 == commands.size();
    const auto flags = narrow<std::uint8_t>(channel::flag::suppress_length |
                                            (is_last ? 0 : channel::flag::chain_command));
    channel::Ccw{command, flags, narrow<std::uint16_t>(data.size()),
                 narrow<channel::Address>(core.size())}
        .encode(Buffer(core).subspan(index * channel::ccw_bytes), channel::CcwFormat::format0);
    append(core, data);
  }
  return std::string(chars_of(core));
}

std::vector<std::string> program_examples() {
  namespace ccw = channel::dasd;
  const auto locate = [](std::uint8_t operation, std::uint8_t count, std::uint8_t record,
                         std::uint16_t bytes = 0) {
    return std::pair(ccw::locate_record,
                     to_vector(ccw::locate_record_argument(operation, count, 1, record, bytes)));
  };
  const auto count = [](std::uint32_t head, std::uint8_t record) {
    return to_vector(ccw::Count{head, record, 2, 9}.encode());
  };
  return {program_example({{ccw::define_extent, to_vector(ccw::define_extent_argument(0xC0, 0, 9))},
                           locate(ccw::locate::format_write, 3, 0),
                           {ccw::write_count_key_data, count(1, 1)},
                           {ccw::write_count_key_data, count(1, 2)},
                           {ccw::write_count_key_data_next_track, count(2, 1)},
                           locate(ccw::locate::write_data, 1, 2, 9),
                           {ccw::write_update_data, ByteVector(9, 1)},
                           {ccw::seek, to_vector(ccw::seek_argument(1))},
                           {ccw::read_multiple_count_key_data, ByteVector(20)},
                           {ccw::search_id_equal, to_vector(ccw::id_argument(1, 0))},
                           {channel::op::no_operation, {0}},
                           {ccw::write_data, ByteVector(8, 2)},
                           {ccw::erase, count(1, 1)}})};
}

const std::array disks_entered{
    enter({"ckd", ckd_examples, read_disk}),
    enter({"cckd", [] { return std::vector{cckd_example("3390", true)}; }, read_disk}),
    enter({"cckd64", [] { return std::vector{test::cckd64_of(cckd_example("2314", true))}; },
           read_disk}),
    enter({"overlay", overlay_examples, read_overlay}),
    enter({"shadow", [] { return std::vector{cckd_example("2314", true).replace(4, 1, "S")}; },
           read_shadow}),
    enter({"checksums", checksum_examples, read_checksums}),
    enter({"journal", journal_examples, read_journal}),
    enter({"disk_program", program_examples, run_disk_program}),
};

}  // namespace
}  // namespace vse::fuzz
