#include "daemon/replay/site/system_copy.h"

#include <set>

#include "access/library/names.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "conf/configuration_text.h"
#include "daemon/system/folder_lock.h"
#include "daemon/system/hardware/overlay_name.h"
#include "daemon/system/system.h"

namespace vse::daemon {
namespace {

class SiteDevices {
 public:
  SiteDevices(conf::Configuration& configuration, const conf::Site& site)
      : configuration_(configuration), site_(site) {}

  Result<> add_all() {
    for (const auto& [volser, volume] : site_.volumes) add_volume(volser, volume);
    for (std::size_t index = 0; index < site_.catalogs.size(); ++index)
      add_volume(catalog_volser(index), {});
    for (const auto& [volser, volume] : site_.volumes) {
      if (!volume.address) continue;
      if (site_.devices.contains(*volume.address) || !taken_.insert(*volume.address).second)
        return jcl::invalid("the site gives the address {:03X} twice", *volume.address);
      vacate(*volume.address);
      disk_with(volser)->address = *volume.address;
    }
    for (const auto& [address, kind] : site_.devices) add_device(address, kind);
    return {};
  }

 private:
  using Addresses = std::vector<conf::Address>;

  std::array<Addresses*, 5> lists_by_kind() const {
    return {&configuration_.tapes, nullptr, &configuration_.readers, &configuration_.punches,
            &configuration_.printers};
  }

  conf::Disk* disk_with(const std::string& volser) const {
    const auto found = std::ranges::find(configuration_.disks, volser, &conf::Disk::volser);
    return found == configuration_.disks.end() ? nullptr : &*found;
  }

  // The configuration's address field for the device at `address`; null if there is none.
  conf::Address* address_field_of(conf::Address address) const {
    for (conf::Disk& disk : configuration_.disks) {
      if (disk.address == address) return &disk.address;
    }
    for (Addresses* list : lists_by_kind()) {
      if (list == nullptr) continue;
      if (const auto found = std::ranges::find(*list, address); found != list->end())
        return &*found;
    }
    return configuration_.console == address ? &configuration_.console : nullptr;
  }

  conf::Address free_address() const {
    conf::Address address = 0xA00;
    while (address_field_of(address) != nullptr || site_.devices.contains(address)) ++address;
    return address;
  }

  // Frees `address` for a site's device by moving the system's own device to another address.
  void vacate(conf::Address address) const {
    if (conf::Address* holder = address_field_of(address)) *holder = free_address();
  }

  void add_volume(const std::string& volser, const conf::SiteVolume& volume) {
    conf::Disk* disk = disk_with(volser);
    if (disk != nullptr && volume.image.empty()) return;
    if (disk == nullptr) {
      disk = &configuration_.disks.emplace_back(
          conf::Disk{.address = free_address(), .volser = volser});
    }
    const std::string own = "volumes/" + safe_file_name(volser);
    disk->create = volume.image.empty();
    disk->type = disk->create ? volume.type : "";
    disk->image = disk->create ? own + ".ckd" : volume.image;
    disk->overlay = disk->create ? "" : own + ".overlay";
  }

  void add_device(conf::Address address, conf::DeviceKind kind) {
    Addresses* list = lists_by_kind().at(static_cast<std::size_t>(kind));
    if (list != nullptr
            ? std::ranges::count(*list, address) != 0
            : std::ranges::count(configuration_.disks, address, &conf::Disk::address) != 0)
      return;
    vacate(address);
    if (list != nullptr) return list->push_back(address);
    const std::string volser = fmt::format("DSK{:03X}", address);
    add_volume(volser, {});
    disk_with(volser)->address = address;
  }

