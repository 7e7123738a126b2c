#include "daemon/system/hardware/tape_drives.h"

#include "base/text.h"
#include "base/whole_files.h"

namespace vse::daemon {
namespace {

// After the heading, the file has one line for each tape:  181 write /the/path
constexpr std::string_view mounts_heading = "vsed mounts, version ";

devices::TapeMode mode_for(jcl::TapeAccess access) {
  if (access == jcl::TapeAccess::read) return devices::TapeMode::read;
  return access == jcl::TapeAccess::write ? devices::TapeMode::write : devices::TapeMode::scratch;
}

std::string volser_of(devices::Reel& reel) {
  const auto first = reel.read_forward();
  const std::string label = first ? CodePage::cp037().decode_field(first->block.first(
                                        std::min<std::size_t>(first->block.size(), 10)))
                                  : "";
  reel.rewind();
  return label.starts_with("VOL1") ? label.substr(4) : "";
}

}  // namespace

TapeDrives::TapeDrives(FileSystem& files, std::string folder,
                       const std::vector<conf::Address>& addresses, channel::DeviceTable& devices)
    : files_(files), folder_(std::move(folder)) {
  for (const conf::Address address : addresses) {
    const auto device = std::make_shared<devices::TapeDrive>();
    drives_[channel::Cuu{address}].device = device;
    devices.attach(channel::Cuu{address}, device);
  }
}

Result<TapeDrives::Drive*> TapeDrives::drive_at(channel::Cuu cuu) {
  if (const auto found = drives_.find(cuu); found != drives_.end()) return &found->second;
  std::string all;
  for (const auto& [address, drive] : drives_) all += ' ' + to_string(address);
  return fail(Fault::bad_request, "{} is not a tape drive; the drives are{}", to_string(cuu), all);
}

Result<> TapeDrives::load(channel::Cuu cuu, const std::string& path, jcl::TapeAccess access,
                          bool stacked, bool is_by_name) {
  Drive& drive = *TRY(drive_at(cuu));
  for (const auto& [address, other] : drives_) {
    const auto tape = other.device->mounted();
    if (address == cuu || !tape || tape->name != path) continue;
    if (!tape->writable && access == jcl::TapeAccess::read) continue;
    return fail(Fault::bad_request, "{} is on drive {}; unload it there, or mount both to be read",
                path, to_string(address));
  }
  // Unloading flushes the tape's buffered blocks before the same file is opened again.
  if (const auto old = drive.device->mounted(); old && old->name == path && !stacked)
    TRY(drive.device->unload());
  if (on_mount) on_mount({cuu, path, access == jcl::TapeAccess::scratch, stacked, is_by_name});
  auto reel = TRY(devices::Reel::open(files_, path, mode_for(access)));
  drive.image_volser.clear();
  if (!stacked) return drive.device->mount(std::move(reel));
  drive.device->stack(std::move(reel));
  return {};
}

Result<> TapeDrives::save() {
  std::string text;
  for (const auto& [cuu, drive] : drives_) {
    if (!drive.remembered) continue;
    text += fmt::format("{} {} {}\n", to_string(cuu),
                        drive.remembered->read_only ? "read" : "write", drive.remembered->name);
  }
  return write_checked_text(files_, folder_ + "/mounts", mounts_heading, text);
}

Result<std::vector<std::string>> TapeDrives::remount() {
  const std::lock_guard lock(mutex_);
  const std::string file = folder_ + "/mounts";
  std::vector<std::string> failures;
  if (!files_.exists(file)) return failures;
  const std::string text = TRY(read_checked_text(files_, file, mounts_heading));
  for (const std::string_view line : split(text, '\n')) {
    const auto words = split(line, ' ');
    const auto cuu = words.size() >= 3 ? channel::parse_cuu(words[0]) : std::nullopt;
    if (!cuu) continue;
    const Mounted tape{std::string(line.substr(words[0].size() + words[1].size() + 2)),
                       words[1] == "read"};
    const auto access = tape.read_only ? jcl::TapeAccess::read : jcl::TapeAccess::write;
    const auto loaded = files_.exists(tape.name) ? load(*cuu, tape.name, access, false)
                                                 : fail(Fault::host_io, "{} is gone", tape.name);
    if (loaded) {
      drives_[*cuu].remembered = tape;
    } else {
      failures.push_back(fmt::format("drive {} stays empty: {}", words[0], loaded.error().detail));
    }
  }
  return failures;
}

Result<> TapeDrives::mount_file(channel::Cuu drive, const std::string& path, jcl::TapeAccess access,
                                MountDuration duration) {
  if (path.find('\n') != std::string::npos) {
    return fail(Fault::bad_request, "a tape's name cannot have a line end in it");
  }
  const std::lock_guard lock(mutex_);
  TRY(load(drive, path, access, duration == MountDuration::stacked));
  if (duration != MountDuration::remembered) return {};
  drives_[drive].remembered = {path, access == jcl::TapeAccess::read};
  return save();
}

Result<> TapeDrives::restore(channel::Cuu drive) {
  const std::lock_guard lock(mutex_);
  TRY(TRY(drive_at(drive))->device->unload());
  const auto& tape = drives_[drive].remembered;
  if (!tape || !files_.exists(tape->name)) return {};
  return load(drive, tape->name, tape->read_only ? jcl::TapeAccess::read : jcl::TapeAccess::write,
              false);
}

Result<> TapeDrives::mount_virtual(channel::Cuu drive, const std::string& name,
                                   jcl::TapeAccess access) {
  const std::string tapes = folder_ + "/tapes";
  TRY(files_.make_folder(tapes));
  // Decks mostly name files in upper case, and were written for servers that ignore case.
  const std::vector<std::string> names = TRY(files_.list(tapes));
  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, upper(name), upper);
  if (found == names.end() && access == jcl::TapeAccess::read) {
    return fail(Fault::bad_request, "there is no {} in {}; copy the tape there", name, tapes);
  }
  const std::lock_guard lock(mutex_);
  return load(drive, tapes + '/' + (found == names.end() ? name : *found), access, false, true);
}