  conf::Configuration& configuration_;
  const conf::Site& site_;
  std::set<conf::Address> taken_;
};

// The original's labels come after the site libraries' and so override them.
Result<std::string> labels_of(const conf::Configuration& original, const conf::Site& site) {
  std::string labels;
  for (const auto& [name, folder] : site.libraries) {
    const std::string library = TRY(access::SublibraryName::parse(name)).library;
    labels += fmt::format("// DLBL {0},'SITE.{0}.LIBRARY',,VSAM,CAT=IJSYSCT\n", library);
  }
  labels += original.standard_labels + '\n';
  for (const auto& [name, catalog] : site.catalogs) {
    if (!catalog.label.empty())
      labels += fmt::format("// DLBL {},'{}',,VSAM\n", catalog.label, name);
  }
  if (const auto parsed = jcl::LabelArea::parse(site.standard_labels); !parsed)
    return jcl::invalid("the site's standard_labels: {}", parsed.error().detail);
  return labels + site.standard_labels;
}

}  // namespace

std::string catalog_volser(std::size_t index) { return fmt::format("UCAT{:02}", index + 1); }

Result<Original> Original::read(const std::string& folder) {
  if (!System::exists(host_files(), folder))
    return jcl::invalid("{} is not a system: it has no vse.yaml", folder);
  const std::string path = folder + "/vse.yaml";
  const std::string text = TRY(read_text_file(path));
  conf::Configuration configuration = TRY(conf::parse_configuration(text, path));
  return Original{folder, text, std::move(configuration)};
}

Result<Descriptor> Original::hold() const {
  auto lock = TRY(try_to_lock_folder(folder, FolderUse::read));
  if (!lock)
    return jcl::invalid(
        "the system {} is in use; stop its daemon, or name no system (--system, VSE_SYSTEM) for a "
        "new one",
        folder);
  if (TRY(needs_recovery(folder))) {
    return jcl::invalid("the system {0} was not stopped cleanly; `vse jobs --system {0}` mends it",
                        folder);
  }
  return *std::move(lock);
}

Result<> Original::copy_state(const conf::Configuration& changed, const std::string& to) const {
  FileSystem& files = host_files();
  if (files.exists(folder + "/journal.snapshots")) {
    return fail(Fault::unsupported,
                "the system {} has snapshots, which are not copied; delete them with SNAP", folder);
  }
  const auto copy = [&](const std::string& from, const std::string& name) {
    return files.exists(from) ? copy_host_file(from, to + '/' + name) : Result<>{};
  };
  TRY(copy(folder + "/labels", "labels"));
  if (files.exists(folder + "/redirect")) {
    for (const std::string& name : TRY(files.list(folder + "/redirect")))
      TRY(copy(path_within(folder, "redirect/" + name), "redirect/" + name));
  }
  std::map<std::string, std::string> databases;
  const auto own_database = [&](const std::string& path) -> Result<std::string> {
    const auto [copied, is_new] =
        databases.try_emplace(path, fmt::format("redirect-{}.db", databases.size() + 1));
    for (const char* part : {"", "-wal", "-journal"}) {
      if (is_new) TRY(copy(path_within(folder, path) + part, copied->second + part));
    }
    return copied->second;
  };
  return write_bytes(to + "/vse.yaml",
                     TRY(conf::text_for_copy(changed, configuration_text, own_database)));
}

Result<> lay_out_overlay(const Original& original, const conf::Site& site, const std::string& to) {
  conf::Configuration changed = original.configuration;
  TRY(host_files(Durability::scratch).make_folder(to + "/volumes"));
  for (conf::Disk& disk : changed.disks) {
    const std::string own = fmt::format("volumes/{:03X}", disk.address);
    if (!disk.overlay.empty() && host_files().exists(path_within(original.folder, disk.overlay)) &&
        !names_default_overlay(host_files(), original.folder, disk))
      TRY(copy_host_file(path_within(original.folder, disk.overlay),
                         path_within(to, own + ".overlay")));
    disk.image = path_within(original.folder, disk.image);
    disk.create = disk.create && !host_files().exists(disk.image);
    if (disk.create) disk.image = own + ".ckd";
    disk.overlay = disk.create ? "" : own + ".overlay";
  }
  TRY(SiteDevices(changed, site).add_all());
  changed.code_page = site.code_page.value_or(changed.code_page);
  changed.standard_labels = TRY(labels_of(original.configuration, site));
  changed.library_search.insert(changed.library_search.begin(), site.library_search.begin(),
                                site.library_search.end());
  changed.limits.step_seconds = site.step_seconds;
  return original.copy_state(changed, to);
}

}  // namespace vse::daemon