Result<> TapeDrives::unload_file(const std::string& path) {
  const std::lock_guard lock(mutex_);
  for (auto& [cuu, drive] : drives_) {
    if (const auto tape = drive.device->mounted(); tape && tape->name == path)
      TRY(drive.device->unload());
  }
  return {};
}

bool TapeDrives::is_at_load_point(channel::Cuu drive) const {
  const auto tape = drives_.at(drive).device->mounted();
  return tape && tape->position == 0;
}

Result<> TapeDrives::mount_image(channel::Cuu drive, std::unique_ptr<File> image,
                                 jcl::TapeAccess access) {
  auto reel = TRY(devices::Reel::open(std::move(image), mode_for(access)));
  const std::string serial = volser_of(*reel);
  const std::lock_guard lock(mutex_);
  Drive& target = *TRY(drive_at(drive));
  target.image_volser = serial;
  return target.device->mount(std::move(reel));
}

Result<> TapeDrives::unload(channel::Cuu drive) {
  const std::lock_guard lock(mutex_);
  Drive& target = *TRY(drive_at(drive));
  TRY(target.device->unload());
  return std::exchange(target.remembered, std::nullopt) ? save() : Result<>{};
}

Result<> TapeDrives::close() {
  const std::lock_guard lock(mutex_);
  Result<> outcome;
  for (auto& [cuu, drive] : drives_) {
    if (auto unloaded = drive.device->unload(); !unloaded) outcome = std::move(unloaded);
  }
  return outcome;
}

std::optional<jcl::TapeMounts::Mounted> TapeDrives::mounted(channel::Cuu drive) {
  const auto found = drives_.find(drive);
  const auto tape = found == drives_.end() ? std::nullopt : found->second.device->mounted();
  if (!tape) return std::nullopt;
  return Mounted{tape->name, !tape->writable};
}

std::string TapeDrives::volser(channel::Cuu drive) {
  const auto tape = mounted(drive);
  if (!tape) return "";
  const std::lock_guard lock(mutex_);
  if (!drives_[drive].image_volser.empty()) return drives_[drive].image_volser;
  auto reel = devices::Reel::open(files_, tape->name, devices::TapeMode::read);
  return reel ? volser_of(**reel) : "";
}

}  // namespace vse::daemon
